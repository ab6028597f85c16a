//! What one task does on its node.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use flowspin_model::board::Watch;
use flowspin_model::{Progress, Schedule, StoppedBy};
use flowspin_solve::sweep::Case;
use flowspin_solve::{Answer, Error, Job};

use crate::exchange::Exchange;
use crate::folder::Folder;
use crate::memory;

/// How often a task trades schedules. Each time costs a listing of a folder on the shared file system.
const TRADING: Duration = Duration::from_millis(500);

/// Runs a job, and calls `visit` before it, now and then during it, and after it.
fn run_visited(job: &Job, mut visit: impl FnMut() + Send) -> Result<Schedule, Error> {
    visit();
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while ended.recv_timeout(TRADING) == Err(RecvTimeoutError::Timeout) {
                visit();
            }
            visit();
        });
        let outcome = job.run();
        drop(running);
        outcome
    })
}

/// Runs a task, and tells whether it ran to its end. Only then does it write a result.
pub fn run_task(folder: &Folder, task: usize, watch: Watch) -> Result<bool, Error> {
    if task >= folder.task_count() {
        return Err(Error::usage(format!("this run has no task {task}"), "tasks are started by the job script"));
    }
    let is_needless = || folder.proof_marker().exists();
    if is_needless() {
        return Ok(true);
    }
    let row = folder.row(task);
    let verifiers = Some(folder.verifiers()).filter(|verifiers| verifiers.is_dir());
    let mut options = folder.options.clone();
    options.seed = options.seed.wrapping_add(if folder.is_sweep() { 0 } else { task as u64 });
    options.memory_limit_mb = memory::task_limit(folder.memory_limit, options.threads);
    if folder.memory_limit.is_some_and(|asked| asked > options.memory_limit_mb) {
        let notice = format!("keeping to {} MB, to stay within what Slurm has allotted", options.memory_limit_mb);
        (watch.report)(Progress::Notice(notice));
    }
    // For a solve, the login node has settled whether Spin runs: if not, it left no verifiers.
    if !folder.is_sweep() && options.engine.is_none() && verifiers.is_none() {
        options = options.natively();
    }
    let stop = AtomicBool::new(false);
    let own_watch = Watch { interrupt: &stop, ..watch };
    let run = |job: Job| {
        let mut exchange = Exchange::new(folder, task);
        run_visited(&job, || {
            stop.fetch_or(watch.interrupt.load(Relaxed) || is_needless(), Relaxed);
            if let Err(error) = exchange.trade(&job) {
                job.board().notice(format!("could not share a schedule: {error}"));
            }
        })
    };
    let outcome = if folder.is_sweep() {
        let neighbours = folder.grid.nearest(row, |other| folder.result(other).exists());
        let read = |other: usize| folder.read(&folder.result(other), &folder.grid.description(other)).ok()?;
        let starts: Vec<Schedule> = neighbours.into_iter().filter_map(read).collect();
        let case = Case::new(&folder.grid, row, &options, starts.iter().chain(&options.start_from))?;
        run(case.job(own_watch)?)
    } else {
        let layout = folder.grid.layout(row)?;
        run(Job::new(&layout.plant, &options, own_watch)?.with_verifiers(verifiers))
    };
    let answer = Answer::of(outcome)?;
    let is_proved = answer.stopped_by() == StoppedBy::Proof;
    if watch.interrupt.load(Relaxed) && !is_proved {
        return Ok(false);
    }
    folder.write(&folder.result(task), answer.to_json())?;
    if is_proved && !folder.is_sweep() {
        folder.write(&folder.proof_marker(), format!("{task}\n"))?;
    }
    Ok(true)
}
