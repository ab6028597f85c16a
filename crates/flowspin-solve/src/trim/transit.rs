//! Follows a plan, turn by turn.

use flowspin_model::plant::Setup;
use flowspin_model::{Plant, Turn};

#[derive(Clone)]
pub struct Transit {
    /// By item: its track, and whether it has made a move.
    on: Vec<Option<usize>>,
    pub has_moved: Vec<bool>,
    /// By track: how many items it holds, and what it is set up for.
    pub loads: Vec<usize>,
    pub stations: Vec<Setup>,
}

/// The tracks that a turn leaves and enters.
pub struct Transfer {
    pub from: Option<usize>,
    pub to: Option<usize>,
}

impl Transit {
    pub fn new(plant: &Plant) -> Transit {
        let on: Vec<Option<usize>> = plant.items.iter().map(|item| Some(item.start?.track)).collect();
        let mut loads = vec![0; plant.tracks.len()];
        on.iter().flatten().for_each(|&track| loads[track] += 1);
        Transit { has_moved: vec![false; on.len()], on, loads, stations: plant.first_setups() }
    }

    pub fn apply(&mut self, plant: &Plant, turn: &Turn) -> Transfer {
        let item = turn.item as usize;
        self.has_moved[item] = true;
        let hop = turn.hop.map(|hop| plant.routes.hop(hop));
        let to = hop.map(|hop| hop.track());
        let from = std::mem::replace(&mut self.on[item], to);
        if let Some(from) = from {
            self.loads[from] -= 1;
            self.stations[from].leave(turn.time);
        }
        if let Some(hop) = hop {
            self.loads[hop.track()] += 1;
            if hop.family().is_some() {
                self.stations[hop.track()].enter(hop, plant.ready(item, hop, turn.time));
            }
        }
        Transfer { from, to }
    }

    /// Whether the stations are set up in time for each of the turns that follow.
    pub fn finds_setup_for<'a>(mut self, plant: &Plant, mut turns: impl Iterator<Item = &'a Turn>) -> bool {
        turns.all(|turn| {
            let hop = turn.hop.map(|hop| plant.routes.hop(hop));
            let set_up_by = hop.map_or(0, |hop| plant.set_up_by(hop, self.stations[hop.track()]));
            self.apply(plant, turn);
            set_up_by <= turn.time
        })
    }
}
