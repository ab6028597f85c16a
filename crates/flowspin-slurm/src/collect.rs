//! Gathers what the tasks have written. Every schedule is checked again here.

use std::path::Path;

use flowspin_model::sweep::Sweep;
use flowspin_model::{Schedule, Status, StoppedBy};
use flowspin_solve::{Answer, Error};

use crate::combine::combine;
use crate::folder::Folder;

pub enum Outcome {
    /// The best schedule of a solve, if any task has found one, or else what the tasks say of there being none.
    Solve(Option<Answer>),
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
        let mut read = |path: &Path, task: usize| {
            let found = folder.read_answer(path, &folder.grid.description(folder.row(task)));
            found.unwrap_or_else(|reason| {
                warnings.push(format!("ignored {reason}"));
                None
            })
        };
        let results: Vec<Option<Answer>> =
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
        let answers: Vec<Answer> = results.into_iter().flatten().chain(unfinished).collect();
        let schedules: Vec<Schedule> = answers.iter().filter_map(Answer::schedule).cloned().collect();
        let best = match combine(&schedules, folder.options.objective, !missing.is_empty(), &mut warnings)? {
            Some(schedule) => Some(Answer::Schedule(Box::new(schedule))),
            None => answers.into_iter().max_by_key(|answer| answer.status() == Status::Infeasible),
        };
        if best.as_ref().is_some_and(|best| best.stopped_by() == StoppedBy::Proof) {
            missing.clear();
        }
        Ok(Findings { outcome: Outcome::Solve(best), missing, warnings })
    }
}
