//! The rule `carrier_bound`: the items outside share the carriers, which come free as items on the floor finish.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flowspin_model::{Cost, Tick};

use super::sharing::{AnonymousTotal, shared_end};
use crate::events::earliest::EarliestTimes;
use crate::events::state::State;

#[derive(Default)]
pub struct CarrierBound {
    /// When each carrier comes free, sorted.
    free_at: Vec<Tick>,
    /// The least time of each item outside, sorted.
    trips: Vec<Tick>,
    /// When each carrier is back from the trips dealt so far.
    back_at: BinaryHeap<Reverse<Tick>>,
}

impl CarrierBound {
    /// Needs more unfinished items than carriers.
    pub fn raise(&mut self, state: &State, times: &EarliestTimes, bound: &mut Cost) {
        let plant = state.tables.plant;
        let (on_floor, outside) = times.unfinished.split_at(state.on_floor.len());
        self.free_at.clear();
        self.free_at.extend(on_floor.iter().map(|&item| times.finish[item]));
        self.free_at.resize(plant.carriers.max(on_floor.len()), state.clock);
        self.free_at.sort_unstable();
        // With more items on the floor than carriers, the first to finish let nothing in.
        self.free_at.drain(..on_floor.len().saturating_sub(plant.carriers));
        self.trips.clear();
        self.trips.extend(outside.iter().map(|&item| plant.alone(item)));
        self.trips.sort_unstable();

        let evenly = shared_end(self.free_at.iter().copied(), self.trips.iter().sum());
        bound.makespan = bound.makespan.max(evenly);
        // Trips come whole: even if all were the shortest, some carrier must make the last one.
        self.start_dealing();
        for _ in outside {
            bound.makespan = bound.makespan.max(self.deal(self.trips[0]));
        }
        if state.tables.objective.counts_total() {
            let mut total = AnonymousTotal::after(state.cost);
            for &item in on_floor {
                total.add(times.finish[item]);
            }
            // Shortest first gives the least total.
            self.start_dealing();
            for trip in 0..self.trips.len() {
                total.add(self.deal(self.trips[trip]));
            }
            bound.total = bound.total.max(total.sum());
        }
    }

    fn start_dealing(&mut self) {
        self.back_at.clear();
        self.back_at.extend(self.free_at.iter().copied().map(Reverse));
    }

    /// Gives a trip to the carrier that is back first, and returns when the trip ends.
    fn deal(&mut self, trip: Tick) -> Tick {
        let mut soonest = self.back_at.peek_mut().expect("there is a carrier");
        soonest.0 += trip;
        soonest.0
    }
}
