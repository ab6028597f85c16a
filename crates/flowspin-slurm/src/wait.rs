//! Follows a run until its jobs have left the queue and their results are there.

use std::time::{Duration, Instant};

use flowspin_model::Progress;
use flowspin_solve::Error;

use crate::job::States;
use crate::late_results::LateResults;
use crate::submit::Queue;

/// How often the folder is looked at, which is also how soon Ctrl-C is noticed.
const LOOK: Duration = Duration::from_millis(250);
/// The controller is shared by all users, so it is asked less and less often while nothing changes.
const SHORTEST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A pause is the quiet time so far over this, so that an end is noticed at most a fifth late.
const QUIET_PER_PAUSE: u32 = 5;
/// A new result means that a job is about to end. This gives it the time to.
const PAUSE_AFTER_RESULT: Duration = Duration::from_secs(1);
/// How long a controller may be silent or cancelled jobs may linger: three times Slurm's default `KillWait`.
const PATIENCE: Duration = Duration::from_secs(90);

struct Waiting<'a> {
    queue: Queue<'a>,
    late: LateResults,
    finished: usize,
    /// When the run last moved on.
    changed: Instant,
    /// When the controller last answered.
    heard: Instant,
    next_asking: Instant,
    cancelled: Option<Instant>,
}

/// Waits for the run, and submits its backlog as room comes free. Ctrl-C or a proof cancels its jobs.
/// Returns the tasks' last states.
pub fn wait(queue: Queue) -> Result<States, Error> {
    let now = Instant::now();
    let late = LateResults::default();
    Waiting { queue, late, finished: 0, changed: now, heard: now, next_asking: now, cancelled: None }.run()
}

impl Waiting<'_> {
    fn run(mut self) -> Result<States, Error> {
        loop {
            let is_needless = self.queue.watch.expired().is_some() || self.queue.folder.proof_marker().exists();
            if is_needless && self.cancelled.is_none() {
                self.cancel()?;
            }
            self.look_for_results();
            if Instant::now() >= self.next_asking {
                let pause = (self.changed.elapsed() / QUIET_PER_PAUSE).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
                self.next_asking = Instant::now() + pause;
                match self.ask() {
                    Ok(()) if self.is_over() => return Ok(self.queue.states),
                    Ok(()) => {
                        self.queue.top_up()?;
                        (self.queue.watch.report)(Progress::Notice(self.status_line()));
                    }
                    Err(error) if self.cancelled.is_some() || self.heard.elapsed() > PATIENCE => return Err(error),
                    Err(_) => {}
                }
            }
            std::thread::sleep(LOOK);
        }
    }

    /// Cancels only jobs that were seen to be ours and alive: just now or, if the controller is silent, at the last look.
    fn cancel(&mut self) -> Result<(), Error> {
        let _ = self.ask();
        self.queue.backlog.clear();
        self.queue.slurm.cancel(&self.queue.active_jobs())?;
        let now = Instant::now();
        self.cancelled = Some(now);
        self.changed = now;
        self.next_asking = now;
        Ok(())
    }

    fn look_for_results(&mut self) {
        let finished = self.queue.folder.finished_count();
        if finished != self.finished {
            self.finished = finished;
            self.changed = Instant::now();
            self.next_asking = self.next_asking.min(self.heard + PAUSE_AFTER_RESULT);
        }
    }

    fn ask(&mut self) -> Result<(), Error> {
        let current = self.queue.slurm.states(&self.queue.jobs)?;
        self.heard = Instant::now();
        self.late.observe(&self.queue.states, &current, self.heard);
        // Slurm may forget a job between two looks. How it ended is kept; that it ran is not.
        self.queue.states.retain(|_, state| !state.is_active());
        self.queue.states.extend(current);
        Ok(())
    }

    fn is_over(&self) -> bool {
        if self.cancelled.is_some_and(|since| since.elapsed() > PATIENCE) {
            return true;
        }
        self.queue.active_count() == 0 && self.queue.backlog.is_empty() && !self.expects_a_result()
    }

    fn expects_a_result(&self) -> bool {
        let folder = self.queue.folder;
        let is_hidden = |task| !folder.result(task).exists();
        if self.queue.watch.expired().is_some() {
            false
        } else if self.cancelled.is_some() {
            // After a proof, only the result that holds it matters. It was written before the marker.
            folder.prover().is_some_and(is_hidden)
        } else {
            self.late.recent(Instant::now()).any(is_hidden)
        }
    }

    fn status_line(&self) -> String {
        let folder = self.queue.folder;
        let with_state = |name: &'static str| self.queue.states.values().filter(move |found| found.state == name);
        let mut line = format!(
            "{} of {} tasks done, {} running, {} waiting",
            folder.finished_count(),
            folder.task_count(),
            with_state("RUNNING").count(),
            with_state("PENDING").count()
        );
        if let Some(waiting) = with_state("PENDING").find(|found| found.reason != "None") {
            line += &format!(" ({})", waiting.reason);
        }
        if self.queue.left_over() > 0 {
            line += &format!(", {} to submit when the queue has room", self.queue.left_over());
        }
        if let Some(best) = folder.shared().first().filter(|_| !folder.is_sweep()) {
            line += &format!("; best so far {}", best.rank.0);
        }
        line
    }
}
