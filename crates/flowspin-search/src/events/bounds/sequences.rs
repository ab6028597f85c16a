//! The rule `sequence_bound`: tries the orders of one station's jobs, as if no other station were in the way.

use flowspin_model::Tick;
use flowspin_model::plant::{Family, NEVER};

use super::due_dates::DatedJob;
use crate::events::changeovers::Changeovers;
use crate::events::group_days::GroupDay;

/// With more jobs, the orders are too many to rule out.
pub const MOST_JOBS: usize = 12;
/// After this many partial orders it gives up, since the search itself would be quicker.
const MOST_TRIES: u32 = 400;

/// A bit for each job.
type JobSet = u32;

/// The station after some of the jobs.
#[derive(Clone, Copy)]
struct Progress {
    left: JobSet,
    /// In open time.
    free: Tick,
    family: Option<Family>,
    /// What the jobs left must stay below.
    slack: Tick,
}

pub struct Sequences<'a> {
    jobs: &'a [DatedJob],
    day: &'a GroupDay<'a>,
    changeovers: Option<&'a Changeovers>,
    tries: u32,
}

impl<'a> Sequences<'a> {
    /// Each job must be one unbroken visit. They are tried in order of due date.
    pub fn new(jobs: &'a mut [DatedJob], day: &'a GroupDay<'a>, changeovers: Option<&'a Changeovers>) -> Sequences<'a> {
        jobs.sort_unstable_by_key(|job| job.due);
        Sequences { jobs, day, changeovers: changeovers.filter(|_| day.families.is_some()), tries: 0 }
    }

    /// False only if every order adds a tardiness of `slack` or more.
    pub fn may_stay_below(mut self, slack: Tick) -> bool {
        self.may_go_on(Progress { left: (1 << self.jobs.len()) - 1, free: 0, family: None, slack })
    }

    fn may_go_on(&mut self, at: Progress) -> bool {
        self.tries += 1;
        let left = || members(at.left).map(|index| (index, &self.jobs[index]));
        let mut least: Tick = 0;
        let mut first_end = NEVER;
        for (_, job) in left() {
            let end = self.start(job, at) + job.work;
            least = least.saturating_add(self.tardiness(job, end));
            first_end = first_end.min(end);
        }
        if least >= at.slack {
            return false;
        }
        if at.left.count_ones() <= 1 || self.tries > MOST_TRIES {
            return true;
        }
        for index in members(at.left) {
            let job = &self.jobs[index];
            let start = self.start(job, at);
            // Without set-ups, no job is worth a wait in which another could be done.
            if start < first_end || self.changeovers.is_some() {
                let free = start + job.work;
                let slack = at.slack - self.tardiness(job, free);
                if self.may_go_on(Progress { left: at.left & !(1 << index), free, family: job.family, slack }) {
                    return true;
                }
            }
        }
        false
    }

    /// No later than a job can start, whether it is next or not.
    #[inline]
    fn start(&self, job: &DatedJob, at: Progress) -> Tick {
        let change = self.changeovers.zip(at.family.zip(job.family));
        job.head.max(at.free + change.map_or(0, |(changeovers, (old, new))| changeovers.least(old, new)))
    }

    #[inline]
    fn tardiness(&self, job: &DatedJob, end: Tick) -> Tick {
        (self.day.reaches(end) - job.due).max(0).saturating_mul(job.weight)
    }
}

fn members(mut set: JobSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}
