//! A schedule as the engines see it: ticks and indices.

use crate::layout::index_by;
use crate::plant::HopId;
use crate::schedule::Move;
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
        let (mut turns, mut time) = (Vec::new(), 0);
        let mut routes = rustc_hash::FxHashMap::default();
        for item in plant.release_order() {
            let origin = plant.items[item].origin;
            time = time.max(plant.items[item].release);
            for &hop in routes.entry(origin).or_insert_with(|| plant.routes.fastest(origin)).iter() {
                turns.push(Turn { time, item: item as u32, hop: Some(hop) });
                time += plant.routes.hop(hop).time;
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

    /// The same routes and the same order on every track, with each move as early as that allows.
    pub fn compacted(&self, plant: &Plant) -> Plan {
        /// The times at which items entered and left a track or, for the carriers, the floor.
        #[derive(Clone, Default)]
        struct Gate {
            entered: usize,
            last_entry: Tick,
            exits: Vec<Tick>,
        }
        let floor = plant.tracks.len();
        let mut gates = vec![Gate::default(); floor + 1];
        let mut items: Vec<(Tick, Option<usize>)> = plant.items.iter().map(|item| (item.release, None)).collect();
        let mut turns = self.turns.clone();
        for turn in &mut turns {
            let ((mut time, from), hop) = (items[turn.item as usize], turn.hop.map(|id| plant.routes.hop(id)));
            let track = hop.map(|hop| hop.track()).filter(|&track| !plant.is_open(track));
            let launch = from.is_none() && (plant.listed || plant.carriers_bind());
            let entries =
                [track.map(|track| (track, plant.tracks[track].capacity)), launch.then_some((floor, plant.carriers))];
            for (gate, capacity) in entries.into_iter().flatten() {
                let Gate { entered, last_entry, exits } = &gates[gate];
                // An item that re-enters a full self-loop makes its own room.
                let room = entered.checked_sub(capacity).and_then(|exit| exits.get(exit));
                time = time.max(*last_entry).max(room.copied().unwrap_or(0));
            }
            if let Some(from) = from.filter(|&from| plant.tracks[from].fifo) {
                time = time.max(gates[from].exits.last().copied().unwrap_or(0));
            }
            for (gate, _) in entries.into_iter().flatten() {
                (gates[gate].entered, gates[gate].last_entry) = (gates[gate].entered + 1, time);
            }
            from.into_iter().chain(hop.is_none().then_some(floor)).for_each(|gate| gates[gate].exits.push(time));
            items[turn.item as usize] = (time + hop.map_or(0, |hop| hop.time), hop.map(|hop| hop.track()));
            turn.time = time;
        }
        turns.sort_by_key(|turn| turn.time);
        Plan { turns }
    }

    /// The moves with the user's names and times.
    pub fn to_moves(&self, plant: &Plant) -> Vec<Move> {
        let mut occupied = vec![0; plant.tracks.len()];
        let mut on: Vec<Option<usize>> = vec![None; plant.items.len()];
        let convert = |turn: &Turn| {
            let (item, hop) = (turn.item as usize, turn.hop.map(|id| plant.routes.hop(id)));
            if let Some(left) = std::mem::replace(&mut on[item], hop.map(|hop| hop.track())) {
                occupied[left] -= 1;
            }
            let steps = &plant.layout.products[plant.items[item].product].steps;
            Move {
                time: plant.time(turn.time),
                item,
                track: hop.map(|hop| plant.layout.tracks[hop.track()].id.clone()),
                position: hop.map(|hop| {
                    occupied[hop.track()] += 1;
                    occupied[hop.track()] - 1
                }),
                step: hop.and_then(|hop| Some(steps.get(hop.step()?)?.id.clone())),
            }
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
                let (track, place) = (*tracks.get(name.as_str())?, places.get_mut(found.item)?);
                let steps = &plant.layout.products[plant.items[found.item].product].steps;
                let (id, hop) = (plant.routes.hop_ids(*place).zip(plant.routes.hops(*place)))
                    .find(|(_, hop)| hop.track() == track && hop.step().map(|s| &steps[s].id) == found.step.as_ref())?;
                (turn.hop, *place) = (Some(id), hop.next);
            }
            Some(turn)
        };
        Some(Plan { turns: moves.iter().map(convert).collect::<Option<_>>()? })
    }
}
