//! A plant read as a flexible job shop: each item is a chain of operations, with a stay in a store before each.

use flowspin_model::plant::{HopId, Reach};
use flowspin_model::{Plant, Tick};

/// A station that can do an operation.
#[derive(Clone, Copy)]
pub struct Choice {
    pub station: usize,
    pub duration: Tick,
    /// The earliest start, whatever else is scheduled.
    pub release: Tick,
    /// The hop from the store.
    pub hop: HopId,
}

pub struct Operation {
    pub item: usize,
    /// The item's operations before and after it.
    pub job_predecessor: Option<usize>,
    pub job_successor: Option<usize>,
    pub choices: Vec<Choice>,
    /// The hop into the store before it.
    pub parking: HopId,
}

/// The operations of all items, or nothing if the plant is no such shop.
///
/// The plant is asked about times here and only once, so its answers must not depend on when an item comes.
pub fn operations_of(plant: &Plant, reach: &Reach) -> Option<Vec<Operation>> {
    let routes = &plant.routes;
    let mut operations = Vec::new();
    for (item, details) in plant.items.iter().enumerate() {
        let mut place = details.origin;
        let mut job_predecessor = None;
        while !routes.finishes(place) {
            let parking = reach.parking(place)?;
            let in_store = routes.hop(parking).next;
            let working_hops = || routes.hop_ids(in_store).filter(|&id| routes.hop(id).step().is_some());
            place = routes.hop(working_hops().next()?).next;
            let mut choices = Vec::new();
            for id in working_hops() {
                let hop = routes.hop(id);
                if hop.next != place || plant.tracks[hop.track()].capacity > 1 {
                    return None;
                }
                let release = plant.earliest_entry(item, hop, 0, flowspin_model::plant::Setup::FRESH);
                let duration = plant.ready(item, hop, release) - release;
                choices.push(Choice { station: hop.track(), duration, release, hop: id });
            }
            let number = operations.len();
            let job_successor = (!routes.finishes(place)).then_some(number + 1);
            operations.push(Operation { item, job_predecessor, job_successor, choices, parking });
            job_predecessor = Some(number);
        }
    }
    Some(operations)
}
