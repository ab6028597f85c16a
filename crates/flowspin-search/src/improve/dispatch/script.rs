//! A schedule without its times: the launch order, each item's route, and where it waits by choice.

use flowspin_model::plant::{HopId, Place};
use flowspin_model::{Plan, Plant, Tick};

/// One move of a route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    pub hop: HopId,
    /// How long the item waits by choice before this move. At a launch, that counts from [`launch_hold_start`].
    pub hold: Tick,
    /// Whether the item waits for this very track, although a parallel one has room.
    pub pinned: bool,
}

/// Every schedule has a script, given the right holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Script {
    /// It begins with the items on the floor, by their numbers, although they need no launch.
    pub launches: Vec<usize>,
    /// By item. That of an item on the floor is empty if it has only to finish.
    pub routes: Vec<Vec<Leg>>,
}

impl Script {
    /// The script of a plan, with all its waiting as holds and every leg pinned.
    pub fn of(plant: &Plant, plan: &Plan) -> Script {
        let mut script =
            Script { launches: (0..plant.on_floor).collect(), routes: vec![Vec::new(); plant.items.len()] };
        let mut hold_start: Vec<Tick> = plant.items.iter().map(|item| item.release).collect();
        let mut previous_launch = 0;
        for turn in &plan.turns {
            let Some(hop) = turn.hop else { continue };
            let item = turn.item as usize;
            if item >= plant.on_floor && script.routes[item].is_empty() {
                hold_start[item] = launch_hold_start(plant, item, previous_launch);
                previous_launch = turn.time;
                script.launches.push(item);
            }
            script.routes[item].push(Leg { hop, hold: turn.time - hold_start[item], pinned: true });
            hold_start[item] = plant.ready(item, plant.routes.hop(hop), turn.time);
        }
        script
    }
}

/// The time from which the hold before an item's launch counts.
pub fn launch_hold_start(plant: &Plant, item: usize, previous_launch: Tick) -> Tick {
    previous_launch.max(plant.items[item].release)
}

/// Where an item stands in the route table once it has made `legs`.
pub fn place_after(plant: &Plant, item: usize, legs: &[Leg]) -> Place {
    legs.last().map_or(plant.items[item].origin, |leg| plant.routes.hop(leg.hop).next)
}

/// The hops from `place` that lead where `hop` leads, itself included.
pub fn parallel_hops(plant: &Plant, place: Place, hop: HopId) -> impl Iterator<Item = HopId> {
    let routes = &plant.routes;
    let next = routes.hop(hop).next;
    routes.hop_ids(place).filter(move |&other| routes.hop(other).next == next)
}
