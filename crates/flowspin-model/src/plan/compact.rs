//! Works out the times of a plan anew.

use super::{Plan, Turn};
use crate::plant::{Setup, Start};
use crate::{Plant, Tick};

/// A limit on how many items are inside: a track or, for the carriers, the whole floor.
#[derive(Clone, Default)]
struct Gate {
    capacity: usize,
    entered: usize,
    last_entry: Tick,
    exits: Vec<Tick>,
}

impl Gate {
    /// The first time at which the next item can follow the one before, and finds room.
    fn opens(&self) -> Tick {
        // An item that re-enters a full self-loop makes its own room.
        let room = self.entered.checked_sub(self.capacity).and_then(|exit| self.exits.get(exit));
        self.last_entry.max(room.copied().unwrap_or(0))
    }

    fn enter(&mut self, time: Tick) {
        self.entered += 1;
        self.last_entry = time;
    }
}

/// Where an item is, and from when it may leave.
#[derive(Clone, Copy, Default)]
struct Stay {
    track: Option<usize>,
    ready: Tick,
}

struct Timer<'a> {
    plant: &'a Plant,
    tracks: Vec<Gate>,
    floor: Gate,
    stays: Vec<Stay>,
    stations: Vec<Setup>,
}

impl Plan {
    /// The same routes and the same order on every track, with each move as early as that allows.
    pub fn compacted(&self, plant: &Plant) -> Plan {
        self.retimed(plant, |_| 0)
    }

    /// The same, but no move comes before its present time.
    pub fn delayed_as_needed(&self, plant: &Plant) -> Plan {
        self.retimed(plant, |turn| turn.time)
    }

    fn retimed(&self, plant: &Plant, not_before: impl Fn(&Turn) -> Tick) -> Plan {
        let gate = |capacity| Gate { capacity, ..Gate::default() };
        let mut timer = Timer {
            plant,
            tracks: plant.tracks.iter().map(|track| gate(track.capacity)).collect(),
            floor: gate(plant.carriers),
            stays: vec![Stay::default(); plant.items.len()],
            stations: plant.first_setups(),
        };
        for (item, Start { track, ready }) in plant.items.iter().map_while(|item| item.start).enumerate() {
            timer.stays[item] = Stay { track: Some(track), ready };
            timer.tracks[track].enter(plant.now);
            timer.floor.enter(plant.now);
        }
        let mut turns: Vec<Turn> =
            self.turns.iter().map(|turn| Turn { time: timer.make(turn, not_before(turn)), ..*turn }).collect();
        turns.sort_by_key(|turn| turn.time);
        Plan { turns }
    }
}

impl Timer<'_> {
    /// Makes a move as early as the moves before it allow, and returns that time.
    fn make(&mut self, turn: &Turn, not_before: Tick) -> Tick {
        let plant = self.plant;
        let item = turn.item as usize;
        let Stay { track: from, ready } = self.stays[item];
        let mut time = ready.max(not_before);
        if let Some(from) = from.filter(|&from| plant.tracks[from].fifo) {
            time = time.max(self.tracks[from].exits.last().copied().unwrap_or(0));
        }
        if let Some(hop) = turn.hop.map(|id| plant.routes.hop(id)) {
            let track = hop.track();
            let waits_for_launch = from.is_none() && (plant.listed || plant.carriers_bind());
            if waits_for_launch {
                time = time.max(self.floor.opens());
            }
            if !plant.is_open(track) {
                time = time.max(self.tracks[track].opens());
            }
            time = plant.earliest_entry(item, hop, time, self.stations[track]);
            if waits_for_launch {
                self.floor.enter(time);
            }
            self.tracks[track].enter(time);
            self.stays[item] = Stay { track: Some(track), ready: plant.ready(item, hop, time) };
        } else {
            // With more items on the floor than carriers, a launch waits for several finishes at once.
            self.floor.exits.push(time.max(self.floor.exits.last().copied().unwrap_or(0)));
        }
        if let Some(from) = from {
            self.tracks[from].exits.push(time);
            self.stations[from].leave(time);
        }
        if let Some(hop) = turn.hop.map(|id| plant.routes.hop(id)) {
            self.stations[hop.track()].enter(hop, self.stays[item].ready);
        }
        time
    }
}
