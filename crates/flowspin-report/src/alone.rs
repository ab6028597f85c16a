//! How early an item could finish with the floor to itself.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use flowspin_model::plant::{Hop, NEVER, Place, Setup};
use flowspin_model::{Plant, Tick, Time};

/// The most hops that one search tries. Thousands of items may be late, and a search cut short still gives a bound.
const MOST_HOPS: usize = 20_000;

/// The search takes the least first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    /// No finish by this way is earlier.
    bound: Tick,
    remaining: Tick,
    place: Place,
}

/// No sequence of work has a station set up for a hop before this time.
fn earliest_setup(plant: &Plant, hop: &Hop, first: Setup) -> Tick {
    let Some((family, times)) = hop.family().zip(plant.setups[hop.track()].as_ref()) else { return 0 };
    plant.set_up_by(hop, first).min(plant.after(hop.track(), first.since, times.least_into[family as usize]))
}

/// A time before which an item cannot finish by any route, given its release, closed time and first set-ups.
pub fn earliest_finish(plant: &Plant, item: usize) -> Time {
    let stations = plant.first_setups();
    let arrival = |place: Place, time: Tick| {
        let remaining = plant.routes.remaining(place);
        Reverse(Arrival { bound: time.saturating_add(remaining).min(NEVER), remaining, place })
    };
    let start = &plant.items[item];
    let mut earliest = HashMap::from([(start.origin, start.release)]);
    let mut queue = BinaryHeap::from([arrival(start.origin, start.release)]);
    let mut tried = 0;
    while let Some(Reverse(Arrival { bound, place, .. })) = queue.pop() {
        if plant.routes.finishes(place) || tried > MOST_HOPS {
            return plant.time(bound);
        }
        let time = earliest[&place];
        for hop in plant.routes.hops(place) {
            tried += 1;
            let entry = plant.opening(item, hop, time.max(earliest_setup(plant, hop, stations[hop.track()])));
            let ready = if entry < NEVER { plant.ready(item, hop, entry) } else { NEVER };
            if ready < earliest.get(&hop.next).copied().unwrap_or(NEVER) {
                earliest.insert(hop.next, ready);
                queue.push(arrival(hop.next, ready));
            }
        }
    }
    plant.time(start.release)
}
