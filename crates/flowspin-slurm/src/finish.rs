//! Follows a submitted run to its result.

use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::{NoSchedule, Plant, Status, StoppedBy};
use flowspin_solve::{Answer, Error, Job, Options, lock};

use crate::collect::{Findings, Outcome};
use crate::folder::Folder;
use crate::missing::explain_missing;
use crate::submit::Queue;
use crate::wait::wait;

/// How long the login node may work out why a floor is locked, once a task has proved that.
const EXPLAINING: Duration = Duration::from_secs(5);

/// Waits for the run. Returns what it found, and why tasks are missing. An interrupted solve always has an answer.
pub fn finish(queue: Queue, options: &Options) -> Result<(Findings, Vec<String>), Error> {
    let Queue { folder, watch, .. } = queue;
    let states = wait(queue)?;
    let mut findings = Findings::gather(folder)?;
    if let (Outcome::Solve(best @ None), Some(_)) = (&mut findings.outcome, watch.expired()) {
        let plant = folder.grid.layout(0)?.plant;
        *best = Some(Answer::of(Job::new(&plant, options, watch)?.result(StoppedBy::Interrupt))?);
    }
    let missing = explain_missing(folder, &findings.missing, &states);
    Ok((findings, missing))
}

impl Folder {
    /// Adds who waits for whom to a task's proof that no schedule exists.
    pub fn explain(&self, plant: &Plant, found: &mut NoSchedule, watch: Watch) -> Result<(), Error> {
        if found.status != Status::Infeasible {
            return Ok(());
        }
        let watch = Watch { started: Instant::now(), limit: EXPLAINING, ..watch };
        lock::explain(plant, found, self.options.memory_limit_mb, watch)
    }

    /// The error of a solve with no answer at all.
    pub fn no_result(&self) -> Error {
        Error::system("no task has written a schedule", format!("their logs are in {}", self.log("").display()))
    }
}
