//! The results that a network file system may still be hiding, though their jobs have ended.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::job::States;

/// NFS caches a folder's entries for up to 60 s by default (`acdirmax` in nfs(5)). This is half as much again.
const LONGEST_DELAY: Duration = Duration::from_secs(90);

#[derive(Default)]
pub struct LateResults {
    /// When each task that may have written a result was first seen to have ended.
    ended: BTreeMap<usize, Instant>,
}

impl LateResults {
    /// Takes in two looks at the queue, one after the other.
    pub fn observe(&mut self, before: &States, after: &States, now: Instant) {
        for (&task, state) in after {
            if state.state == "COMPLETED" {
                self.ended.entry(task).or_insert(now);
            } else {
                self.ended.remove(&task);
            }
        }
        // Slurm may forget a job between two looks, and it may well have ended in order.
        for (&task, state) in before {
            if state.is_active() && !after.contains_key(&task) {
                self.ended.insert(task, now);
            }
        }
    }

    /// The tasks whose results are still worth waiting for, if they are not there.
    pub fn recent(&self, now: Instant) -> impl Iterator<Item = usize> {
        self.ended.iter().filter(move |&(_, &end)| now - end < LONGEST_DELAY).map(|(&task, _)| task)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::State;

    fn states(names: &[&str]) -> States {
        names.iter().map(|&name| State { job: 1, state: name.into(), reason: "None".into() }).enumerate().collect()
    }

    #[test]
    fn the_wait_counts_from_each_jobs_own_end() {
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        let early = states(&["COMPLETED", "RUNNING", "RUNNING", "RUNNING"]);
        let late = states(&["COMPLETED", "COMPLETED", "FAILED"]);
        let mut results = LateResults::default();
        results.observe(&States::new(), &early, at(0));
        results.observe(&early, &late, at(600));
        results.observe(&late, &late, at(650));
        assert_eq!(results.recent(at(689)).collect::<Vec<_>>(), [1, 3]);
        assert_eq!(results.recent(at(691)).count(), 0);
    }
}
