//! The rule `group_bound`: a group of stations must do its remaining work.
//!
//! A job is what one item asks of the group. Its head is a time on the clock.

use std::cmp::Reverse;

use flowspin_model::Tick;
use flowspin_model::plant::{Demand, NEVER};

use super::sharing::{AnonymousTotal, shared_end};
use crate::events::earliest::EarliestTimes;
use crate::events::state::State;

/// Above this many jobs, a single machine is weighed with the whole set only, since subsets take quadratic time.
const FEW_JOBS: usize = 12;

#[derive(Default)]
pub struct GroupBound {
    /// By group: the latest head, all the work and the longest tail.
    surveyed: Vec<Demand>,
    jobs: Vec<Demand>,
    /// Whether an item in the group is closer to its finish than any that works where it is.
    has_short_cut: bool,
    heads: Vec<Tick>,
    tails: Vec<Tick>,
    works: Vec<Tick>,
    finishes: Vec<Tick>,
}

impl GroupBound {
    /// Prepares [`Self::ceiling`] for all groups in one pass.
    pub fn survey(&mut self, state: &State, times: &EarliestTimes) {
        let loads = &state.tables.loads;
        self.surveyed.clear();
        self.surveyed.resize(loads.capacity.len(), Demand { head: state.clock, work: 0, tail: 0 });
        for &item in &times.unfinished {
            let own = state.items[item];
            let next_move = times.next_move[item];
            for (all, demand) in self.surveyed.iter_mut().zip(loads.demands(own.place)) {
                all.head = all.head.max(if demand.work > 0 { next_move + demand.head } else { 0 });
                all.work += demand.work;
                all.tail = all.tail.max(demand.tail);
            }
            if !own.is_outside() {
                for group in loads.groups_of(own.track as usize) {
                    let all = &mut self.surveyed[group];
                    all.work += next_move - state.clock;
                    all.tail = all.tail.max(state.tables.plant.routes.remaining(own.place));
                }
            }
        }
    }

    /// No less than [`Self::makespan`], and far cheaper.
    pub fn ceiling(&self, group: usize) -> Tick {
        let all = self.surveyed[group];
        all.head + all.work + all.tail
    }

    pub fn makespan(&mut self, state: &State, times: &EarliestTimes, group: usize) -> Tick {
        self.collect_jobs(state, times, group);
        let loads = &state.tables.loads;
        match loads.capacity[group] {
            1 if self.jobs.len() <= FEW_JOBS => self.one_machine_end(),
            machines if self.has_short_cut => self.parallel_machines_end(machines, &[]),
            machines => self.parallel_machines_end(machines, &loads.place_tails[group]),
        }
    }

    /// An item has up to two jobs: the rest of its stay in the group, and its later visits.
    fn collect_jobs(&mut self, state: &State, times: &EarliestTimes, group: usize) {
        let loads = &state.tables.loads;
        self.jobs.clear();
        self.has_short_cut = false;
        for &item in &times.unfinished {
            let own = state.items[item];
            let next_move = times.next_move[item];
            if !own.is_outside() && loads.contains(group, own.track as usize) {
                let tail = state.tables.plant.routes.remaining(own.place);
                self.has_short_cut |= tail < loads.tail_after_work[own.track as usize];
                self.jobs.push(Demand { head: state.clock, work: next_move - state.clock, tail });
            }
            let demand = loads.demands(own.place)[group];
            if demand.work > 0 {
                self.jobs.push(Demand { head: next_move + demand.head, ..demand });
            }
        }
    }

    /// The worst set of jobs whose heads and tails lie above two thresholds.
    fn one_machine_end(&mut self) -> Tick {
        self.jobs.sort_unstable_by_key(|job| Reverse(job.head));
        let mut end = 0;
        for (index, &Demand { tail, .. }) in self.jobs.iter().enumerate() {
            let is_new_threshold = self.jobs[..index].iter().all(|job| job.tail != tail);
            if is_new_threshold {
                let mut work = 0;
                for job in self.jobs.iter().filter(|job| job.tail >= tail) {
                    work += job.work;
                    end = end.max(job.head + work + tail);
                }
            }
        }
        end
    }

    /// At any time, no more machines are busy than jobs have arrived, or than jobs may still end.
    /// Each machine must also stop its own tail before the end, where those are given.
    fn parallel_machines_end(&mut self, machines: usize, machine_tails: &[Tick]) -> Tick {
        if self.jobs.is_empty() {
            return 0;
        }
        keep_smallest(&mut self.heads, self.jobs.iter().map(|job| job.head), machines);
        keep_smallest(&mut self.tails, self.jobs.iter().map(|job| job.tail), machines);
        self.tails.iter_mut().zip(machine_tails).for_each(|(tail, &least)| *tail = least.max(*tail));
        let idle = self.heads.iter().zip(&self.tails).map(|(head, tail)| head + tail);
        shared_end(idle, self.jobs.iter().map(|job| job.work).sum())
    }

    /// The k-th item to end its work in a group has waited for the k shortest pieces of work, whichever item it is.
    pub fn total(&mut self, state: &State, times: &EarliestTimes, group: usize) -> Tick {
        let loads = &state.tables.loads;
        let mut total = AnonymousTotal::after(state.cost);
        let mut head = NEVER;
        let mut tail = NEVER;
        self.works.clear();
        self.finishes.clear();
        for &item in &times.unfinished {
            let demand = loads.demands(state.items[item].place)[group];
            if demand.work == 0 {
                total.add(times.finish[item]);
            } else {
                head = head.min(times.next_move[item] + demand.head);
                tail = tail.min(demand.tail);
                self.works.push(demand.work);
                self.finishes.push(times.finish[item]);
            }
        }
        self.works.sort_unstable();
        self.finishes.sort_unstable();
        let machines = loads.capacity[group] as Tick;
        let mut done = 0;
        for (work, &finish) in self.works.iter().zip(&self.finishes) {
            done += work;
            total.add(finish.max(head + (done + machines - 1) / machines + tail));
        }
        total.sum()
    }
}

/// Fills `kept` with the `count` smallest values, sorted.
fn keep_smallest(kept: &mut Vec<Tick>, values: impl Iterator<Item = Tick>, count: usize) {
    kept.clear();
    kept.extend(values);
    if kept.len() > count {
        kept.select_nth_unstable(count - 1);
        kept.truncate(count);
    }
    kept.sort_unstable();
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_jobs(jobs: &[[Tick; 3]]) -> GroupBound {
        let jobs = jobs.iter().map(|&[head, work, tail]| Demand { head, work, tail }).collect();
        GroupBound { jobs, ..GroupBound::default() }
    }

    #[test]
    fn a_subset_of_jobs_can_be_worse_than_all() {
        let mut bound = with_jobs(&[[0, 1, 0], [10, 4, 6], [11, 3, 7]]);
        assert_eq!(bound.one_machine_end(), 10 + 4 + 3 + 6);
        assert_eq!(bound.parallel_machines_end(1, &[]), 1 + 4 + 3);
    }

    #[test]
    fn two_machines_lose_the_two_least_heads_and_tails() {
        // Heads 1 and 2, tails 1 and 3, and work 18 make 25, of which one machine has at least 13.
        assert_eq!(with_jobs(&[[1, 6, 3], [2, 6, 9], [5, 6, 1]]).parallel_machines_end(2, &[]), 13);
    }

    #[test]
    fn a_machine_far_from_the_goal_must_stop_early() {
        assert_eq!(with_jobs(&[[1, 6, 3], [2, 6, 9], [5, 6, 1]]).parallel_machines_end(2, &[1, 7]), 15);
    }
}
