//! From a layout and options to a checked schedule.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::{Board, Objective, Plan, Plant, Progress, Schedule, Status, StoppedBy, words};
use flowspin_spin::{Model, Search, Tools};

use crate::{Error, Layout};

words! {
    /// A way to find schedules.
    Engine {
        /// Branch-and-bound in the Spin model checker. It needs Spin and a C compiler.
        Spin = "spin",
        /// The built-in search. It needs no other program.
        Native = "native",
        /// A simulation of decentralised control, with no search. It shows what planning gains.
        Agents = "agents",
    }
}

/// How to solve. Start from [`Options::default`] and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// With none, Spin is used where it can be, and the native engine otherwise.
    pub engine: Option<Engine>,
    pub objective: Objective,
    /// For the whole call, compiling included. The default is 30 seconds.
    pub time_limit: Duration,
    /// The default is half of the machine's memory, and at most 4,096.
    pub memory_limit_mb: u64,
    /// The default is one for each core.
    pub threads: usize,
    pub seed: u64,
    /// For the native engine: stop after about this many nodes. On one thread, such a run repeats exactly.
    pub node_limit: Option<u64>,
    /// A legal schedule to improve on. The result is never worse.
    pub start_from: Option<Schedule>,
    /// For Spin: how time passes in the model.
    pub model: Model,
    /// For Spin: how pan explores the model.
    pub search: Search,
    /// For Spin: the paper's own set-up, as a baseline.
    pub plain: bool,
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
            node_limit: None,
            start_from: None,
            model: Model::default(),
            search: Search::default(),
            plain: false,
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
    let board = Board::new(plant, options.objective, watch);
    let given = prepare(&board, options)?;
    let start = given.as_ref().and_then(|given| Plan::from_moves(plant, &given.moves));
    let (engine, stopped_by) = search(&board, options, start.as_ref())?;
    conclude(&board, engine, stopped_by, given)
}

/// Refuses options that do not fit, and sets the cost to beat. Returns the user's own schedule, checked.
fn prepare(board: &Board, options: &Options) -> Result<Option<Schedule>, Error> {
    let plant = board.plant;
    plant.admits(options.objective).map_err(|fault| Error::usage(fault.message, fault.help))?;
    if let (Some(engine), Some(option)) =
        (options.engine.filter(|&engine| engine != Engine::Spin), options.for_spin_only())
    {
        return Err(Error::usage(
            format!("{option} is for Spin, not for --engine {engine}"),
            "leave out one of the two",
        ));
    }
    if options.node_limit.is_some() && options.engine != Some(Engine::Native) {
        return Err(Error::usage("--node-limit is for the native engine", "add --engine native"));
    }
    let Some(given) = &options.start_from else { return Ok(None) };
    let checked = flowspin_model::schedule::check(&plant.layout, given)
        .and_then(|_| Schedule::checked(&plant.layout, given.moves.clone(), "given", options.objective));
    let help = "mend it, or check that it was made for this layout and these --items";
    let given = checked
        .map_err(|violation| Error::usage(format!("the schedule to start from is illegal: {violation}"), help))?;
    board.must_beat(given.makespan, given.total);
    Ok(Some(given))
}

impl Options {
    /// An option that is set and that only Spin can honour.
    fn for_spin_only(&self) -> Option<&'static str> {
        let options = [
            ("--model", self.model != Model::default()),
            ("--search", self.search != Search::default()),
            ("--plain", self.plain),
            ("--max-depth", self.max_depth.is_some()),
            ("--keep", self.keep.is_some()),
        ];
        options.into_iter().find(|&(_, set)| set).map(|(name, _)| name)
    }
}

fn search(board: &Board, options: &Options, start: Option<&Plan>) -> Result<(Engine, StoppedBy), Error> {
    let (memory_mb, threads, seed) = (options.memory_limit_mb, options.threads.max(1), options.seed);
    if options.engine == Some(Engine::Agents) {
        return Ok((Engine::Agents, flowspin_search::simulate_agents(board)));
    }
    if options.engine.is_none_or(|engine| engine == Engine::Spin) {
        use flowspin_spin::Error::{BeyondLimits, Missing};
        let Options { model, search, plain, max_depth, .. } = *options;
        let settings = flowspin_spin::Settings {
            model,
            search,
            plain,
            max_depth,
            keep: options.keep.clone(),
            memory_mb,
            threads,
            seed,
        };
        match Tools::find().and_then(|tools| flowspin_spin::solve(board, &tools, &settings)) {
            Err(error @ (Missing { .. } | BeyondLimits(_))) if options.engine.is_none() => {
                board.notice(format!("{error}; using the native engine"));
            }
            ended => return Ok((Engine::Spin, ended?)),
        }
    }
    let settings = flowspin_search::Settings {
        memory_mb,
        threads,
        seed,
        node_limit: options.node_limit,
        rules: flowspin_search::Rules::ALL,
        improvers: true,
    };
    Ok((Engine::Native, flowspin_search::solve(board, &settings, start)))
}

/// Checks a plan and makes an unproved schedule of it.
pub(crate) fn schedule_of(plant: &Plant, plan: &Plan, engine: &str, objective: Objective) -> Result<Schedule, Error> {
    let checked = Schedule::checked(&plant.layout, plan.to_moves(plant), engine, objective);
    let mut schedule = checked.map_err(|violation| Error::illegal_result(engine, &violation))?;
    schedule.lower_bound = plant.time(plant.unhindered().key(objective).0);
    Ok(schedule)
}

/// The best schedule of a search that has ended. This is the one place where a schedule is called optimal.
fn conclude(board: &Board, engine: Engine, stopped_by: StoppedBy, given: Option<Schedule>) -> Result<Schedule, Error> {
    let (plant, objective, posted) = (board.plant, board.objective, board.posted());
    let mut schedule = match &posted.best {
        Some(plan) => schedule_of(plant, plan, &engine.to_string(), objective)?,
        None => {
            let serial = schedule_of(plant, &Plan::serial(plant), "serial", objective)?;
            given.filter(|given| given.rank(objective) <= serial.rank(objective)).unwrap_or(serial)
        }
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
