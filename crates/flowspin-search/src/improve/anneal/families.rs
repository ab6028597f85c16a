//! Which items need the same set-ups.

use flowspin_model::Plant;
use flowspin_model::plant::HopId;
use rustc_hash::FxHashMap;

/// By item: a number that it shares with those that need the same families on their fastest routes.
pub fn families(plant: &Plant) -> Vec<usize> {
    let need = |id: HopId| plant.routes.hop(id).family().map(|family| (plant.routes.hop(id).track(), family));
    let mut numbers = FxHashMap::default();
    let mut number_of = |origin| {
        let mut needs: Vec<_> = plant.routes.fastest(origin).into_iter().filter_map(need).collect();
        needs.sort_unstable();
        let next = numbers.len();
        *numbers.entry(needs).or_insert(next)
    };
    let mut by_origin = FxHashMap::default();
    plant.items.iter().map(|item| *by_origin.entry(item.origin).or_insert_with(|| number_of(item.origin))).collect()
}
