//! Gathers what the tasks have written. Every schedule is checked again here.

use std::collections::BTreeMap;

use flowspin_model::sweep::Sweep;
use flowspin_model::{Objective, Schedule, Status, StoppedBy};
use flowspin_solve::Error;

use crate::Folder;
use crate::slurm::State;

pub enum Outcome {
    /// The best schedule of a solve, if any task has found one.
    Solve(Option<Box<Schedule>>),
    /// The rows that are there.
    Sweep(Sweep),
}

pub struct Findings {
    pub outcome: Outcome,
    /// The tasks with no sound result. After a proof, none is missed.
    pub missing: Vec<usize>,
    /// Files that were set aside, and why.
    pub warnings: Vec<String>,
}

impl Findings {
    pub fn gather(folder: &Folder) -> Result<Findings, Error> {
        let mut warnings = Vec::new();
        let mut read = |path: &std::path::Path, task: usize| {
            let found = folder.read(path, &folder.grid.description(folder.row(task)));
            found.unwrap_or_else(|reason| (None, warnings.push(format!("ignored {reason}"))).0)
        };
        let results: Vec<Option<Schedule>> =
            (0..folder.task_count()).map(|task| read(&folder.result(task), task)).collect();
        let mut missing: Vec<usize> = (0..results.len()).filter(|&task| results[task].is_none()).collect();
        if folder.is_sweep() {
            return Ok(Findings {
                outcome: Outcome::Sweep(folder.grid.table(folder.options.objective, &results)),
                missing,
                warnings,
            });
        }
        // What a task shared counts even if it was killed later.
        let shared = folder.shared();
        let unfinished = shared
            .iter()
            .filter(|shared| missing.contains(&shared.task))
            .filter_map(|shared| read(&shared.path, shared.task));
        let schedules: Vec<Schedule> = results.into_iter().flatten().chain(unfinished).collect();
        let best = combine(&schedules, folder.options.objective, !missing.is_empty(), &mut warnings);
        if best.as_ref().is_some_and(|best| best.status == Status::Optimal) {
            missing.clear();
        }
        Ok(Findings { outcome: Outcome::Solve(best.map(Box::new)), missing, warnings })
    }

    /// A line for each missing task, with what Slurm and the task last said of it.
    pub fn explain_missing(&self, folder: &Folder, states: &BTreeMap<usize, State>) -> Vec<String> {
        let jobs = folder.jobs();
        let last_words = |name: String| {
            let log = String::from_utf8_lossy(&std::fs::read(folder.log(&name)).unwrap_or_default()).into_owned();
            let lines: Vec<&str> =
                log.lines().filter(|line| !line.trim().is_empty() && !line.ends_with("states/s")).collect();
            lines[lines.len().saturating_sub(4)..].iter().map(|line| format!("\n    {line}")).collect::<String>()
        };
        let explain = |&task: &usize| {
            let name = folder.task_name(task);
            let Some(job) = jobs.iter().rfind(|job| job.tasks.contains(&task)) else {
                return format!("{name} is missing: it was not submitted");
            };
            let id = format!("{}_{}", job.id, task - job.first);
            match states.get(&task) {
                Some(state) if state.is_active() => format!("{name} is missing: job {id} is {}", state.state),
                state => {
                    let reason = |state: &State| {
                        if state.reason == "None" { String::new() } else { format!(" ({})", state.reason) }
                    };
                    let fate = state
                        .map_or("left no result".into(), |state| format!("ended as {}{}", state.state, reason(state)));
                    format!(
                        "{name} is missing: job {id} {fate}{}{}",
                        last_words(format!("slurm-{id}.log")),
                        last_words(format!("task-{task}.log"))
                    )
                }
            }
        };
        self.missing.iter().map(explain).collect()
    }
}

/// The best of some checked schedules of one layout, with the best of their claims.
/// Each task's bound holds for the whole layout, so the highest does. A claim that a schedule refutes counts for nothing.
fn combine(
    schedules: &[Schedule],
    objective: Objective,
    is_partial: bool,
    warnings: &mut Vec<String>,
) -> Option<Schedule> {
    let is_optimal = |schedule: &Schedule| schedule.status == Status::Optimal;
    let mut best = schedules
        .iter()
        .min_by_key(|schedule| (schedule.rank(objective), !is_optimal(schedule), schedule.engine == "serial"))?
        .clone();
    let is_refuted = |other: &&Schedule| {
        other.lower_bound > best.value() || (is_optimal(other) && other.rank(objective) > best.rank(objective))
    };
    let (refuted, sound): (Vec<&Schedule>, Vec<&Schedule>) = schedules.iter().partition(is_refuted);
    let warning = |other: &&Schedule| {
        format!("ignored a task's proof or bound of {}, since another task has beaten it", other.lower_bound)
    };
    warnings.extend(refuted.iter().map(warning));
    best.lower_bound = sound.iter().map(|other| other.lower_bound).max()?;
    // A bound on the makespan says nothing of the total that breaks its ties.
    if is_optimal(&best) || (best.lower_bound == best.value() && objective != Objective::MakespanThenTotal) {
        (best.status, best.stopped_by) = (Status::Optimal, StoppedBy::Proof);
    } else if is_partial {
        best.stopped_by = StoppedBy::Interrupt;
    }
    best.stats.states = schedules.iter().fold(0, |sum, other| other.stats.states.saturating_add(sum));
    best.stats.seconds = schedules.iter().map(|other| other.stats.seconds).fold(0.0, f64::max);
    Some(best)
}
