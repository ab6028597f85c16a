//! Turns a script into a schedule by simulation: each item follows its route, and moves as soon as it can.
//!
//! Items are known here by their rank, which is their position in the launch order. Those on the floor come first.
//! A station is set up for the first item that asks for it, and is kept for that item meanwhile.

mod event;
mod script;

use std::collections::{BinaryHeap, VecDeque};

use flowspin_model::plant::{Assumption, HopId, NEVER, Setup};
use flowspin_model::{Cost, Plant, Tick, Turn};

use event::Event;
use script::launch_hold_start;
pub use script::{Leg, Script, parallel_hops, place_after};

#[derive(Clone, Copy, Default)]
struct ItemState {
    legs_done: usize,
    track: Option<usize>,
    /// It is ready, but stands behind another item on a FIFO track.
    is_queued: bool,
    /// How often it was woken from waiting for room.
    wakings: u32,
    /// The hop for which a station is being set up. The item already counts towards that station's load.
    booked: Option<HopId>,
}

#[derive(Clone, Default)]
struct TrackState {
    load: usize,
    /// The items on it in order of entry, on a FIFO track only.
    queue: VecDeque<usize>,
    /// Those who wait for room on it, first come first served.
    requests: VecDeque<Request>,
}

/// An item may ask several parallel tracks for room. Once one of them wakes it, its other requests are stale.
#[derive(Clone, Copy)]
struct Request {
    rank: usize,
    wakings: u32,
}

/// What a move has made possible at the same instant.
#[derive(Clone, Copy)]
enum Freed {
    Item { rank: usize },
    Room { track: usize },
}

pub struct Dispatcher<'a> {
    plant: &'a Plant,
    /// By rank.
    items: Vec<ItemState>,
    tracks: Vec<TrackState>,
    /// By track.
    stations: Vec<Setup>,
    first_setups: Vec<Setup>,
    /// Whether a track with room may still keep an item waiting.
    has_delays: bool,
    events: BinaryHeap<Event>,
    /// A stack, which is emptied before the next event.
    freed: Vec<Freed>,
    clock: Tick,
    on_floor: usize,
    /// The next item to launch, if it waits for a carrier.
    wants_carrier: Option<usize>,
}

impl<'a> Dispatcher<'a> {
    pub fn new(plant: &'a Plant) -> Dispatcher<'a> {
        Dispatcher {
            plant,
            items: vec![ItemState::default(); plant.items.len()],
            tracks: vec![TrackState::default(); plant.tracks.len()],
            stations: plant.first_setups(),
            first_setups: plant.first_setups(),
            has_delays: !plant.grants(&[Assumption::NoSetups, Assumption::AlwaysOpen]),
            events: BinaryHeap::new(),
            freed: Vec::new(),
            clock: 0,
            on_floor: 0,
            wants_carrier: None,
        }
    }

    /// The cost of a script, or nothing if it jams or must run past `latest`. `record` gets each move.
    pub fn run(&mut self, script: &Script, latest: Tick, mut record: impl FnMut(Turn)) -> Option<Cost> {
        let plant = self.plant;
        let latest = latest.min(NEVER - 1);
        let mut cost = Cost::default();
        self.reset();
        self.place_floor_items(script);
        self.schedule_launch(script, plant.on_floor);
        while let Some(rank) = self.next_to_try() {
            if !self.may_leave(rank) {
                continue;
            }
            let item = script.launches[rank];
            let route = &script.routes[item];
            let legs_done = self.items[rank].legs_done;
            if legs_done == route.len() {
                record(Turn { time: self.clock, item: item as u32, hop: None });
                plant.charge(&mut cost, item, self.clock);
                self.leave(script, rank);
                self.on_floor -= 1;
                self.freed.extend(self.wants_carrier.take().map(|rank| Freed::Item { rank }));
                continue;
            }
            let Some(id) = self.next_hop(rank, item, route) else { continue };
            let hop = plant.routes.hop(id);
            record(Turn { time: self.clock, item: item as u32, hop: Some(id) });
            let ready = plant.ready(item, hop, self.clock);
            if ready + plant.routes.remaining(hop.next) > latest {
                return None;
            }
            self.leave(script, rank);
            self.enter(rank, hop.track());
            self.items[rank].legs_done += 1;
            self.stations[hop.track()].enter(hop, ready);
            let hold = route.get(legs_done + 1).map_or(0, |next| next.hold);
            self.events.push(Event { time: ready + hold, rank });
        }
        (self.on_floor == 0).then_some(cost)
    }

    /// Like [`Self::run`], and notes each item's finish.
    pub fn time(&mut self, script: &Script, latest: Tick, finishes: &mut [Tick]) -> Option<Cost> {
        self.run(script, latest, |turn| finishes[turn.item as usize] = turn.time)
    }

    fn reset(&mut self) {
        self.items.fill(ItemState::default());
        for track in &mut self.tracks {
            track.load = 0;
            track.queue.clear();
            track.requests.clear();
        }
        self.stations.copy_from_slice(&self.first_setups);
        self.events.clear();
        self.freed.clear();
        self.clock = 0;
        self.on_floor = 0;
        self.wants_carrier = None;
    }

    fn place_floor_items(&mut self, script: &Script) {
        for (rank, start) in self.plant.items.iter().map_while(|item| item.start).enumerate() {
            self.enter(rank, start.track);
            self.on_floor += 1;
            let hold = script.routes[rank].first().map_or(0, |leg| leg.hold);
            self.events.push(Event { time: start.ready + hold, rank });
        }
    }

    fn schedule_launch(&mut self, script: &Script, rank: usize) {
        if let Some(&item) = script.launches.get(rank) {
            let time = launch_hold_start(self.plant, item, self.clock) + script.routes[item][0].hold;
            self.events.push(Event { time, rank });
        }
    }

    /// The next item that may be able to move. Advances the clock if there is none at this instant.
    #[inline]
    fn next_to_try(&mut self) -> Option<usize> {
        while let Some(freed) = self.freed.pop() {
            match freed {
                Freed::Item { rank } => return Some(rank),
                Freed::Room { track } => {
                    if let Some(rank) = self.wake_first_in_line(track) {
                        // The item may not use the room after all. Then it goes to the next in line.
                        self.freed.push(freed);
                        return Some(rank);
                    }
                }
            }
        }
        let event = self.events.pop()?;
        self.clock = event.time;
        Some(event.rank)
    }

    fn wake_first_in_line(&mut self, track: usize) -> Option<usize> {
        while !self.is_full(track) {
            let request = self.tracks[track].requests.pop_front()?;
            let state = &mut self.items[request.rank];
            if state.wakings == request.wakings {
                state.wakings += 1;
                return Some(request.rank);
            }
        }
        None
    }

    #[inline]
    fn is_full(&self, track: usize) -> bool {
        self.tracks[track].load >= self.plant.tracks[track].capacity
    }

    /// Whether an item has a carrier and nobody ahead of it. If not, it is noted as waiting for that.
    #[inline]
    fn may_leave(&mut self, rank: usize) -> bool {
        match self.items[rank].track {
            None if self.on_floor >= self.plant.carriers => self.wants_carrier = Some(rank),
            Some(track) if self.tracks[track].queue.front().is_some_and(|&front| front != rank) => {
                self.items[rank].is_queued = true;
            }
            _ => return true,
        }
        false
    }

    /// The hop that an item takes at this instant. If there is none, it will be tried again.
    #[inline]
    fn next_hop(&mut self, rank: usize, item: usize, route: &[Leg]) -> Option<HopId> {
        let plant = self.plant;
        if !self.has_delays {
            return self.find_room(rank, item, route);
        }
        if let Some(id) = self.items[rank].booked.take() {
            self.tracks[plant.routes.hop(id).track()].load -= 1;
            return Some(id);
        }
        let id = self.find_room(rank, item, route)?;
        let entry = self.entry(item, id);
        if entry == self.clock {
            return Some(id);
        }
        let hop = plant.routes.hop(id);
        if plant.set_up_by(hop, self.stations[hop.track()]) > self.clock {
            self.items[rank].booked = Some(id);
            self.tracks[hop.track()].load += 1;
        }
        self.events.push(Event { time: entry, rank });
        None
    }

    #[inline]
    fn entry(&self, item: usize, id: HopId) -> Tick {
        let hop = self.plant.routes.hop(id);
        self.plant.earliest_entry(item, hop, self.clock, self.stations[hop.track()])
    }

    /// The hop of an item's next leg, or else a parallel one, that has room. If none has, the item asks for room.
    #[inline]
    fn find_room(&mut self, rank: usize, item: usize, route: &[Leg]) -> Option<HopId> {
        let plant = self.plant;
        let state = self.items[rank];
        let leg = route[state.legs_done];
        let track_of = |hop: HopId| plant.routes.hop(hop).track();
        let has_room = |hop: HopId| state.track == Some(track_of(hop)) || !self.is_full(track_of(hop));
        if has_room(leg.hop) && (!self.has_delays || leg.pinned || self.entry(item, leg.hop) == self.clock) {
            return Some(leg.hop);
        }
        let request = Request { rank, wakings: state.wakings };
        if leg.pinned {
            self.tracks[track_of(leg.hop)].requests.push_back(request);
            return None;
        }
        let place = place_after(plant, item, &route[..state.legs_done]);
        let mut with_room = parallel_hops(plant, place, leg.hop).filter(|&hop| has_room(hop));
        let found = if self.has_delays { self.soonest_done(item, leg.hop, with_room) } else { with_room.next() };
        if found.is_none() {
            for hop in parallel_hops(plant, place, leg.hop) {
                // A closed track with room would wake the item again at once, and for ever.
                if self.is_full(track_of(hop)) {
                    self.tracks[track_of(hop)].requests.push_back(request);
                }
            }
        }
        found
    }

    /// The hop that would end first. An item waits for no closed track but that of the `planned` hop.
    fn soonest_done(&self, item: usize, planned: HopId, hops: impl Iterator<Item = HopId>) -> Option<HopId> {
        let plant = self.plant;
        let is_open = |id: HopId| plant.opening(item, plant.routes.hop(id), self.clock) == self.clock;
        let done = |&id: &HopId| plant.ready(item, plant.routes.hop(id), self.entry(item, id));
        hops.filter(|&id| id == planned || is_open(id)).min_by_key(done)
    }

    /// Takes an item off its track, or launches it, and wakes those who waited for that.
    #[inline]
    fn leave(&mut self, script: &Script, rank: usize) {
        let Some(track) = self.items[rank].track else {
            self.on_floor += 1;
            self.schedule_launch(script, rank + 1);
            return;
        };
        self.stations[track].leave(self.clock);
        let state = &mut self.tracks[track];
        state.load -= 1;
        state.queue.pop_front();
        if let Some(&front) = state.queue.front()
            && self.items[front].is_queued
        {
            self.items[front].is_queued = false;
            self.freed.push(Freed::Item { rank: front });
        }
        if !state.requests.is_empty() {
            self.freed.push(Freed::Room { track });
        }
    }

    #[inline]
    fn enter(&mut self, rank: usize, track: usize) {
        self.tracks[track].load += 1;
        if self.plant.tracks[track].fifo {
            self.tracks[track].queue.push_back(rank);
        }
        self.items[rank].track = Some(track);
    }
}

#[cfg(test)]
mod tests;
