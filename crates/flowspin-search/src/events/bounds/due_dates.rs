//! The rule `due_date_bound`: tardiness that a group of stations adds to that of each item's earliest finish.
//!
//! The k-th job to end does so no earlier than under "shortest remaining work first" on one machine as fast as the
//! whole group. The k-th due date is the best match for that end. Weights are peeled off in layers: each layer holds
//! the jobs of at least some weight, and counts them alike.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flowspin_model::Tick;
use flowspin_model::plant::{Family, NEVER};

use crate::events::earliest::EarliestTimes;
use crate::events::group_days::GroupDay;
use crate::events::state::State;

/// Each layer takes a pass over the jobs. With more weights than this, the last layer skips to the heaviest.
const MOST_LAYERS: usize = 6;

/// What an item with a due date asks of a group.
#[derive(Clone, Copy)]
pub struct DatedJob {
    /// When it can begin, counted in the group's open time.
    pub head: Tick,
    pub work: Tick,
    /// If the job ends after this time on the clock, its item is later than its earliest finish makes it.
    pub due: Tick,
    pub weight: Tick,
    /// In a group of one station, what that must be set up for.
    pub family: Option<Family>,
}

impl DatedJob {
    /// Fills `jobs` with those of a group, in order of their heads.
    pub fn collect(state: &State, times: &EarliestTimes, group: usize, jobs: &mut Vec<DatedJob>) {
        let tables = state.tables;
        let day = &tables.group_days[group];
        let has_room = first_room(state, times, group);
        jobs.clear();
        for &item in &times.unfinished {
            let place = state.items[item].place;
            let demand = tables.loads.demands(place)[group];
            let order = &tables.plant.items[item];
            if demand.work > 0 && order.weight > 0 {
                jobs.push(DatedJob {
                    head: day.open_before(has_room.max(times.next_move[item] + demand.head)),
                    work: demand.work,
                    due: order.due.max(times.least_finish(state, item)) - demand.tail,
                    weight: order.weight,
                    family: day.families.as_ref().and_then(|families| families.only_family(place)),
                });
            }
        }
        jobs.sort_unstable_by_key(|job| job.head);
    }
}

/// When a group can first take an item.
fn first_room(state: &State, times: &EarliestTimes, group: usize) -> Tick {
    let tables = state.tables;
    let mut soonest = NEVER;
    for &track in &tables.group_days[group].tracks {
        let load = state.load[track] as usize;
        if load < tables.plant.tracks[track].capacity {
            return state.clock;
        }
        let end = state.end_of(track as u32);
        soonest =
            state.on_floor[end - load..end].iter().map(|&item| times.next_move[item as usize]).fold(soonest, Tick::min);
    }
    soonest
}

#[derive(Default)]
pub struct DueDateBound {
    dues: Vec<Tick>,
    /// The work left of each job that has arrived.
    waiting: BinaryHeap<Reverse<Tick>>,
}

impl DueDateBound {
    /// `jobs` are in order of their heads.
    pub fn added_tardiness(&mut self, jobs: &[DatedJob], day: &GroupDay, machines: Tick) -> Tick {
        let mut added: Tick = 0;
        let mut peeled = 0;
        for layer in 1..=MOST_LAYERS {
            let heavier = jobs.iter().map(|job| job.weight).filter(|&weight| weight > peeled);
            let Some(weight) = (if layer < MOST_LAYERS { heavier.min() } else { heavier.max() }) else { break };
            let lateness = self.lateness(jobs.iter().filter(|job| job.weight >= weight), day, machines);
            if lateness == 0 {
                break;
            }
            added = added.saturating_add(lateness.saturating_mul(weight - peeled));
            peeled = weight;
        }
        added.min(NEVER)
    }

    /// A bound on the sum of how late some jobs end. Its clock ticks `machines` times as fast.
    fn lateness<'j>(
        &mut self,
        jobs: impl Iterator<Item = &'j DatedJob> + Clone,
        day: &GroupDay,
        machines: Tick,
    ) -> Tick {
        self.dues.clear();
        self.dues.extend(jobs.clone().map(|job| job.due));
        self.dues.sort_unstable_by_key(|&due| Reverse(due));
        self.waiting.clear();
        let arrival = |job: &DatedJob| job.head.saturating_mul(machines).min(NEVER);
        let mut coming = jobs.peekable();
        let mut now = 0;
        let mut sum: Tick = 0;
        while let Some(&due) = self.dues.last() {
            while let Some(job) = coming.next_if(|job| arrival(job) <= now) {
                self.waiting.push(Reverse(job.work));
            }
            let next_arrival = coming.peek().map_or(Tick::MAX, |job| arrival(job));
            match self.waiting.pop() {
                None => now = next_arrival,
                Some(Reverse(work)) if now + work > next_arrival => {
                    self.waiting.push(Reverse(now + work - next_arrival));
                    now = next_arrival;
                }
                Some(Reverse(work)) => {
                    now += work;
                    sum = sum.saturating_add((day.reaches((now + machines - 1) / machines) - due).max(0));
                    self.dues.pop();
                }
            }
        }
        sum
    }
}
