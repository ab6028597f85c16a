//! The commands, and the options that several of them share.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, value_parser};

use super::commands;
use super::input::read_schedule;
use flowspin_model::Objective;
use flowspin_solve::{Engine, Error, Model, Options, Search};

/// Finds the fastest way to run a batch through a floor of queues and stations, and proves it.
#[derive(Parser)]
#[command(name = "flowspin", version, max_term_width = 110)]
#[command(after_help = "Examples:
  flowspin example z2 > z2.json
  flowspin solve z2.json --items 4 --output plan.html
  flowspin sweep z2.json --items 4 --vary carriers=1..4

Exit codes: 0 done; 1 the answer is no; 2 bad input; 3 a program failed or a file could not be written;
4 a limit came before a verdict. SPIN and CC choose the programs to use.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON document instead of a summary
    #[arg(long, global = true, display_order = 900)]
    pub json: bool,
    /// Show each outside command as it runs
    #[arg(long, short, global = true, display_order = 901)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the best schedule for a layout
    Solve(commands::solve::Args),
    /// Tell whether a layout is sound, and whether a schedule is legal
    Check(commands::check::Args),
    /// Write an HTML report or a CSV table of a schedule
    Report(commands::report::Args),
    /// Solve a layout with some of its numbers varied
    Sweep(commands::sweep::Args),
    /// Gather the result so far of a run on a Slurm cluster
    Collect(commands::cluster::CollectArgs),
    /// Run one task of such a run
    #[command(hide = true)]
    Task(commands::cluster::TaskArgs),
    /// Compare two schedules, or the results of both engines
    Diff(commands::diff::Args),
    /// Tell whether a layout can jam, under any control
    Verify(commands::verify::Args),
    /// Turn a benchmark file into a layout
    Import(commands::import::Args),
    /// Write a layout's Promela model, its headers and pan.c
    Generate(commands::generate::Args),
    /// Read the schedule in one of Spin's trail files
    Trail(commands::trail::Args),
    /// List the built-in layouts, or print one
    Example(commands::example::Args),
    /// Show which Spin and C compiler were found, and test them
    Doctor,
    /// Print the JSON Schema of a layout, for editors
    Schema,
    /// Print a completion script for a shell
    Completions(commands::shell::CompletionArgs),
    /// Print the manual page
    Man(commands::shell::ManArgs),
}

/// Parses one of an enum's words.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    words: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let value = |text: String| words.iter().find(|(word, _)| *word == text).expect("clap checked the word").1;
    PossibleValuesParser::new(words.iter().map(|&(word, _)| word)).map(value)
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    const TEN_YEARS: f64 = 3.2e8;
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(TEN_YEARS)))
        .ok_or("give a number of seconds, such as 30 or 0.5")
}

#[derive(Args)]
pub struct LayoutArgs {
    /// A layout file, or - for standard input
    pub layout: PathBuf,
    /// Repeat or cut the list of items to this many
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub items: Option<u64>,
    /// Replace the layout's orders with a .csv or .xlsx list: product, count, release
    #[arg(long, value_name = "FILE")]
    pub orders: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop after this long, compiling included
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    pub time_limit: Duration,
    /// Keep within this much memory [default: half of the machine's, at most 4096]
    #[arg(long, value_name = "MB", value_parser = value_parser!(u64).range(1..1 << 30))]
    pub memory_limit: Option<u64>,
    /// Use this many cores [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl Limits {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.time_limit = self.time_limit;
        options.memory_limit_mb = self.memory_limit.unwrap_or(options.memory_limit_mb);
        options.threads = self.threads.map_or(options.threads, usize::from);
        options
    }
}

#[derive(Args)]
pub struct ModelArgs {
    /// What to minimise: the last finish time, the sum of finish times, or one and then the other
    #[arg(long, default_value = "makespan", value_parser = one_of(Objective::WORDS))]
    pub objective: Objective,
    /// How time passes: from event to event, or tick by tick
    #[arg(long, default_value = "des", help_heading = "Spin", value_parser = one_of(Model::WORDS))]
    pub model: Model,
    /// Use the paper's own set-up, as a baseline; it can miss the optimum
    #[arg(long, help_heading = "Spin")]
    pub plain: bool,
}

#[derive(Args)]
pub struct SearchArgs {
    /// What searches [default: spin, or native where Spin cannot run]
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
    #[command(flatten)]
    pub model: ModelArgs,
    /// How pan explores the model; bitstate and swarm prove nothing by exhaustion
    #[arg(long, default_value = "dfs", help_heading = "Spin", value_parser = one_of(Search::WORDS))]
    pub search: Search,
    /// Spin's depth limit [default: chosen from the layout, and raised as needed]
    #[arg(short, long, value_name = "N", help_heading = "Spin", value_parser = value_parser!(u64).range(1..=1_000_000_000))]
    pub max_depth: Option<u64>,
    /// Keep the model and one trail per improvement in this folder
    #[arg(long, value_name = "DIR", help_heading = "Spin")]
    pub keep: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
}

impl SearchArgs {
    /// The files that an output must not replace.
    pub fn inputs<'a>(&'a self, layout: &'a LayoutArgs) -> Vec<&'a PathBuf> {
        layout.paths().into_iter().chain(&self.start_from).collect()
    }

    pub fn options(&self) -> Result<Options, Error> {
        let mut options = self.limits.options();
        options.engine = self.engine;
        options.start_from = self.start_from.as_deref().map(read_schedule).transpose()?;
        options.objective = self.model.objective;
        options.model = self.model.model;
        options.plain = self.model.plain;
        options.search = self.search;
        options.node_limit = self.node_limit;
        options.seed = self.seed;
        options.max_depth = self.max_depth;
        options.keep = self.keep.clone();
        Ok(options)
    }
}
