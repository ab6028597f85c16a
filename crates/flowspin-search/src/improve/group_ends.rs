//! An estimate of when each group of stations can end, for the beam's score. It is quick, and no bound.

use flowspin_model::Tick;
use flowspin_model::plant::Place;
use wide::f32x8;

use crate::events::{EarliestTimes, State, Tables};

/// Groups are weighed this many at a time, in vector registers.
const LANES: usize = 8;
/// The head and the tail of no job.
const FAR: f32 = 1e30;
/// Up to this many jobs, comparing all pairs in vector registers is faster than sorting each group's jobs.
const FEW_JOBS: usize = 64;
/// Which items come last is open until no more than this many are outside.
const LAST_LAUNCHES: usize = 2;

/// What an item asks of each of [`LANES`] groups. Work is divided by the group's capacity.
#[derive(Clone, Copy)]
struct Job {
    head: f32x8,
    work: f32x8,
    tail: f32x8,
}

impl Job {
    const NONE: Job =
        Job { head: f32x8::from_array([FAR; LANES]), work: f32x8::ZERO, tail: f32x8::from_array([FAR; LANES]) };

    /// A piece of work for one group.
    fn single(lane: usize, head: f32, work: f32, tail: f32) -> Job {
        let only = |value: f32, rest: f32| {
            f32x8::from_array(std::array::from_fn(|other| if other == lane { value } else { rest }))
        };
        Job { head: only(head, FAR), work: only(work, 0.0), tail: only(tail, FAR) }
    }

    #[inline]
    fn after(&self, delay: f32) -> Job {
        Job { head: self.head + delay, ..*self }
    }

    #[inline]
    fn joined(&self, other: &Job) -> Job {
        Job { head: self.head.fast_min(other.head), work: self.work + other.work, tail: self.tail.fast_min(other.tail) }
    }
}

/// When each group can end: the worst set of jobs whose `own` times, heads or tails, lie above a threshold.
#[inline]
fn latest_end(jobs: &[Job], own: impl Fn(&Job) -> f32x8, other: impl Fn(&Job) -> f32x8) -> f32x8 {
    if jobs.len() <= FEW_JOBS { latest_end_by_pairs(jobs, own, other) } else { latest_end_by_sorting(jobs, own, other) }
}

#[inline]
fn latest_end_by_pairs(jobs: &[Job], own: impl Fn(&Job) -> f32x8, other: impl Fn(&Job) -> f32x8) -> f32x8 {
    let far = f32x8::splat(FAR);
    let mut end = f32x8::ZERO;
    for threshold in jobs.iter().map(&own) {
        let mut work = f32x8::ZERO;
        let mut least = far;
        for job in jobs {
            let is_below = own(job).simd_lt(threshold);
            work += !is_below & job.work;
            least = least.fast_min(other(job) + (is_below & far));
        }
        end = end.fast_max(work.simd_gt(f32x8::ZERO) & (threshold + work + least));
    }
    end
}

fn latest_end_by_sorting(jobs: &[Job], own: impl Fn(&Job) -> f32x8, other: impl Fn(&Job) -> f32x8) -> f32x8 {
    struct Piece {
        own: f32,
        work: f32,
        other: f32,
    }
    let mut pieces = Vec::with_capacity(jobs.len());
    f32x8::from_array(std::array::from_fn(|lane| {
        let piece = |job: &Job| Piece {
            own: own(job).to_array()[lane],
            work: job.work.to_array()[lane],
            other: other(job).to_array()[lane],
        };
        pieces.clear();
        pieces.extend(jobs.iter().map(piece).filter(|piece| piece.work > 0.0));
        pieces.sort_unstable_by(|a, b| b.own.total_cmp(&a.own));
        let mut work = 0.0;
        let mut least = FAR;
        let mut end: f32 = 0.0;
        for equal in pieces.chunk_by(|a, b| a.own == b.own) {
            for piece in equal {
                work += piece.work;
                least = least.min(piece.other);
            }
            end = end.max(equal[0].own + work + least);
        }
        end
    }))
}

/// The tables for one set of [`LANES`] groups.
struct Bundle {
    first_group: usize,
    by_place: Vec<Job>,
    /// By launch queue, and then by how many of it have entered: the rest as one job.
    outside: Vec<Vec<Job>>,
}

impl Bundle {
    fn new(tables: &Tables, first_group: usize) -> Bundle {
        let plant = tables.plant;
        let job_at = |place| {
            let mut job = Job::NONE;
            let demands = tables.loads.demands(place).iter().zip(&tables.loads.capacity).skip(first_group).take(LANES);
            for (lane, (demand, &capacity)) in demands.enumerate() {
                if demand.work > 0 {
                    let work = demand.work as f32 / capacity as f32;
                    job = job.joined(&Job::single(lane, demand.head as f32, work, demand.tail as f32));
                }
            }
            job
        };
        let by_place: Vec<Job> = (0..plant.routes.place_count() as Place).map(job_at).collect();
        let rests = |queue: &Vec<usize>| {
            let mut rests = vec![Job::NONE; queue.len() + 1];
            for (position, &item) in queue.iter().enumerate().rev() {
                rests[position] = by_place[plant.items[item].origin as usize].joined(&rests[position + 1]);
            }
            rests
        };
        Bundle { first_group, outside: tables.launch_queues.iter().map(rests).collect(), by_place }
    }

    /// A job for each item on the floor, one for all items outside, and one for all present stays.
    fn gather(&self, state: &State, times: &EarliestTimes, jobs: &mut Vec<Job>) {
        let tables = state.tables;
        let wait = |item: usize| (times.next_move[item] - state.clock) as f32;
        let mut outside = Job::NONE;
        for ((queue, rests), &launched) in tables.launch_queues.iter().zip(&self.outside).zip(&state.launched) {
            if let Some(&first) = queue.get(launched as usize) {
                outside = outside.joined(&rests[launched as usize].after(wait(first)));
            }
        }
        let groups = self.first_group..self.first_group + LANES;
        let mut present = Job::NONE;
        jobs.clear();
        for item in state.on_floor.iter().map(|&item| item as usize) {
            let own = state.items[item];
            jobs.push(self.by_place[own.place as usize].after(wait(item)));
            for group in tables.loads.groups_of(own.track as usize).filter(|group| groups.contains(group)) {
                let work = wait(item) / tables.loads.capacity[group] as f32;
                let tail = tables.plant.routes.remaining(own.place) as f32;
                present = present.joined(&Job::single(group - self.first_group, 0.0, work, tail));
            }
        }
        jobs.extend([outside, present]);
    }
}

pub struct GroupEnds {
    bundles: Vec<Bundle>,
    jobs: Vec<Job>,
}

impl GroupEnds {
    pub fn new(tables: &Tables) -> GroupEnds {
        let firsts = (0..tables.loads.capacity.len()).step_by(LANES);
        GroupEnds { bundles: firsts.map(|first| Bundle::new(tables, first)).collect(), jobs: Vec::new() }
    }

    /// Adds the end, as a time from now, of each group that has work left.
    /// `backlog` is the weight of its work as such, without the time for which it is starved.
    pub fn append(&mut self, state: &State, times: &EarliestTimes, backlog: f32, ends: &mut Vec<f32>) {
        let tails_count = times.unfinished.len() <= state.on_floor.len() + LAST_LAUNCHES;
        for bundle in &self.bundles {
            bundle.gather(state, times, &mut self.jobs);
            let all = self.jobs.iter().fold(Job::NONE, |all, job| all.joined(job));
            let mut end = latest_end(&self.jobs, |job| job.head, |job| job.tail);
            if tails_count {
                end = end.fast_max(latest_end(&self.jobs, |job| job.tail, |job| job.head));
            }
            let blended = end + (all.tail + all.work - end) * backlog;
            for (lane, (end, work)) in blended.to_array().into_iter().zip(all.work.to_array()).enumerate() {
                if work > 0.0 {
                    let group = bundle.first_group + lane;
                    ends.push(if state.tables.has_delays { delayed(state, times, group, end) } else { end });
                }
            }
        }
    }
}

/// A group's end with the set-ups that it cannot avoid, and the time for which it is closed until then.
fn delayed(state: &State, times: &EarliestTimes, group: usize, mut end: f32) -> f32 {
    let day = &state.tables.group_days[group];
    if let Some(families) = &day.families {
        let coming = times.unfinished.iter().fold(0, |all, &item| all | families.brought_from(state.items[item].place));
        let setups: Tick = families.setups_into(coming & !day.prepared(&state.setups)).sum();
        end += setups as f32 / day.tracks.len() as f32;
    }
    if day.closes {
        let length = end as Tick;
        let closed =
            |&track: &usize| (state.tables.plant.after(track, state.clock, length) - state.clock - length) as f32;
        end += day.tracks.iter().map(closed).sum::<f32>() / day.tracks.len() as f32;
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_and_sorting_find_the_same_worst_set() {
        let jobs = [
            Job::single(0, 0.0, 1.0, 0.0),
            Job::single(0, 10.0, 4.0, 6.0),
            Job::single(0, 10.0, 3.0, 20.0),
            Job::single(2, 1.0, 2.0, 3.0),
        ];
        let expected = [10.0 + 4.0 + 3.0 + 6.0, 0.0, 6.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        assert_eq!(latest_end_by_pairs(&jobs, |job| job.head, |job| job.tail).to_array(), expected);
        assert_eq!(latest_end_by_sorting(&jobs, |job| job.head, |job| job.tail).to_array(), expected);
    }
}
