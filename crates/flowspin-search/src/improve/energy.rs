//! What annealing minimises: a weighted sum of the costs, on the scale of one item's time.

use flowspin_model::plant::NEVER;
use flowspin_model::{Cost, Measure, Objective, Plant, Tick};

/// The most weight of the mean finish time. It rewards gains that do not yet reach the last item, or a late one.
const MOST_SMOOTHING: f64 = 0.7;
/// With due dates it favours items that have time to spare. This power keeps it low there in most rounds.
const SMOOTHING_POWER_FOR_TARDINESS: i32 = 4;
/// The weight of a makespan that only breaks ties between schedules with late items.
const TIE_BREAK: f64 = 0.02;

/// The weight of each cost.
#[derive(Clone, Copy, Default)]
pub struct Energy {
    makespan: f64,
    total: f64,
    tardiness: f64,
}

impl Energy {
    /// For a round that starts from a schedule with these `finishes`. `smoothing` lies between 0 and 1.
    pub fn new(plant: &Plant, objective: Objective, finishes: &[Tick], smoothing: f64) -> Energy {
        let count = plant.items.len() as f64;
        let total = MOST_SMOOTHING * smoothing / count;
        match objective.first() {
            Measure::Total => Energy { total: 1.0 / count, ..Energy::default() },
            Measure::Tardiness => {
                let late = plant.items.iter().zip(finishes).filter(|&(item, &finish)| finish > item.due);
                let late_weight: f64 = late.map(|(item, _)| item.weight as f64).sum();
                let makespan = if late_weight > 0.0 { TIE_BREAK } else { 1.0 };
                let total = MOST_SMOOTHING * smoothing.powi(SMOOTHING_POWER_FOR_TARDINESS) / count;
                Energy { makespan, total, tardiness: 1.0 / late_weight.max(1.0) }
            }
            _ => Energy { makespan: 1.0, total, tardiness: 0.0 },
        }
    }

    pub fn of(self, cost: Cost) -> f64 {
        self.makespan * cost.makespan as f64 + self.total * cost.total as f64 + self.tardiness * cost.tardiness as f64
    }

    /// No item finishes later in a schedule with at most this energy.
    pub fn latest_finish(self, energy: f64) -> Tick {
        ((energy / self.makespan.max(self.total)) as Tick).min(NEVER)
    }
}
