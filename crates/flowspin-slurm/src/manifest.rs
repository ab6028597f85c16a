//! `run.json`: the layout and the options that all tasks of a run share.

use std::time::Duration;

use flowspin_model::{Layout, Objective, Schedule};
use flowspin_solve::sweep::Grid;
use flowspin_solve::{Engine, Error, Model, Options, Search};
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

pub const MANIFEST: &str = "run.json";
/// Rises when an older flowspin would misread the folder.
const VERSION: u32 = 1;

/// What the tasks of a run are.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Work {
    /// Differently seeded searches of one layout.
    Solve { tasks: usize },
    /// One row each.
    Sweep { vary: Vec<String> },
}

impl Work {
    /// What a solve may be split into. Slurm's own limit on jobs is usually far lower.
    pub const TASKS: std::ops::RangeInclusive<u64> = 1..=100_000;

    /// With no number, there are enough tasks for their seeds to matter, and few enough for any queue.
    pub fn solve(tasks: Option<u64>) -> Work {
        const USUAL_TASKS: u64 = 8;
        Work::Solve { tasks: tasks.unwrap_or(USUAL_TASKS) as usize }
    }
}

/// All that decides a run's results. A folder serves only the command with this very manifest.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    version: u32,
    pub work: Work,
    engine: Option<Engine>,
    objective: Objective,
    time_limit: f64,
    pub memory_limit: Option<u64>,
    threads: usize,
    seed: u64,
    node_limit: Option<u64>,
    model: Model,
    search: Search,
    plain: bool,
    max_depth: Option<u64>,
    layout: Box<RawValue>,
    start_from: Option<Box<RawValue>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    replan: Option<Box<RawValue>>,
}

impl Manifest {
    pub fn new(work: Work, layout: &Layout, options: &Options, memory_limit: Option<u64>) -> Manifest {
        let raw_schedule = |schedule| to_raw_value(schedule).expect("a schedule serialises");
        Manifest {
            version: VERSION,
            work,
            engine: options.engine,
            objective: options.objective,
            time_limit: options.time_limit.as_secs_f64(),
            memory_limit,
            threads: options.threads,
            seed: options.seed,
            node_limit: options.node_limit,
            model: options.model,
            search: options.search,
            plain: options.plain,
            max_depth: options.max_depth,
            layout: to_raw_value(layout).expect("a layout serialises"),
            start_from: options.start_from.as_ref().map(raw_schedule),
            replan: options.replan.as_ref().map(raw_schedule),
        }
    }

    /// A text that is no usable manifest gives the reason.
    pub fn parse(text: &str) -> Result<Manifest, String> {
        let manifest: Manifest = serde_json::from_str(text).map_err(|error| error.to_string())?;
        if manifest.version != VERSION {
            return Err(format!("version {} needs a newer flowspin", manifest.version));
        }
        Duration::try_from_secs_f64(manifest.time_limit).map_err(|error| error.to_string())?;
        Ok(manifest)
    }

    pub fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        options.time_limit = Duration::from_secs_f64(self.time_limit);
        options.start_from = self.start_from.as_ref().map(|raw| Schedule::parse(MANIFEST, raw.get())).transpose()?;
        options.replan = self.replan.as_ref().map(|raw| Schedule::parse(MANIFEST, raw.get())).transpose()?;
        options.engine = self.engine;
        options.objective = self.objective;
        options.threads = self.threads;
        options.seed = self.seed;
        options.node_limit = self.node_limit;
        options.model = self.model;
        options.search = self.search;
        options.plain = self.plain;
        options.max_depth = self.max_depth;
        Ok(options)
    }

    pub fn grid(&self) -> Result<Grid, Error> {
        let vary = match &self.work {
            Work::Sweep { vary } => &vary[..],
            Work::Solve { .. } => &[],
        };
        Grid::new(Layout::parse(MANIFEST, self.layout.get())?, vary)
    }
}

/// What two manifests differ in, in the words of the command line.
pub fn differences(ours: &str, theirs: &str) -> Vec<String> {
    let keys = |text| serde_json::from_str::<serde_json::Map<_, _>>(text).unwrap_or_default();
    let ours = keys(ours);
    let theirs = keys(theirs);
    let name = |key: &String| match key.as_str() {
        "work" => "the command, --tasks or --vary".into(),
        "layout" => "the layout or its orders".into(),
        "version" => "the version of flowspin".into(),
        option => format!("--{}", option.replace('_', "-")),
    };
    ours.iter().filter(|&(key, value)| theirs.get(key) != Some(value)).map(|(key, _)| name(key)).collect()
}
