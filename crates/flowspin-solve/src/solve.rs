//! From a layout and options to a checked schedule.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::mpsc;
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

/// What a search has when it is one of several on a cluster.
#[derive(Default)]
pub struct Company<'a> {
    /// A folder that [`build_verifiers`] has filled.
    pub verifiers: Option<PathBuf>,
    /// Called before the search, now and then during it, and after it.
    pub visit: Option<&'a Visit<'a>>,
}

type Visit<'a> = dyn Fn(&Board, Engine) + Sync + 'a;

/// How often a search is visited.
const VISITS: Duration = Duration::from_millis(500);

impl Company<'_> {
    fn during<T>(&self, board: &Board, engine: Engine, search: impl FnOnce() -> T) -> T {
        let Some(visit) = self.visit else { return search() };
        visit(board, engine);
        let (running, ended) = mpsc::channel::<()>();
        let outcome = std::thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(VISITS) == Err(mpsc::RecvTimeoutError::Timeout) {
                    visit(board, engine);
                }
            });
            (search(), drop(running)).0
        });
        visit(board, engine);
        outcome
    }
}

pub fn run(plant: &Plant, options: &Options, watch: Watch) -> Result<Schedule, Error> {
    run_in(plant, options, watch, &Company::default())
}

pub fn run_in(plant: &Plant, options: &Options, watch: Watch, company: &Company) -> Result<Schedule, Error> {
    options.fit(plant)?;
    let (board, given) = (Board::new(plant, options.objective, watch), given(plant, options)?);
    given.iter().for_each(|given| board.must_beat(given.makespan, given.total));
    let start = given.as_ref().and_then(|given| Plan::from_moves(plant, &given.moves));
    let (engine, stopped_by) = search(&board, options, start.as_ref(), company)?;
    conclude(&board, engine, stopped_by, given)
}

/// The user's own schedule, checked.
pub fn given(plant: &Plant, options: &Options) -> Result<Option<Schedule>, Error> {
    let Some(given) = &options.start_from else { return Ok(None) };
    let checked = flowspin_model::schedule::check(&plant.layout, given)
        .and_then(|_| Schedule::checked(&plant.layout, given.moves.clone(), "given", options.objective));
    let help = "mend it, or check that it was made for this layout and these --items";
    checked
        .map(Some)
        .map_err(|violation| Error::usage(format!("the schedule to start from is illegal: {violation}"), help))
}

impl Options {
    /// Refuses options that do not fit each other or the plant.
    #[doc(hidden)]
    pub fn fit(&self, plant: &Plant) -> Result<(), Error> {
        plant.admits(self.objective).map_err(|fault| Error::usage(fault.message, fault.help))?;
        if let (Some(engine), Some(option)) =
            (self.engine.filter(|&engine| engine != Engine::Spin), self.for_spin_only())
        {
            return Err(Error::usage(
                format!("{option} is for Spin, not for --engine {engine}"),
                "leave out one of the two",
            ));
        }
        if self.node_limit.is_some() && self.engine != Some(Engine::Native) {
            return Err(Error::usage("--node-limit is for the native engine", "add --engine native"));
        }
        Ok(())
    }

    /// The same search on the native engine.
    #[doc(hidden)]
    pub fn natively(self) -> Options {
        let Options { model, search, plain, max_depth, keep, .. } = Options::default();
        Options { engine: Some(Engine::Native), model, search, plain, max_depth, keep, ..self }
    }

    fn for_spin(&self) -> flowspin_spin::Settings {
        let Options { model, search, plain, max_depth, seed, memory_limit_mb: memory_mb, .. } = *self;
        flowspin_spin::Settings {
            model,
            search,
            plain,
            max_depth,
            keep: self.keep.clone(),
            memory_mb,
            threads: self.threads.max(1),
            seed,
        }
    }

    /// Spin's outcome, or nothing and a notice if Spin cannot run and was not asked for by name.
    fn unless_replaced<T>(&self, outcome: Result<T, flowspin_spin::Error>, watch: Watch) -> Result<Option<T>, Error> {
        use flowspin_spin::Error::{BeyondLimits, Missing};
        match outcome {
            Err(error @ (Missing { .. } | BeyondLimits(_))) if self.engine.is_none() => {
                (watch.report)(Progress::Notice(format!("{error}; using the native engine")));
                Ok(None)
            }
            outcome => Ok(Some(outcome?)),
        }
    }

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

/// Compiles into `folder` what a search with Spin needs, so that it can run where there is no Spin or compiler.
pub fn build_verifiers(plant: &Plant, options: &Options, folder: &Path, watch: Watch) -> Result<(), Error> {
    let build = |tools| flowspin_spin::prebuild(plant, options.objective, &tools, &options.for_spin(), folder, watch);
    options.unless_replaced(Tools::find().and_then(build), watch).map(drop)
}

fn search(
    board: &Board,
    options: &Options,
    start: Option<&Plan>,
    company: &Company,
) -> Result<(Engine, StoppedBy), Error> {
    if options.engine == Some(Engine::Agents) {
        return Ok((Engine::Agents, company.during(board, Engine::Agents, || flowspin_search::simulate_agents(board))));
    }
    if options.engine.is_none_or(|engine| engine == Engine::Spin) {
        let tools = company.verifiers.clone().map_or_else(Tools::find, |folder| Ok(Tools::prebuilt(folder)));
        let solve =
            |tools| company.during(board, Engine::Spin, || flowspin_spin::solve(board, &tools, &options.for_spin()));
        if let Some(stopped_by) = options.unless_replaced(tools.and_then(solve), board.watch)? {
            return Ok((Engine::Spin, stopped_by));
        }
    }
    let Options { memory_limit_mb: memory_mb, threads, seed, node_limit, .. } = *options;
    let settings = flowspin_search::Settings {
        memory_mb,
        threads,
        seed,
        node_limit,
        rules: flowspin_search::Rules::ALL,
        improvers: true,
    };
    Ok((Engine::Native, company.during(board, Engine::Native, || flowspin_search::solve(board, &settings, start))))
}

/// The result of a search that found nothing: the user's own schedule, or else one item at a time.
pub fn fallback(plant: &Plant, objective: Objective, given: Option<Schedule>) -> Result<Schedule, Error> {
    let serial = schedule_of(plant, &Plan::serial(plant), "serial", objective)?;
    Ok(given.filter(|given| given.rank(objective) <= serial.rank(objective)).unwrap_or(serial))
}

/// Checks a plan and makes an unproved schedule of it.
pub fn schedule_of(plant: &Plant, plan: &Plan, engine: &str, objective: Objective) -> Result<Schedule, Error> {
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
        None => fallback(plant, objective, given)?,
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
