//! From a layout and options to a checked schedule.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::{Board, Objective, Plan, Plant, Progress, Schedule, Status, StoppedBy, words};
use flowspin_spin::Tools;

use crate::{Error, Layout};

words! {
    /// A way to find schedules.
    Engine {
        /// Branch-and-bound in the Spin model checker. It needs Spin and a C compiler.
        Spin = "spin",
    }
}

/// How to solve. Start from [`Options::default`] and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// With none, Spin is used.
    pub engine: Option<Engine>,
    pub objective: Objective,
    /// For the whole call, compiling included. The default is 30 seconds.
    pub time_limit: Duration,
    /// The default is half of the machine's memory, and at most 4,096.
    pub memory_limit_mb: u64,
    /// The default is one for each core.
    pub threads: usize,
    pub seed: u64,
    /// For Spin: pan's depth limit. With none, it is chosen and raised as needed.
    pub max_depth: Option<u64>,
    /// For Spin: a folder in which to keep the model and its trails.
    pub keep: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        // SAFETY: `sysconf` only reads a setting.
        let bytes = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) as i128 * libc::sysconf(libc::_SC_PAGESIZE) as i128 };
        Options {
            engine: None,
            objective: Objective::default(),
            time_limit: Duration::from_secs(30),
            memory_limit_mb: (bytes >> 21).clamp(256, 4096) as u64,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 0,
            max_depth: None,
            keep: None,
        }
    }
}

/// Finds the best schedule that the limits allow. It has passed [`check`](crate::check).
pub fn solve(layout: &Layout, options: &Options) -> Result<Schedule, Error> {
    solve_with(layout, options, &AtomicBool::new(false), |_| {})
}

/// As [`solve`]. Setting `stop` ends the search with the best schedule so far.
/// `on_progress` is called from the search's threads, and should return quickly.
pub fn solve_with(
    layout: &Layout,
    options: &Options,
    stop: &AtomicBool,
    on_progress: impl Fn(Progress) + Sync,
) -> Result<Schedule, Error> {
    let watch = Watch { started: Instant::now(), limit: options.time_limit, interrupt: stop, report: &on_progress };
    run(&layout.plant, options, watch)
}

pub(crate) fn run(plant: &Plant, options: &Options, watch: Watch) -> Result<Schedule, Error> {
    plant.admits(options.objective).map_err(|fault| Error::usage(fault.message, fault.help))?;
    let board = Board::new(plant, options.objective, watch);
    let settings = flowspin_spin::Settings {
        max_depth: options.max_depth,
        keep: options.keep.clone(),
        memory_mb: options.memory_limit_mb,
        threads: options.threads.max(1),
        seed: options.seed,
    };
    let stopped_by = flowspin_spin::solve(&board, &Tools::find()?, &settings)?;
    conclude(&board, Engine::Spin, stopped_by)
}

/// Checks a plan and makes an unproved schedule of it.
pub(crate) fn schedule_of(plant: &Plant, plan: &Plan, engine: &str, objective: Objective) -> Result<Schedule, Error> {
    let checked = Schedule::checked(&plant.layout, plan.to_moves(plant), engine, objective);
    let mut schedule = checked.map_err(|violation| Error::illegal_result(engine, &violation))?;
    schedule.lower_bound = plant.time(plant.unhindered().key(objective).0);
    Ok(schedule)
}

/// The best schedule of a search that has ended. This is the one place where a schedule is called optimal.
fn conclude(board: &Board, engine: Engine, stopped_by: StoppedBy) -> Result<Schedule, Error> {
    let (plant, objective, posted) = (board.plant, board.objective, board.posted());
    let mut schedule = match &posted.best {
        Some(plan) => schedule_of(plant, plan, &engine.to_string(), objective)?,
        None => schedule_of(plant, &Plan::serial(plant), "serial", objective)?,
    };
    let (bound, rank) = ((plant.time(posted.bound.0), plant.time(posted.bound.1)), schedule.rank(objective));
    if bound > rank {
        let message = format!("the {engine} engine proved a bound of {}, but {} can be reached", bound.0, rank.0);
        return Err(Error::system(message, "this is a fault in flowspin: please report it with the layout"));
    }
    (schedule.status, schedule.stopped_by) =
        if bound == rank { (Status::Optimal, StoppedBy::Proof) } else { (Status::Feasible, stopped_by) };
    schedule.lower_bound = bound.0;
    (schedule.improvements, schedule.bounds) = (posted.improvements, posted.bounds);
    (schedule.stats.seconds, schedule.stats.states) = (board.watch.seconds(), board.states());
    Ok(schedule)
}
