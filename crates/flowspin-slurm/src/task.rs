//! What one task does on its node.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use flowspin_model::board::Watch;
use flowspin_model::{Board, Plan, Schedule, Status};

use crate::Folder;
use flowspin_solve::solve::{Company, schedule_of};
use flowspin_solve::{Engine, Error};

/// For a task that was given no memory limit, by the user or by Slurm.
const USUAL_MEMORY_MB: u64 = 2048;

/// A task's dealings with the others while it runs.
#[derive(Default)]
struct Exchange {
    /// The file of its best schedule so far.
    own: Option<PathBuf>,
    /// How many improvements it has seen, and the files that it has read.
    improvements: usize,
    read: HashSet<PathBuf>,
}

impl Exchange {
    /// Shares the task's best schedule if that is news, and takes a better one from the others.
    fn trade(&mut self, folder: &Folder, task: usize, engine: Engine, board: &Board) -> Result<(), Error> {
        let (plant, posted, objective) = (board.plant, board.posted(), board.objective);
        let mut shared = folder.shared();
        shared.retain(|other| folder.row(other.task) == folder.row(task));
        let rank = |key: flowspin_model::Key| (plant.time(key.0), plant.time(key.1));
        let is_news = posted.improvements.len() > self.improvements
            && shared.first().is_none_or(|best| rank(posted.limit) < best.rank);
        if let Some(plan) = posted.best.filter(|_| is_news) {
            let mut schedule = schedule_of(plant, &plan, &engine.to_string(), objective)?;
            (schedule.lower_bound, schedule.improvements) = (plant.time(posted.bound.0), posted.improvements.clone());
            (schedule.stats.seconds, schedule.stats.states) = (board.watch.seconds(), board.states());
            // The new file is there before the old one goes, so a kill at any moment leaves one.
            let _ = self.own.replace(folder.share(task, &schedule)?).map(std::fs::remove_file);
        }
        self.improvements = posted.improvements.len();
        // A baseline must show its own result.
        let listens = !folder.options.plain && engine != Engine::Agents;
        let better = shared
            .iter()
            .filter(|other| listens && other.rank < rank(posted.limit) && self.read.insert(other.path.clone()));
        let mut checked = better.filter_map(|other| folder.read(&other.path, &plant.layout).ok()?);
        if let Some(plan) = checked.find_map(|schedule| Plan::from_moves(plant, &schedule.moves)) {
            board.offer(&plan, None);
        }
        Ok(())
    }
}

/// The memory that Slurm has given this job, less some room for error.
fn allotted_memory(threads: usize) -> Option<u64> {
    let megabytes = |name| std::env::var(name).ok()?.parse::<u64>().ok();
    let allotted =
        megabytes("SLURM_MEM_PER_NODE").or_else(|| Some(megabytes("SLURM_MEM_PER_CPU")? * threads as u64))?;
    // A cluster that does not count memory reports a token amount.
    (allotted >= 64).then(|| (allotted - allotted / 8).min(2 * USUAL_MEMORY_MB))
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
    let (row, verifiers) = (folder.row(task), Some(folder.verifiers()).filter(|verifiers| verifiers.is_dir()));
    let mut options = folder.options.clone();
    options.seed = options.seed.wrapping_add(if folder.is_sweep() { 0 } else { task as u64 });
    options.memory_limit_mb = folder.memory_limit.or(allotted_memory(options.threads)).unwrap_or(USUAL_MEMORY_MB);
    // For a solve, the engine was settled when the verifier was built, or could not be.
    if !folder.is_sweep() && options.engine.is_none() && verifiers.is_none() {
        options = options.natively();
    }
    let (stop, exchange) = (AtomicBool::new(false), Mutex::new(Exchange::default()));
    let visit = |board: &Board, engine: Engine| {
        stop.fetch_or(watch.interrupt.load(Relaxed) || is_needless(), Relaxed);
        if let Err(error) = exchange.lock().expect("trading does not panic").trade(folder, task, engine, board) {
            board.notice(format!("could not share a schedule: {error}"));
        }
    };
    let company = Company { verifiers, visit: Some(&visit) };
    let neighbours = folder.grid.nearest(row, |other| folder.is_sweep() && folder.result(other).exists());
    let read = |other: usize| folder.read(&folder.result(other), &folder.grid.description(other)).ok()?;
    let starts: Vec<Schedule> = neighbours.into_iter().filter_map(read).collect();
    let watch_own = Watch { interrupt: &stop, ..watch };
    let schedule = if folder.is_sweep() {
        flowspin_solve::sweep::solve_row(
            &folder.grid,
            row,
            &options,
            starts.iter().chain(&options.start_from),
            watch_own,
            &company,
        )?
    } else {
        flowspin_solve::solve::run_in(&folder.grid.layout(row)?.plant, &options, watch_own, &company)?
    };
    let is_proved = schedule.status == Status::Optimal;
    if watch.interrupt.load(Relaxed) && !is_proved {
        return Ok(false);
    }
    folder.write(&folder.result(task), schedule.to_json())?;
    if is_proved && !folder.is_sweep() {
        folder.write(&folder.proof_marker(), format!("{task}\n"))?;
    }
    Ok(true)
}
