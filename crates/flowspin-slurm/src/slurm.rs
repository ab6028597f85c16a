//! Slurm's own commands. Each error quotes what they said.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use flowspin_model::Progress;
use flowspin_solve::Error;

use crate::job::{Job, SQUEUE_FORMAT, States};
use crate::memory::ALLOTMENT_VARIABLES;

/// Slurm's default `MaxArraySize`.
const USUAL_ARRAY_SIZE: usize = 1001;
/// Job ids in one call, which keeps an argument well below Linux's 128 kB.
const MOST_IDS: usize = 2000;

pub struct Slurm<'a> {
    report: &'a (dyn Fn(Progress) + Sync),
}

/// What sbatch made of an array.
pub enum Answer {
    Accepted {
        id: u64,
        cluster: Option<String>,
    },
    /// Refused by a limit on queued jobs, so fewer tasks or a later try may pass.
    QueueFull(Error),
}

/// Jobs that one call of squeue or scancel can name.
struct Group<'a> {
    cluster: Option<OsString>,
    jobs: Vec<&'a Job>,
    ids: Vec<String>,
}

fn find(program: &str) -> Result<PathBuf, Error> {
    let help = "run this on a login node of the cluster, perhaps after `module load slurm`; or leave out --slurm";
    which::which(program).map_err(|_| Error::system(format!("Slurm's {program} was not found on PATH"), help))
}

/// Filters would hide our jobs from squeue or shield them from scancel.
/// The allotment of a job that we run in would pass for that of our tasks.
fn is_withheld(variable: &str) -> bool {
    variable.starts_with("SQUEUE_") || variable.starts_with("SCANCEL_") || ALLOTMENT_VARIABLES.contains(&variable)
}

/// Whether sbatch's complaint is about the number of queued jobs: `MaxSubmitJobs`, `GrpSubmitJobs` or `MaxJobCount`.
fn is_queue_full(complaint: &str) -> bool {
    // All accounting limits share one sentence. A line before it may name the limit, as in `AssocMaxSubmitJobLimit`.
    let names_no_limit = !complaint.contains("error: QOS") && !complaint.contains("error: Assoc");
    complaint.contains("SubmitJob")
        || complaint.contains("Resource temporarily unavailable")
        || (complaint.contains("job submit limit") && names_no_limit)
}

fn groups(jobs: &[Job]) -> Vec<Group<'_>> {
    let mut by_cluster: BTreeMap<Option<&String>, Vec<&Job>> = BTreeMap::new();
    for job in jobs {
        by_cluster.entry(job.cluster.as_ref()).or_default().push(job);
    }
    let mut groups = Vec::new();
    for (cluster, jobs) in by_cluster {
        groups.extend(jobs.chunks(MOST_IDS).map(|jobs| Group {
            cluster: cluster.map(|name| format!("--clusters={name}").into()),
            jobs: jobs.to_vec(),
            ids: jobs.iter().map(|job| job.id.to_string()).collect(),
        }));
    }
    groups
}

impl<'a> Slurm<'a> {
    /// Fails unless jobs can be both submitted and followed.
    pub fn find(report: &'a (dyn Fn(Progress) + Sync)) -> Result<Slurm<'a>, Error> {
        for program in ["sbatch", "squeue", "scancel"] {
            find(program)?;
        }
        Ok(Slurm { report })
    }

    fn call(&self, program: &str, arguments: &[OsString], help: &str) -> Result<String, Error> {
        let words =
            arguments.iter().map(|word| shlex::try_quote(&word.to_string_lossy()).unwrap_or_default().into_owned());
        (self.report)(Progress::Command(format!("{program} {}", words.collect::<Vec<_>>().join(" "))));
        let mut command = Command::new(find(program)?);
        // In a group of its own, Ctrl-C cannot stop sbatch between queueing a job and telling us its id.
        command.args(arguments).stdin(Stdio::null()).process_group(0);
        for (name, _) in std::env::vars_os().filter(|(name, _)| is_withheld(&name.to_string_lossy())) {
            command.env_remove(name);
        }
        let output = command.output().map_err(|error| Error::system(format!("cannot run {program}: {error}"), help))?;
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr);
            return Err(Error::system(format!("{program} failed ({}):\n{}", output.status, said.trim()), help));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }

    /// How many tasks one array may span.
    pub fn array_size(&self) -> usize {
        let config = self.call("scontrol", &["show".into(), "config".into()], "").unwrap_or_default();
        let setting = |name: &str| {
            let value = config.split_once(name)?.1.trim_start_matches([' ', '=']);
            value.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
        };
        let indices = setting("MaxArraySize").unwrap_or(USUAL_ARRAY_SIZE);
        let tasks = setting("max_array_tasks").unwrap_or(usize::MAX);
        indices.min(tasks).max(1)
    }

    /// The `arguments` must include `--parsable`.
    pub(crate) fn submit(&self, arguments: &[OsString]) -> Result<Answer, Error> {
        let help = "give a partition, an account or the like with --sbatch-arg, or ask for less; \
                    the same command then submits only what is missing";
        let said = match self.call("sbatch", arguments, help) {
            Err(Error::System { message, .. }) if is_queue_full(&message) => {
                let help = "a limit of the cluster leaves no room for even one task; \
                            ask for less, or repeat the command when some of your other jobs have ended";
                return Ok(Answer::QueueFull(Error::system(message, help)));
            }
            said => said?,
        };
        let mut fields = said.lines().last().unwrap_or_default().trim().split(';');
        let Some(id) = fields.next().and_then(|id| id.parse().ok()) else {
            return Err(Error::system(format!("sbatch gave no job id, but said: {}", said.trim()), help));
        };
        Ok(Answer::Accepted { id, cluster: fields.next().map(String::from) })
    }

    /// The states of the tasks of `jobs`. Slurm forgets a job some minutes after its end.
    pub fn states(&self, jobs: &[Job]) -> Result<States, Error> {
        let mut known = Vec::new();
        for group in groups(jobs) {
            let lines = self.list(&group)?;
            for job in group.jobs {
                if let Some(lines) = lines.get(&job.id) {
                    known.push((job, job.states(lines)));
                }
            }
        }
        known.sort_by_key(|(job, _)| (job.sequence, job.id));
        let mut states = States::new();
        for (task, state) in known.into_iter().flat_map(|(_, states)| states) {
            // An older job that was requeued matters more than a later one that has ended.
            if state.is_active() || !states.get(&task).is_some_and(|older| older.is_active()) {
                states.insert(task, state);
            }
        }
        Ok(states)
    }

    /// squeue's lines, by the id of their array.
    fn list(&self, group: &Group) -> Result<BTreeMap<u64, Vec<String>>, Error> {
        let mut arguments =
            ["--noheader", "--all", "--array", "--states=all", SQUEUE_FORMAT].map(OsString::from).to_vec();
        arguments.push(format!("--jobs={}", group.ids.join(",")).into());
        arguments.extend(group.cluster.clone());
        let help = "the jobs go on; `flowspin collect` gathers their results";
        let listing = match self.call("squeue", &arguments, help) {
            Err(Error::System { message, .. }) if message.contains("Invalid job id") => String::new(),
            listing => listing?,
        };
        let mut lines: BTreeMap<u64, Vec<String>> = BTreeMap::new();
        for line in listing.lines().map(str::trim_start) {
            if let Some(id) = line.split('|').next().and_then(|id| id.parse().ok()) {
                lines.entry(id).or_default().push(line.into());
            }
        }
        Ok(lines)
    }

    /// scancel goes by id alone, so the `jobs` must have been seen in the queue just before.
    pub(crate) fn cancel(&self, jobs: &[Job]) -> Result<(), Error> {
        for group in groups(jobs) {
            let help = format!("cancel them yourself: scancel {}", group.ids.join(" "));
            let mut arguments = vec![OsString::from("--quiet")];
            arguments.extend(group.cluster);
            arguments.extend(group.ids.into_iter().map(OsString::from));
            self.call("scancel", &arguments, &help)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::is_queue_full;

    #[test]
    fn only_a_limit_on_queued_jobs_is_worth_another_try() {
        let policy = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy \
                      (job submit limit, user's size and/or time limits)";
        assert!(is_queue_full(policy));
        for limit in ["AssocMaxSubmitJobLimit", "QOSMaxSubmitJobPerUserLimit", "QOSGrpSubmitJobsLimit"] {
            assert!(is_queue_full(&format!("sbatch: error: {limit}\n{policy}")));
        }
        assert!(!is_queue_full(&format!("sbatch: error: QOSMaxWallDurationPerJobLimit\n{policy}")));
        assert!(!is_queue_full("sbatch: error: invalid partition specified: none"));
    }
}
