//! The three questions about time that every engine, improver and the agents ask.
//!
//! No answer falls as the time that it is given grows. So moving early never hurts by itself, which the exact
//! searches rely on. A hop's own `time` is only a lower bound on a stay, for tables and bounds.

use super::setups::Setup;
use super::{Hop, HopId, NEVER, Plant, Tick};
use crate::Cost;

impl Plant {
    /// When may this hop begin? The first time from `wanted` on at which the item may take it, given room.
    /// `station` is what the hop's track is set up for.
    #[inline(always)]
    pub fn earliest_entry(&self, item: usize, hop: &Hop, wanted: Tick, station: Setup) -> Tick {
        let wanted = wanted.max(self.items[item].release);
        if self.has_delays { self.delayed_entry(item, hop, wanted, station) } else { wanted }
    }

    /// Kept apart, so that the searches' inner loops stay small on a plant with no delays.
    #[inline(never)]
    fn delayed_entry(&self, item: usize, hop: &Hop, wanted: Tick, station: Setup) -> Tick {
        self.opening(item, hop, wanted.max(self.set_up_by(hop, station)))
    }

    /// When does this hop end? The time from which an item that entered at `entered` may leave.
    #[inline(always)]
    pub fn ready(&self, item: usize, hop: &Hop, entered: Tick) -> Tick {
        let stay = self.stay(item, hop);
        if self.has_delays { self.delayed_end(hop, entered, stay) } else { entered + stay }
    }

    #[inline(never)]
    fn delayed_end(&self, hop: &Hop, entered: Tick, stay: Tick) -> Tick {
        self.after(hop.track(), entered, stay)
    }

    /// What does this finish cost? Adds an item that finishes at `time` to `cost`.
    #[inline]
    pub fn charge(&self, cost: &mut Cost, item: usize, time: Tick) {
        cost.makespan = cost.makespan.max(time);
        cost.total = (cost.total + time).min(NEVER);
        cost.tardiness = (cost.tardiness + self.tardiness(item, time)).min(NEVER);
    }

    /// The tardiness of one item that finishes at `time`.
    #[inline]
    pub fn tardiness(&self, item: usize, time: Tick) -> Tick {
        let item = &self.items[item];
        if time > item.due { (time - item.due).saturating_mul(item.weight).min(NEVER) } else { 0 }
    }

    /// The open time that an item needs on a hop's track.
    #[inline]
    pub fn stay(&self, item: usize, hop: &Hop) -> Tick {
        match hop.piece_work() {
            None => hop.time,
            Some(work) => self.stay_of_lot(item, work),
        }
    }

    #[cold]
    fn stay_of_lot(&self, item: usize, work: usize) -> Tick {
        self.ticks(self.items[item].pieces.times(self.piece_times[work]))
    }

    /// When a track has been open for `length` since `time`.
    #[inline]
    pub fn after(&self, track: usize, time: Tick, length: Tick) -> Tick {
        self.timetables.of(track).map_or((time + length).min(NEVER), |timetable| timetable.after(time, length))
    }

    /// The open time that a station needs to be set up for a hop.
    #[inline]
    pub fn setup_time(&self, hop: &Hop, station: Setup) -> Tick {
        let times = self.setups[hop.track()].as_ref();
        hop.family().zip(times).map_or(0, |(family, times)| times.time(station.family, family))
    }

    /// When a station is set up for a hop; 0 if it needs no set-up.
    #[inline]
    pub fn set_up_by(&self, hop: &Hop, station: Setup) -> Tick {
        match self.setup_time(hop, station) {
            0 => 0,
            setup => self.after(hop.track(), station.since, setup),
        }
    }

    /// The first time from `wanted` on at which the calendar allows a hop. It bounds the entry, whatever the set-up.
    #[inline]
    pub fn opening(&self, item: usize, hop: &Hop, wanted: Tick) -> Tick {
        match self.timetables.of(hop.track()) {
            None => wanted,
            Some(timetable) if self.pauses(hop.track()) => timetable.opens(wanted),
            Some(timetable) => timetable.fits(wanted, self.stay(item, hop)),
        }
    }

    /// Whether a stay on a track may be broken by closed time.
    #[inline]
    pub fn pauses(&self, track: usize) -> bool {
        self.layout.tracks[track].pauses != Some(false)
    }

    /// By track: what it is set up for before the first move.
    pub fn first_setups(&self) -> Vec<Setup> {
        self.first_setups.clone()
    }

    /// Sends one item at a time through, each by a fastest route. `on_move` gets the time, the item, and its hop or finish.
    /// It takes no heed of items that stand on the floor.
    pub(crate) fn run_serially(&self, mut on_move: impl FnMut(Tick, usize, Option<HopId>)) {
        let mut time = 0;
        let mut stations = self.first_setups();
        let mut routes = rustc_hash::FxHashMap::default();
        for item in self.release_order() {
            let origin = self.items[item].origin;
            let mut on = self.items[item].start.map(|start| start.track);
            time = time.max(self.items[item].release);
            for &id in routes.entry(origin).or_insert_with(|| self.routes.fastest(origin)).iter() {
                let hop = self.routes.hop(id);
                let entered = self.earliest_entry(item, hop, time, stations[hop.track()]);
                on_move(entered, item, Some(id));
                time = self.ready(item, hop, entered).min(NEVER);
                if let Some(left) = on.replace(hop.track()) {
                    stations[left].leave(entered);
                }
                stations[hop.track()].enter(hop, time);
            }
            on_move(time, item, None);
            on.into_iter().for_each(|left| stations[left].leave(time));
        }
    }
}
