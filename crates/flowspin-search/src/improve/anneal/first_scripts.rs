//! Rules of thumb for a first schedule of a working day: launch by due date or by family, at some pace.

use flowspin_model::plant::Assumption;
use flowspin_model::{Measure, Objective, Plant, Tick};
use rustc_hash::FxHashMap;

use super::families::families;
use crate::improve::dispatch::Script;

/// The wait after a launch, as shares of that item's time alone. The fast ones may jam, and the slow ones waste time.
const PACES: [f64; 5] = [0.5, 0.25, 0.12, 0.06, 0.0];
/// The order by due date is cut into so many parts, and the families of each part are brought together.
const PARTS: [usize; 2] = [1, 3];

pub struct FirstScript {
    /// The items outside.
    launches: Vec<usize>,
    pace: f64,
}

impl FirstScript {
    /// None where neither due dates nor set-ups count, or no item is outside. The last is the first to try.
    pub fn all(plant: &Plant, objective: Objective) -> Vec<FirstScript> {
        if !objective.counts(Measure::Tardiness) && plant.grants(&[Assumption::NoSetups]) {
            return Vec::new();
        }
        if plant.on_floor == plant.items.len() {
            return Vec::new();
        }
        let orders = launch_orders(plant);
        let at_pace = |pace| orders.iter().map(move |order| FirstScript { launches: order.clone(), pace });
        PACES.into_iter().flat_map(at_pace).collect()
    }

    /// The routes of `script`, in this order and at this pace.
    pub fn with_routes_of(self, plant: &Plant, script: &Script) -> Script {
        let mut routes = script.routes.clone();
        // The items on the floor keep their holds, which may be what keeps them from locking.
        for leg in routes[plant.on_floor..].iter_mut().flatten() {
            leg.hold = 0;
            leg.pinned = false;
        }
        for pair in self.launches.windows(2) {
            routes[pair[1]][0].hold = (self.pace * plant.alone(pair[0]) as f64) as Tick;
        }
        Script { launches: (0..plant.on_floor).chain(self.launches).collect(), routes }
    }
}

fn launch_orders(plant: &Plant) -> Vec<Vec<usize>> {
    let mut by_due = plant.release_order().split_off(plant.on_floor);
    if !plant.grants(&[Assumption::FreeLaunchOrder]) {
        return vec![by_due];
    }
    by_due.sort_by_key(|&item| plant.items[item].due);
    // An item that is not released yet holds up all launches after it.
    let mut by_release = by_due.clone();
    by_release.sort_by_key(|&item| plant.items[item].release);
    let families = families(plant);
    let mut orders: Vec<Vec<usize>> = PARTS.iter().map(|&parts| grouped(&by_release, parts, &families)).collect();
    orders.extend([by_due, by_release]);
    orders.dedup();
    orders
}

/// Within each part of an order, all items of a family follow its first.
fn grouped(order: &[usize], parts: usize, families: &[usize]) -> Vec<usize> {
    let mut grouped = order.to_vec();
    for part in grouped.chunks_mut(order.len().div_ceil(parts)) {
        let first: FxHashMap<usize, usize> =
            part.iter().enumerate().rev().map(|(at, &item)| (families[item], at)).collect();
        part.sort_by_key(|&item| first[&families[item]]);
    }
    grouped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn families_are_brought_together_within_each_part() {
        let families = [7, 3, 7, 3, 7, 3];
        assert_eq!(grouped(&[0, 1, 2, 3, 4, 5], 1, &families), [0, 2, 4, 1, 3, 5]);
        assert_eq!(grouped(&[0, 1, 2, 3, 4, 5], 2, &families), [0, 2, 1, 3, 5, 4]);
    }
}
