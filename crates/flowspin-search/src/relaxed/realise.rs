//! Turns a solution of the relaxed problem into a plan, where items can wait in a store between all their steps.

use flowspin_model::plant::{Assumption, Item, Place, Reach};
use flowspin_model::{Plan, Turn};

use super::jobs::{Job, Relaxed};

/// Every item can be in the store at once, from the start.
const ASSUMES: &[Assumption] = &[Assumption::FreeLaunchOrder, Assumption::SpareCarriers, Assumption::EmptyStart];

/// Whether the relaxed problem leaves out nothing that is likely to matter. That only decides who gets the time.
pub fn is_the_floor(relaxed: &Relaxed, reach: &Reach) -> bool {
    let plant = relaxed.plant;
    let is_plain = |track: usize| plant.is_open(track) || (plant.tracks[track].capacity == 1 && plant.pauses(track));
    let has_all_steps =
        |(item, job): (&Item, &Job)| job.operations.len() == plant.layout.products[item.product].steps.len();
    plant.grants(ASSUMES)
        && relaxed.modes.iter().all(|mode| is_plain(mode.track))
        && plant.items.iter().zip(&relaxed.jobs).all(has_all_steps)
        && (0..plant.routes.place_count() as Place)
            .all(|place| plant.routes.finishes(place) || reach.parking(place).is_some())
}

/// `sequence` has each operation with its station. Nothing if the floor does not allow that.
pub fn realise(relaxed: &Relaxed, reach: &Reach, sequence: &[(usize, usize)]) -> Option<Plan> {
    let plant = relaxed.plant;
    let routes = &plant.routes;
    if !plant.grants(ASSUMES) {
        return None;
    }
    let mut places: Vec<Place> = plant.items.iter().map(|item| item.origin).collect();
    let mut turns = Vec::new();
    let mut make = |item: usize, hop, place: &mut Place| {
        turns.push(Turn { time: 0, item: item as u32, hop });
        *place = hop.map_or(*place, |id| routes.hop(id).next);
    };
    for (item, place) in places.iter_mut().enumerate() {
        if relaxed.jobs[item].operations.is_empty() {
            return None;
        }
        make(item, Some(reach.parking(*place)?), place);
    }
    for &(operation, track) in sequence {
        let operation = &relaxed.operations[operation];
        let place = &mut places[operation.item];
        let is_it = |&id: &_| routes.hop(id).step() == Some(operation.step) && routes.hop(id).track() == track;
        make(operation.item, Some(routes.hop_ids(*place).find(is_it)?), place);
        let onward = if routes.finishes(*place) { None } else { Some(reach.parking(*place)?) };
        make(operation.item, onward, place);
    }
    places.iter().all(|&place| routes.finishes(place)).then(|| Plan { turns }.compacted(plant))
}
