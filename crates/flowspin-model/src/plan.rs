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
        plant.run_serially(|time, item, hop| turns.push(Turn { time, item: item as u32, hop }));
        Plan { turns }
    }

    pub fn cost(&self, plant: &Plant) -> Cost {
        let mut cost = Cost::default();
        self.finishes().for_each(|turn| plant.charge(&mut cost, turn.item as usize, turn.time));
        cost
    }

    pub fn finishes(&self) -> impl Iterator<Item = &Turn> {
        self.turns.iter().filter(|turn| turn.hop.is_none())
    }
}
