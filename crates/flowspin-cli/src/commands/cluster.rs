//! `--slurm`, `collect`, and the hidden `task` that the job script runs.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use flowspin_slurm::{Findings, Folder, Outcome, Queue, SbatchArgs, Slurm, Work, explain_missing, finish, run_task};
use flowspin_solve::outputs::Outputs;
use flowspin_solve::{Answer, Error, Options};
use serde_json::json;

use crate::args::SearchArgs;
use crate::context::{Context, Exit};
use crate::deliver;
use crate::output::note;
use crate::progress::Display;

/// At most this many missing tasks are explained one by one, so that the result is not lost among them.
const MOST_EXPLAINED: usize = 40;

#[derive(clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct ClusterArgs {
    /// Run as a Slurm job array, through this folder that all nodes see; the limits then apply to each task
    #[arg(long, value_name = "DIR", conflicts_with = "keep")]
    pub slurm: Option<PathBuf>,
    /// Pass an argument to sbatch, such as --partition=short; may be repeated
    #[arg(long, value_name = "ARG", requires = "slurm", allow_hyphen_values = true)]
    sbatch_arg: Vec<OsString>,
    /// Submit and return; `flowspin collect DIR` gathers the results
    #[arg(long, requires = "slurm", conflicts_with = "output")]
    detach: bool,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  flowspin collect runs/week3 --output plan.html")]
pub struct CollectArgs {
    /// The folder that --slurm was given
    dir: PathBuf,
    /// Write the result to an .xlsx, .json, .csv or .html file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub struct TaskArgs {
    dir: PathBuf,
    task: usize,
}

/// A command that is to run on the cluster.
pub struct Submission<'a> {
    pub work: Work,
    pub layout: &'a flowspin_model::Layout,
    pub options: Options,
    pub search: &'a SearchArgs,
    pub output: &'a [PathBuf],
    pub inputs: Vec<PathBuf>,
}

pub fn run(context: &Context, dir: &std::path::Path, args: &ClusterArgs, command: Submission) -> Result<Exit, Error> {
    let display = Display::quiet(context);
    let report = |progress| display.show(progress);
    let slurm = Slurm::find(&report)?;
    let sbatch_args = SbatchArgs::new(&args.sbatch_arg)?;
    // The cores and the memory of the login node say nothing of a task's.
    let limits = &command.search.limits;
    let mut options = command.options;
    options.threads = limits.threads.map_or(1, |threads| threads as usize);
    let folder = Folder::claim(dir, command.work, command.layout, &options, limits.memory_limit)?;
    let outputs = Outputs::new(command.output, &[command.inputs, vec![folder.manifest()]].concat())?;
    let watch = context.watch(Duration::MAX, &report);
    let queue = Queue::submit(&folder, &slurm, &sbatch_args, &context.program, watch)?;
    if args.detach && watch.expired().is_none() {
        return announce(context, &dir.to_string_lossy(), &folder, &queue).map(|()| Exit::Done);
    }
    let (findings, missing) = finish(queue, &options)?;
    present(context, &folder, &findings, missing, &outputs)
}

/// Tells what a detached run has submitted, and how to go on.
fn announce(context: &Context, dir: &str, folder: &Folder, queue: &Queue) -> Result<(), Error> {
    let ids: Vec<u64> = queue.new_jobs().iter().map(|job| job.id).collect();
    let submitted: usize = queue.new_jobs().iter().map(|job| job.tasks.len()).sum();
    let tasks = folder.task_count();
    let left_over = queue.left_over();
    if left_over > 0 {
        note(&format!(
            "The cluster's limit on queued jobs leaves no room for {left_over} of {tasks} tasks. Repeat the command \
             when some have ended, or repeat it without --detach to have them submitted as room comes free."
        ));
    }
    let answer = json!({"dir": dir, "jobs": ids, "submitted": submitted, "tasks": tasks, "left_over": left_over});
    context.answer(&answer, || {
        let dir = shlex::try_quote(dir).unwrap_or_default();
        format!("Submitted {submitted} of {tasks} tasks. Gather the results with: flowspin collect {dir}\n")
    })
}

fn present(
    context: &Context,
    folder: &Folder,
    findings: &Findings,
    missing: Vec<String>,
    outputs: &Outputs,
) -> Result<Exit, Error> {
    findings.warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
    missing.iter().take(MOST_EXPLAINED).for_each(|line| note(line));
    if !missing.is_empty() {
        let count = missing.len();
        let all = folder.task_count();
        note(&format!(
            "{count} of {all} tasks are missing. Repeat the command to submit those that are not in the queue."
        ));
    }
    match &findings.outcome {
        Outcome::Sweep(sweep) => {
            deliver::sweep(context, sweep, outputs).map(|()| if missing.is_empty() { Exit::Done } else { Exit::Failed })
        }
        Outcome::Solve(Some(Answer::Schedule(best))) => {
            deliver::schedule(context, &folder.grid.base, best, outputs).map(|()| Exit::Done)
        }
        Outcome::Solve(Some(Answer::None(found))) => {
            let plant = folder.grid.layout(0)?.plant;
            let mut found = found.clone();
            folder.explain(&plant, &mut found, context.watch(Duration::MAX, &|_| {}))?;
            deliver::answer(context, &plant, &Answer::None(found), outputs)
        }
        Outcome::Solve(None) => Err(folder.no_result()),
    }
}

pub fn collect(context: &Context, args: &CollectArgs) -> Result<Exit, Error> {
    let folder = Folder::open(&args.dir)?;
    let display = Display::quiet(context);
    let outputs = Outputs::new(&args.output, &[folder.manifest()])?;
    let findings = Findings::gather(&folder)?;
    // The files alone give the result. Slurm, if it is at hand, only adds why a task is missing.
    let report = |progress| display.show(progress);
    let ask = || Slurm::find(&report).and_then(|slurm| slurm.states(&folder.jobs())).unwrap_or_default();
    let states = if findings.missing.is_empty() { BTreeMap::new() } else { ask() };
    present(context, &folder, &findings, explain_missing(&folder, &findings.missing, &states), &outputs)
}

pub fn task(context: &Context, args: &TaskArgs) -> Result<Exit, Error> {
    let folder = Folder::open(&args.dir)?;
    let display = Display::new(context, folder.options.objective);
    let report = |progress| display.show(progress);
    let has_ended = run_task(&folder, args.task, context.watch(folder.options.time_limit, &report))?;
    Ok(if has_ended { Exit::Done } else { Exit::Failed })
}
