//! Tells why a task has no result, from what Slurm and the task last said.

use std::path::Path;

use crate::folder::Folder;
use crate::job::{Job, State, States};

/// How many lines of a log are quoted: enough for an error with its cause and its help.
const QUOTED_LINES: usize = 4;

/// An explanation for each of the `missing` tasks.
pub fn explain_missing(folder: &Folder, missing: &[usize], states: &States) -> Vec<String> {
    let jobs = folder.jobs();
    let explain = |&task: &usize| {
        let cause = match jobs.iter().rfind(|job| job.tasks.contains(&task)) {
            Some(job) => fate(folder, job, task, states.get(&task)),
            None => "it was not submitted".into(),
        };
        format!("{} is missing: {cause}", folder.task_name(task))
    };
    missing.iter().map(explain).collect()
}

fn fate(folder: &Folder, job: &Job, task: usize, state: Option<&State>) -> String {
    let id = format!("{}_{}", job.id, task - job.first);
    let end = match state {
        Some(state) if state.is_active() => return format!("job {id} is {}", state.state),
        Some(state) if state.reason == "None" => format!("ended as {}", state.state),
        Some(state) => format!("ended as {} ({})", state.state, state.reason),
        None => "left no result".into(),
    };
    let slurm_said = last_words(&folder.log(&format!("slurm-{id}.log")));
    let task_said = last_words(&folder.log(&format!("task-{task}.log")));
    format!("job {id} {end}{slurm_said}{task_said}")
}

fn last_words(log: &Path) -> String {
    let bytes = std::fs::read(log).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty() && !is_progress(line)).collect();
    let first_quoted = lines.len().saturating_sub(QUOTED_LINES);
    lines[first_quoted..].iter().map(|line| format!("\n    {line}")).collect()
}

/// A progress line starts with right-aligned seconds to two decimals, such as `  1.25 s  `.
fn is_progress(line: &str) -> bool {
    let Some((seconds, _)) = line.trim_start_matches(' ').split_once(" s  ") else { return false };
    let Some((whole, decimals)) = seconds.split_once('.') else { return false };
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_number(whole) && is_number(decimals) && decimals.len() == 2
}

#[cfg(test)]
mod tests {
    use super::is_progress;

    #[test]
    fn progress_is_known_by_its_start() {
        assert!(is_progress("  0.25 s  makespan 9  total 20  bound 8  gap 11.2%"));
        assert!(is_progress("1234.50 s  no schedule yet  70 states/s"));
        assert!(!is_progress("error: pan died after 0.25 s  at 70 states/s"));
        assert!(!is_progress("  0.5 s  is too short"));
    }
}
