//! Equal lots can trade names without changing a single move, so their due dates are matched to the finishes.

use std::collections::BTreeMap;

use flowspin_model::plant::Assumption;
use flowspin_model::{Measure, Objective, Plant, Tick};

use crate::improve::dispatch::Script;

/// A lot trades only with so many that are due next, which keeps the work in step with the size of the batch.
const PARTNERS: usize = 8;

pub struct Names {
    /// Items that differ in due date or weight alone.
    pairs: Vec<[usize; 2]>,
    /// By item: its position in the launch order.
    positions: Vec<usize>,
}

impl Names {
    pub fn new(plant: &Plant, objective: Objective) -> Names {
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        if objective.counts(Measure::Tardiness) && plant.grants(&[Assumption::FreeLaunchOrder]) {
            for (item, &kind) in plant.kinds(Objective::Makespan).of_item.iter().enumerate().skip(plant.on_floor) {
                groups.entry((kind, plant.items[item].release)).or_default().push(item);
            }
        }
        let kinds = &plant.kinds(objective).of_item;
        let mut pairs = Vec::new();
        for group in groups.values_mut() {
            group.sort_by_key(|&item| plant.items[item].due);
            for (at, &item) in group.iter().enumerate() {
                let partners = group[at + 1..].iter().filter(|&&other| kinds[other] != kinds[item]);
                pairs.extend(partners.take(PARTNERS).map(|&other| [item, other]));
            }
        }
        Names { pairs, positions: vec![0; plant.items.len()] }
    }

    /// Makes each trade that lowers the tardiness, in the script and in its `finishes`, and returns the gain.
    pub fn trade(
        &mut self,
        plant: &Plant,
        script: &mut Script,
        finishes: &mut [Tick],
        touched: &mut Vec<usize>,
    ) -> Tick {
        if self.pairs.is_empty() {
            return 0;
        }
        for (position, &item) in script.launches.iter().enumerate() {
            self.positions[item] = position;
        }
        let mut gain: Tick = 0;
        for &[first, second] in &self.pairs {
            let kept = plant.tardiness(first, finishes[first]) + plant.tardiness(second, finishes[second]);
            let traded = plant.tardiness(first, finishes[second]) + plant.tardiness(second, finishes[first]);
            if traded < kept {
                gain = gain.saturating_add(kept - traded);
                script.launches.swap(self.positions[first], self.positions[second]);
                script.routes.swap(first, second);
                self.positions.swap(first, second);
                finishes.swap(first, second);
                touched.extend([first, second]);
            }
        }
        gain
    }
}
