//! Submits the tasks that a run still lacks, and waits for them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, Instant};

use flowspin_model::Progress;
use flowspin_model::board::Watch;
use flowspin_solve::Error;

use crate::folder::io_error;
use crate::slurm::{Job, State};
use crate::{Findings, Folder, Slurm};

/// What a task may need beyond its time limit, to start and to write its result.
const SPARE_TIME: Duration = Duration::from_secs(60);
/// How often the folder is looked at. The controller is shared by all users, so it is asked less and less often.
const LOOK: Duration = Duration::from_millis(250);
const RAREST_ASKING: Duration = Duration::from_secs(30);
/// How long a controller may be silent, cancelled jobs may linger, or a network file system may hide a new file.
const PATIENCE: Duration = Duration::from_secs(90);

/// The arguments for sbatch. The user's `extra` ones follow ours, and so win.
fn arguments(folder: &Folder, extra: &[OsString]) -> Vec<OsString> {
    let minutes = (folder.options.time_limit + SPARE_TIME).as_secs().div_ceil(60);
    let mut words: Vec<OsString> =
        ["--job-name=flowspin", "--nodes=1", "--ntasks=1", "--open-mode=append"].map(OsString::from).into();
    words.extend([format!("--time={minutes}").into(), format!("--cpus-per-task={}", folder.options.threads).into()]);
    words.extend(folder.memory_limit.map(|limit| format!("--mem={}M", crate::memory::request_for(limit)).into()));
    // In a file pattern `%%` is a percent sign. A backslash turns patterns off, and cannot itself be written.
    let logs = folder.log("").to_str().filter(|logs| !logs.contains('\\')).map(|logs| logs.replace('%', "%%"));
    words.push(format!("--output={}", logs.map_or("/dev/null".into(), |logs| logs + "slurm-%A_%a.log")).into());
    words.extend(extra.iter().cloned());
    words
}

/// Puts into the folder what the nodes need: this program, the job script and, for a solve, the verifier.
fn equip(folder: &Folder, watch: Watch) -> Result<(), Error> {
    let (program, copy) = (std::env::current_exe().map_err(io_error(&folder.path))?, folder.path.join("flowspin"));
    folder.write(&copy, fs::read(&program).map_err(io_error(&program))?)?;
    fs::set_permissions(&copy, PermissionsExt::from_mode(0o755)).map_err(io_error(&copy))?;
    folder.write(&folder.path.join("job.sh"), include_str!("../templates/job.sh"))?;
    if !folder.is_sweep() {
        flowspin_solve::build_verifiers(&folder.grid.layout(0)?.plant, &folder.options, &folder.verifiers(), watch)?;
    }
    Ok(())
}

/// Submits each task that has no result and is not in the queue. Returns the new jobs.
pub fn submit(folder: &Folder, slurm: &Slurm, extra: &[OsString], watch: Watch) -> Result<Vec<Job>, Error> {
    // The queue is read first: a task that ends between the two looks then has its result seen.
    let states = slurm.states(&folder.jobs())?;
    let mut missing = Findings::gather(folder)?.missing;
    missing.retain(|task| !states.get(task).is_some_and(State::is_active));
    if missing.is_empty() {
        return Ok(Vec::new());
    }
    // What is left of these did not pass the collector.
    for stale in missing.iter().map(|&task| folder.result(task)).chain([folder.proof_marker()]) {
        let _ = fs::remove_file(stale);
    }
    equip(folder, watch).or_else(|error| if watch.expired().is_some() { Ok(()) } else { Err(error) })?;
    let (size, options, mut jobs) = (slurm.array_size(), arguments(folder, extra), Vec::new());
    let script = [folder.path.join("job.sh").into(), folder.path.clone().into()];
    for tasks in missing.chunk_by(|a, b| a / size == b / size).take_while(|_| watch.expired().is_none()) {
        let job = slurm.submit(&options, &script, tasks[0] / size * size, tasks)?;
        folder.record(&job).inspect_err(|_| drop(slurm.cancel(std::slice::from_ref(&job))))?;
        (watch.report)(Progress::Notice(format!(
            "submitted job {}, with {} of {} tasks",
            job.id,
            tasks.len(),
            folder.task_count()
        )));
        jobs.push(job);
    }
    Ok(jobs)
}

fn status_line(folder: &Folder, states: &BTreeMap<usize, State>) -> String {
    let count = |state: &str| states.values().filter(|found| found.state == state).count();
    let reason = states.values().find(|found| found.state == "PENDING" && found.reason != "None");
    let best =
        folder.shared().first().filter(|_| !folder.is_sweep()).map(|best| format!("; best so far {}", best.rank.0));
    format!(
        "{} of {} tasks done, {} running, {} waiting{}{}",
        folder.finished_count(),
        folder.task_count(),
        count("RUNNING"),
        count("PENDING"),
        reason.map(|found| format!(" ({})", found.reason)).unwrap_or_default(),
        best.unwrap_or_default()
    )
}

/// Waits until none of the run's jobs is in the queue. Ctrl-C or a proof cancels them. Returns their last states.
pub fn wait(folder: &Folder, slurm: &Slurm, watch: Watch) -> Result<BTreeMap<usize, State>, Error> {
    let (jobs, mut states) = (folder.jobs(), BTreeMap::new());
    let (mut heard, mut next_asking, mut cancelled) = (Instant::now(), Instant::now(), None::<Instant>);
    let (mut finished, mut changed) = (0, Instant::now());
    loop {
        if cancelled.is_none() && (watch.expired().is_some() || folder.proof_marker().exists()) {
            // Ids are used again in time, so only jobs that are known to be ours and alive are cancelled.
            let now = slurm.states(&jobs).ok();
            let is_alive = |job: &&Job| {
                now.as_ref().is_none_or(|now| now.values().any(|state| state.job == job.id && state.is_active()))
            };
            slurm.cancel(&jobs.iter().filter(is_alive).cloned().collect::<Vec<_>>())?;
            (cancelled, changed, next_asking) = (Some(Instant::now()), Instant::now(), Instant::now());
        }
        if std::mem::replace(&mut finished, folder.finished_count()) != finished {
            (changed, next_asking) = (Instant::now(), next_asking.min(heard + 4 * LOOK));
        }
        if Instant::now() >= next_asking {
            next_asking = Instant::now() + (changed.elapsed() / 5).clamp(2 * LOOK, RAREST_ASKING);
            match slurm.states(&jobs) {
                Ok(now) => {
                    // Slurm may forget a job between two looks. How it ended is kept; that it ran is not.
                    states.retain(|_, state: &mut State| !state.is_active());
                    states.extend(now);
                    heard = Instant::now();
                }
                Err(error) if cancelled.is_some() || heard.elapsed() > PATIENCE => return Err(error),
                Err(_) => continue,
            }
            let is_hidden =
                |(&task, state): (&usize, &State)| state.state == "COMPLETED" && !folder.result(task).exists();
            let may_yet_appear = cancelled.is_none() && changed.elapsed() < PATIENCE && states.iter().any(is_hidden);
            if !(may_yet_appear || states.values().any(State::is_active))
                || cancelled.is_some_and(|since| since.elapsed() > PATIENCE)
            {
                return Ok(states);
            }
            (watch.report)(Progress::Notice(status_line(folder, &states)));
        }
        std::thread::sleep(LOOK);
    }
}
