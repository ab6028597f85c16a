//! Between a plan's indices and ticks, and a schedule's names and times.

use super::{Plan, Turn};
use crate::Plant;
use crate::layout::index_by;
use crate::schedule::Move;

impl Plan {
    /// The moves with the user's names and times.
    pub fn to_moves(&self, plant: &Plant) -> Vec<Move> {
        let mut loads = vec![0; plant.tracks.len()];
        let mut on: Vec<Option<usize>> = plant.items.iter().map(|item| Some(item.start?.track)).collect();
        on.iter().flatten().for_each(|&track| loads[track] += 1);
        let convert = |turn: &Turn| {
            let item = turn.item as usize;
            let mut found = Move { time: plant.time(turn.time), item, track: None, position: None, step: None };
            if let Some(left) = on[item].take() {
                loads[left] -= 1;
            }
            if let Some(hop) = turn.hop.map(|id| plant.routes.hop(id)) {
                let steps = &plant.layout.products[plant.items[item].product].steps;
                found.track = Some(plant.layout.tracks[hop.track()].id.clone());
                found.position = Some(loads[hop.track()]);
                found.step = hop.step().map(|step| steps[step].id.clone());
                on[item] = Some(hop.track());
                loads[hop.track()] += 1;
            }
            found
        };
        self.turns.iter().map(convert).collect()
    }

    /// The plan of a checked schedule, with its times rounded up to ticks. Nothing if a move fits no route.
    pub fn from_moves(plant: &Plant, moves: &[Move]) -> Option<Plan> {
        let tracks = index_by(&plant.layout.tracks, |track| &track.id);
        let mut places: Vec<_> = plant.items.iter().map(|item| item.origin).collect();
        let convert = |found: &Move| {
            let mut turn = Turn { time: plant.ticks(found.time), item: found.item as u32, hop: None };
            if let Some(name) = &found.track {
                let track = *tracks.get(name.as_str())?;
                let place = places.get_mut(found.item)?;
                let steps = &plant.layout.products[plant.items[found.item].product].steps;
                let (id, hop) = (plant.routes.hop_ids(*place).zip(plant.routes.hops(*place)))
                    .find(|(_, hop)| hop.track() == track && hop.step().map(|s| &steps[s].id) == found.step.as_ref())?;
                turn.hop = Some(id);
                *place = hop.next;
            }
            Some(turn)
        };
        Some(Plan { turns: moves.iter().map(convert).collect::<Option<_>>()? })
    }
}
