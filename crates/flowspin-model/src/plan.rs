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
    /// One item at a time, each by a fastest route. Nothing if items are on the floor, and so in each other's way.
    pub fn serial(plant: &Plant) -> Option<Plan> {
        plant.serial?;
        let mut turns = Vec::new();
        plant.run_serially(|time, item, hop| turns.push(Turn { time, item: item as u32, hop }));
        Some(Plan { turns })
    }

    /// Moves that finish the items on the floor, whatever their times, and then the others one after another.
    /// Its times are still to be worked out, by [`Self::compacted`].
    pub fn then_the_rest(mut self, plant: &Plant) -> Plan {
        plant.run_serially(|time, item, hop| {
            self.turns.extend((item >= plant.on_floor).then_some(Turn { time, item: item as u32, hop }));
        });
        self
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
