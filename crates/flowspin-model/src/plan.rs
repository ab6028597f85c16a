//! A schedule as the engines see it: ticks and indices.

mod compact;
mod moves;

use crate::plant::HopId;
use crate::{Cost, Plant, Tick};

/// One move: an item takes a hop, or finishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub time: Tick,
    pub item: u32,
    pub hop: Option<HopId>,
}

/// Moves in the order they happen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    pub turns: Vec<Turn>,
}

impl Plan {
    /// One item at a time, each by a fastest route. This is legal on every plant.
    pub fn serial(plant: &Plant) -> Plan {
        let mut turns = Vec::new();
        let mut time = 0;
        let mut routes = rustc_hash::FxHashMap::default();
        for item in plant.release_order() {
            let origin = plant.items[item].origin;
            for &id in routes.entry(origin).or_insert_with(|| plant.routes.fastest(origin)).iter() {
                let hop = plant.routes.hop(id);
                time = plant.earliest_entry(item, hop, time);
                turns.push(Turn { time, item: item as u32, hop: Some(id) });
                time = plant.ready(item, hop, time);
            }
            turns.push(Turn { time, item: item as u32, hop: None });
        }
        Plan { turns }
    }

    pub fn cost(&self) -> Cost {
        let mut cost = Cost::default();
        self.turns.iter().filter(|turn| turn.hop.is_none()).for_each(|turn| cost.finish(turn.time));
        cost
    }
}
