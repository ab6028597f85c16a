//! What a caller may choose about a search.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use flowspin_model::{Objective, Plant, Schedule, words};
use flowspin_spin::{Model, Search};

use crate::error::Error;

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
    /// With none, Spin goes first on a small batch, and the native engine carries on where Spin has no proof.
    pub engine: Option<Engine>,
    /// The default is the makespan. [`Layout::objective`](crate::Layout::objective) gives a layout's own.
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
    /// A plan for an earlier form of the layout. It is repaired as needed, and then improved on.
    pub replan: Option<Schedule>,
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
            replan: None,
            model: Model::default(),
            search: Search::default(),
            plain: false,
            max_depth: None,
            keep: None,
        }
    }
}

impl Options {
    /// What a front end accepts. Larger values are slips, and would overflow sums.
    #[doc(hidden)]
    pub const MEMORY_LIMITS: RangeInclusive<u64> = 1..=(1 << 30) - 1;
    #[doc(hidden)]
    pub const THREADS: RangeInclusive<u64> = 1..=1024;
    #[doc(hidden)]
    pub const DEPTHS: RangeInclusive<u64> = 1..=1_000_000_000;

    /// A time limit, if the number is one. It is cut to a length that can be added to any instant.
    #[doc(hidden)]
    pub fn limit_of(seconds: f64) -> Option<Duration> {
        const TEN_YEARS: f64 = 3.2e8;
        (seconds >= 0.0).then(|| Duration::from_secs_f64(seconds.min(TEN_YEARS)))
    }

    /// Refuses options that do not fit each other or the plant.
    #[doc(hidden)]
    pub fn fit(&self, plant: &Plant) -> Result<(), Error> {
        plant.admits(self.objective).map_err(|fault| Error::usage(fault.message, fault.help))?;
        if let Some(engine) = self.engine.filter(|&engine| engine != Engine::Spin)
            && let Some(option) = self.for_spin_only()
        {
            let message = format!("{option} is for Spin, not for --engine {engine}");
            return Err(Error::usage(message, "leave out one of the two"));
        }
        if self.node_limit.is_some() && self.engine != Some(Engine::Native) {
            return Err(Error::usage("--node-limit is for the native engine", "add --engine native"));
        }
        Ok(())
    }

    /// The agents and the paper's set-up are there to be compared with, so they must show their own results.
    #[doc(hidden)]
    pub fn is_baseline(&self) -> bool {
        self.plain || self.engine == Some(Engine::Agents)
    }

    /// The same search on the native engine.
    #[doc(hidden)]
    pub fn natively(self) -> Options {
        let Options { model, search, plain, max_depth, keep, .. } = Options::default();
        Options { engine: Some(Engine::Native), model, search, plain, max_depth, keep, ..self }
    }

    pub(crate) fn for_spin(&self) -> flowspin_spin::Settings {
        flowspin_spin::Settings {
            model: self.model,
            search: self.search,
            plain: self.plain,
            max_depth: self.max_depth,
            keep: self.keep.clone(),
            memory_mb: self.memory_limit_mb,
            threads: self.threads.max(1),
            seed: self.seed,
        }
    }

    pub(crate) fn for_native(&self) -> flowspin_search::Settings {
        flowspin_search::Settings {
            memory_mb: self.memory_limit_mb,
            threads: self.threads,
            seed: self.seed,
            node_limit: self.node_limit,
            rules: flowspin_search::Rules::ALL,
            improvers: true,
        }
    }

    /// An option that is set and that only Spin can honour.
    pub(crate) fn for_spin_only(&self) -> Option<&'static str> {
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
