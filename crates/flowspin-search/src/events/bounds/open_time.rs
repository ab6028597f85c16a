//! The rules `setup_bound` and `calendar_bound`: a group's work and set-ups must fit into its open time.

use std::cmp::Reverse;

use flowspin_model::Tick;
use flowspin_model::plant::{Demand, NEVER};

use crate::events::earliest::EarliestTimes;
use crate::events::group_days::FamilySet;
use crate::events::state::State;

/// What one item asks of the group. Its head is a time on the clock.
struct Job {
    demand: Demand,
    families: FamilySet,
}

#[derive(Default)]
pub struct OpenTimeBound {
    jobs: Vec<Job>,
    /// By track of the group: when it can begin, counted in its own open time.
    starts: Vec<Tick>,
}

impl OpenTimeBound {
    /// A bound on the makespan if there is one above `known`, and else `known`.
    pub fn makespan(&mut self, state: &State, times: &EarliestTimes, group: usize, mut known: Tick) -> Tick {
        let tables = state.tables;
        let day = &tables.group_days[group];
        self.jobs.clear();
        for &item in &times.unfinished {
            let place = state.items[item].place;
            let demand = tables.loads.demands(place)[group];
            if demand.work > 0 {
                let families = day.families.as_ref().map_or(0, |families| families.brought_from(place));
                self.jobs
                    .push(Job { demand: Demand { head: times.next_move[item] + demand.head, ..demand }, families });
            }
        }
        self.jobs.sort_unstable_by_key(|job| Reverse(job.demand.head));
        let setups_into = |set| day.families.iter().flat_map(move |families| families.setups_into(set));

        // Each set of the jobs that arrive last. Each station may be set up for one of them in advance.
        let mut all = Demand { head: 0, work: 0, tail: NEVER };
        let mut families = 0;
        for index in 0..self.jobs.len() {
            let job = &self.jobs[index];
            all =
                Demand { head: job.demand.head, work: all.work + job.demand.work, tail: all.tail.min(job.demand.tail) };
            families |= job.families;
            if self.jobs.get(index + 1).is_none_or(|next| next.demand.head < all.head) {
                let in_advance = setups_into(families).max().unwrap_or(0) * day.tracks.len() as Tick;
                let setups = (setups_into(families).sum::<Tick>() - in_advance).max(0);
                self.start_at(state, group, all.head);
                known = self.end(state, group, all.work + setups, known - all.tail) + all.tail;
            }
        }
        // For all jobs together, the state tells how far those set-ups can have come.
        if families != 0 {
            for (start, &track) in self.starts.iter_mut().zip(&day.tracks) {
                if let Some(changeovers) = &tables.changeovers[track] {
                    *start =
                        (*start - changeovers.longest).max(open_before(state, track, state.least_setup(track).since));
                }
            }
            let setups: Tick = setups_into(families & !day.prepared(&state.setups)).sum();
            known = self.end(state, group, all.work + setups, known - all.tail) + all.tail;
        }
        known
    }

    /// Lets each track begin at `head`, or when the only item that it holds is ready.
    fn start_at(&mut self, state: &State, group: usize, head: Tick) {
        let start = |&track: &usize| {
            let is_taken = state.tables.plant.tracks[track].capacity == 1 && state.load[track] == 1;
            let free =
                if is_taken { state.items[state.on_floor[state.end_of(track as u32) - 1] as usize].ready } else { 0 };
            open_before(state, track, head.max(free))
        };
        self.starts.clear();
        self.starts.extend(state.tables.group_days[group].tracks.iter().map(start));
    }

    /// The first time from `earliest` on by which the tracks have had `work` of open time between them.
    fn end(&self, state: &State, group: usize, work: Tick, earliest: Tick) -> Tick {
        let is_enough = |time: Tick| {
            let had = |(&track, &start): (&usize, &Tick)| {
                let open = (open_before(state, track, time) - start).max(0);
                open.saturating_mul(state.tables.plant.tracks[track].capacity as Tick)
            };
            state.tables.group_days[group].tracks.iter().zip(&self.starts).map(had).fold(0, Tick::saturating_add)
                >= work
        };
        if is_enough(earliest) {
            return earliest;
        }
        let mut too_early = earliest;
        let mut stride = 1;
        while too_early < NEVER && !is_enough(too_early + stride) {
            too_early += stride;
            stride *= 2;
        }
        while stride > 1 {
            stride /= 2;
            if !is_enough(too_early + stride) {
                too_early += stride;
            }
        }
        (too_early + 1).min(NEVER)
    }
}

/// The open time of a track before a time. Without the rule `calendar_bound`, all time counts as open.
#[inline]
fn open_before(state: &State, track: usize, time: Tick) -> Tick {
    let timetable = state.tables.plant.timetables.of(track).filter(|_| state.tables.rules.calendar_bound);
    timetable.map_or(time, |timetable| timetable.open_before(time))
}
