//! The rule `chain_bound`: how soon each item could finish if it were alone, with calendars and first set-ups.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flowspin_model::plant::{NEVER, Place, Setup};
use flowspin_model::{Plant, Tick};
use rustc_hash::FxHashMap;

use super::changeovers::Changeovers;

/// The hops that may be tried for all items together: about a tenth of a second's work.
const EFFORT: usize = 1_000_000;

/// An item at a place. The least `finish` goes first, and of equals the one that has come furthest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    finish: Reverse<Tick>,
    ready: Tick,
    place: Place,
}

struct Chains<'a> {
    plant: &'a Plant,
    changeovers: &'a [Option<Changeovers>],
    stations: Vec<Setup>,
    effort: usize,
}

/// By item. Once the effort is spent or `must_stop` says so, the rest get a lower time.
pub fn earliest_finishes(
    plant: &Plant,
    changeovers: &[Option<Changeovers>],
    must_stop: &dyn Fn() -> bool,
) -> Vec<Tick> {
    let mut stations = plant.first_setups();
    for station in &mut stations {
        // Work that needs no set-up may come first, and the next set-up can then begin before a later `since`.
        station.since = station.since.min(plant.now);
    }
    let mut chains = Chains { plant, changeovers, stations, effort: EFFORT };
    let mut known = FxHashMap::default();
    let finish = |item: usize| {
        let own = &plant.items[item];
        *known
            .entry((own.origin, own.pieces, own.release))
            .or_insert_with(|| if must_stop() { 0 } else { chains.finish(item) })
    };
    (0..plant.items.len()).map(finish).collect()
}

impl Chains<'_> {
    /// An A* search, which is right since no hop ends earlier for beginning later.
    fn finish(&mut self, item: usize) -> Tick {
        let plant = self.plant;
        let label = |place, ready| Label { finish: Reverse(ready + plant.routes.remaining(place)), ready, place };
        let mut open = BinaryHeap::from([label(plant.items[item].origin, plant.items[item].release)]);
        let mut soonest: FxHashMap<Place, Tick> = FxHashMap::default();
        while let Some(Label { finish, ready, place }) = open.pop() {
            if plant.routes.finishes(place) || self.effort == 0 || finish.0 >= NEVER {
                return finish.0.min(NEVER);
            }
            for hop in plant.routes.hops(place) {
                self.effort = self.effort.saturating_sub(1);
                let station = self.stations[hop.track()];
                let set_up = self.changeovers[hop.track()].as_ref().map_or(0, |own| own.ready_for(plant, hop, station));
                let done = plant.ready(item, hop, plant.opening(item, hop, ready.max(set_up)));
                if soonest.get(&hop.next).is_none_or(|&known| done < known) {
                    soonest.insert(hop.next, done);
                    open.push(label(hop.next, done));
                }
            }
        }
        NEVER
    }
}
