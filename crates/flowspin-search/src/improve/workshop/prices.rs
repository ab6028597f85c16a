//! What the annealing minimises: a sum over the items' finish times that stands in for the objective.

use flowspin_model::plant::NEVER;
use flowspin_model::{Cost, Measure, Objective, Plant, Tick};

/// The weight of a tie-breaker, and of the total where it only leads the way across a plateau.
const TIE_WEIGHT: f64 = 0.02;
/// Once the first measure can fall no further, it weighs this much more, and the tie-breaker gets the search.
const SETTLED_WEIGHT: f64 = 4.0;

#[derive(Clone, Copy, Default)]
pub struct Prices {
    tardiness: f64,
    total: f64,
    /// For each tick that an item finishes after `target`. Unlike the makespan, this sees every item that is too late.
    overrun: f64,
    target: Tick,
}

impl Prices {
    /// `best` is the cost to beat, and `margin` is how far below its makespan to aim.
    /// With `is_settled`, only the tie-breaker can still improve.
    pub fn new(objective: Objective, best: Cost, margin: Tick, is_settled: bool) -> Prices {
        let weight = |measure: Measure| match (objective.first() == measure, objective.counts(measure)) {
            (true, _) if is_settled => SETTLED_WEIGHT,
            (true, _) => 1.0,
            (false, true) if is_settled => 1.0,
            (false, true) => TIE_WEIGHT,
            (false, false) => 0.0,
        };
        let keeps_makespan = is_settled && objective.first() == Measure::Makespan;
        Prices {
            tardiness: weight(Measure::Tardiness),
            total: weight(Measure::Total) / if keeps_makespan { SETTLED_WEIGHT } else { 1.0 },
            overrun: weight(Measure::Makespan),
            target: if keeps_makespan { best.makespan } else { best.makespan.min(NEVER) - margin },
        }
    }

    #[inline]
    pub fn of(&self, plant: &Plant, item: usize, finish: Tick) -> f64 {
        let item = &plant.items[item];
        self.tardiness * item.weight as f64 * (finish - item.due).max(0) as f64
            + self.total * finish as f64
            + self.overrun * (finish - self.target).max(0) as f64
    }

    /// What an item gains by finishing one tick sooner.
    pub fn slope(&self, plant: &Plant, item: usize, finish: Tick) -> f64 {
        self.of(plant, item, finish) - self.of(plant, item, finish - 1)
    }
}
