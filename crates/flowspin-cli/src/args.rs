//! The options that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use flowspin_model::{Layout, Objective};
use flowspin_solve::{Engine, Error, Model, Options, Search};

use crate::input::read_schedule;
use crate::layout_args::LayoutArgs;
use crate::words::one_of;

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().ok().and_then(Options::limit_of).ok_or("give a number of seconds, such as 30 or 0.5")
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop after this long, compiling included
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    pub time_limit: Duration,
    /// Keep within this much memory [default: half of the machine's, at most 4096]
    #[arg(long, value_name = "MB", value_parser = value_parser!(u64).range(Options::MEMORY_LIMITS))]
    pub memory_limit: Option<u64>,
    /// Use this many cores [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(Options::THREADS))]
    pub threads: Option<u64>,
}

impl Limits {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.time_limit = self.time_limit;
        options.memory_limit_mb = self.memory_limit.unwrap_or(options.memory_limit_mb);
        options.threads = self.threads.map_or(options.threads, |threads| threads as usize);
        options
    }
}

#[derive(Args)]
pub struct ModelArgs {
    /// What to minimise: the last finish time, the sum of finish times, the weighted lateness, or one and then another
    /// [default: the layout's own, or makespan]
    #[arg(long, value_parser = one_of(Objective::WORDS))]
    pub objective: Option<Objective>,
    /// How time passes: from event to event, or tick by tick
    #[arg(long, default_value = "des", help_heading = "Spin", value_parser = one_of(Model::WORDS))]
    pub model: Model,
    /// Use the paper's own set-up, as a baseline; it can miss the optimum
    #[arg(long, help_heading = "Spin")]
    pub plain: bool,
}

impl ModelArgs {
    pub fn added_to(&self, mut options: Options, layout: &Layout) -> Options {
        options.objective = self.objective.or(layout.objective).unwrap_or_default();
        options.model = self.model;
        options.plain = self.plain;
        options
    }
}

#[derive(Args)]
pub struct SearchArgs {
    /// What searches [default: spin on a small batch, then native unless Spin has a proof]
    #[arg(long, value_parser = one_of(Engine::WORDS))]
    pub engine: Option<Engine>,
    /// Vary the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Stop the native engine after about this many nodes; with --threads 1, the run repeats exactly
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub node_limit: Option<u64>,
    /// A legal schedule to improve on; the result is never worse
    #[arg(long, value_name = "SCHEDULE")]
    pub start_from: Option<PathBuf>,
    /// A plan for an earlier form of the layout: it is repaired as needed, and changed only for the better
    #[arg(long, value_name = "SCHEDULE", conflicts_with = "start_from")]
    pub replan: Option<PathBuf>,
    #[command(flatten)]
    pub model: ModelArgs,
    /// How pan explores the model; bitstate and swarm prove nothing by exhaustion
    #[arg(long, default_value = "dfs", help_heading = "Spin", value_parser = one_of(Search::WORDS))]
    pub search: Search,
    /// Spin's depth limit [default: chosen from the layout, and raised as needed]
    #[arg(short, long, value_name = "N", help_heading = "Spin", value_parser = value_parser!(u64).range(Options::DEPTHS))]
    pub max_depth: Option<u64>,
    /// Keep the model and one trail per improvement in this folder
    #[arg(long, value_name = "DIR", help_heading = "Spin")]
    pub keep: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
}

impl SearchArgs {
    /// The files that an output must not replace.
    pub fn inputs(&self, layout: &LayoutArgs) -> Vec<PathBuf> {
        layout.paths().into_iter().chain(self.start_from.clone()).chain(self.replan.clone()).collect()
    }

    pub fn options(&self, layout: &Layout) -> Result<Options, Error> {
        let mut options = self.model.added_to(self.limits.options(), layout);
        options.engine = self.engine;
        options.start_from = self.start_from.as_deref().map(read_schedule).transpose()?;
        options.replan = self.replan.as_deref().map(read_schedule).transpose()?;
        options.search = self.search;
        options.node_limit = self.node_limit;
        options.seed = self.seed;
        options.max_depth = self.max_depth;
        options.keep = self.keep.clone();
        Ok(options)
    }
}
