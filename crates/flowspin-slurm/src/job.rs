//! A submitted job array, and the states of its tasks.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The states of squeue(1) from which a job does not run again by itself.
const ENDED: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

/// What `Job::read_line` reads: array id, index, state, reason, and last the script, which may hold any character.
pub const SQUEUE_FORMAT: &str = "--format=%F|%K|%T|%r|%o";

/// One job array.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub id: u64,
    /// Set if sbatch was told to use another cluster.
    pub cluster: Option<String>,
    /// The task at index 0.
    pub first: usize,
    pub tasks: Vec<usize>,
    /// Its place among the run's arrays. Ids do not tell that, as they start again at some point.
    #[serde(default)]
    pub sequence: usize,
    /// The path of its script. Slurm uses ids again, so only a job with this id and this script is ours.
    #[serde(default)]
    pub script: String,
}

/// What squeue says of one task.
#[derive(Clone, PartialEq)]
pub struct State {
    pub job: u64,
    pub state: String,
    pub reason: String,
}

/// By task, the state of its latest job.
pub type States = BTreeMap<usize, State>;

/// A line of squeue's about one of our arrays.
struct Line {
    /// Tasks that were cancelled before they started may share one line, with no single index.
    task: Option<usize>,
    state: State,
}

impl State {
    pub fn is_active(&self) -> bool {
        !ENDED.contains(&self.state.as_str())
    }
}

impl Job {
    pub fn is_active(&self, states: &States) -> bool {
        self.tasks.iter().filter_map(|task| states.get(task)).any(|state| state.job == self.id && state.is_active())
    }

    /// The states of a job that sbatch has just accepted.
    pub fn pending(&self) -> States {
        let state = State { job: self.id, state: "PENDING".into(), reason: "None".into() };
        self.tasks.iter().map(|&task| (task, state.clone())).collect()
    }

    /// The states of its tasks, from lines in `SQUEUE_FORMAT`.
    pub fn states(&self, lines: &[String]) -> States {
        let mut states = States::new();
        for line in lines.iter().filter_map(|line| self.read_line(line)) {
            if let Some(task) = line.task {
                states.insert(task, line.state);
                continue;
            }
            for &task in &self.tasks {
                states.entry(task).or_insert_with(|| line.state.clone());
            }
        }
        states
    }

    fn read_line(&self, line: &str) -> Option<Line> {
        let [id, index, state, reason, command] = line.splitn(5, '|').collect::<Vec<_>>()[..] else { return None };
        // A line break in the path ends squeue's line. Some versions of Slurm add the script's arguments.
        let arguments = command.strip_prefix(self.script.lines().next()?)?;
        if id.parse() != Ok(self.id) || !(arguments.is_empty() || arguments.starts_with(' ')) {
            return None;
        }
        let task = index.parse::<usize>().ok().map(|index| self.first + index).filter(|task| self.tasks.contains(task));
        Some(Line { task, state: State { job: self.id, state: state.into(), reason: reason.into() } })
    }
}
