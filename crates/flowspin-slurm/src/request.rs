//! The command line of sbatch for one array.

use std::ffi::OsString;
use std::time::Duration;

use crate::folder::Folder;
use crate::memory;
use crate::sbatch_args::SbatchArgs;

/// What a task may need beyond its time limit, to start and to write its result.
const SPARE_TIME: Duration = Duration::from_secs(60);

/// Asks for `tasks`, which lie from `first` on within one array's span. `queued` are the run's arrays in the queue.
pub fn arguments(folder: &Folder, user: &SbatchArgs, first: usize, tasks: &[usize], queued: &[u64]) -> Vec<OsString> {
    // Of two like options the later wins. So the user's override our defaults, but not the array itself.
    let mut words: Vec<OsString> = defaults(folder, user).into_iter().map(OsString::from).collect();
    words.extend(user.words.iter().cloned());
    words.push("--parsable".into());
    let indices: Vec<usize> = tasks.iter().map(|task| task - first).collect();
    let throttle = user.throttle.map(|count| format!("%{count}")).unwrap_or_default();
    words.push(format!("--array={}{throttle}", ranges(&indices)).into());
    // Slurm throttles each array by itself, so the arrays take turns.
    if user.throttle.is_some() && !queued.is_empty() {
        words.push(user.after(queued).into());
    }
    words.push(folder.script().into());
    words.push(folder.path.clone().into());
    words.push(first.to_string().into());
    words
}

fn defaults(folder: &Folder, user: &SbatchArgs) -> Vec<String> {
    let mut words = ["--job-name=flowspin", "--nodes=1", "--ntasks=1", "--open-mode=append"].map(String::from).to_vec();
    let minutes = (folder.options.time_limit + SPARE_TIME).as_secs().div_ceil(60);
    words.push(format!("--time={minutes}"));
    words.push(format!("--cpus-per-task={}", folder.options.threads));
    if let Some(limit) = folder.memory_limit.filter(|_| !user.names_memory) {
        words.push(format!("--mem={}M", memory::request_for(limit)));
    }
    // In a file pattern `%%` is a percent sign. A backslash turns patterns off, and cannot itself be written.
    let output = match folder.log("").to_str() {
        Some(logs) if !logs.contains('\\') => logs.replace('%', "%%") + "slurm-%A_%a.log",
        _ => "/dev/null".into(),
    };
    words.push(format!("--output={output}"));
    words
}

/// Indices for `--array`, with runs written as ranges.
fn ranges(indices: &[usize]) -> String {
    let range =
        |run: &[usize]| if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() };
    indices.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
