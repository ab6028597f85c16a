//! Slurm's own commands. Each error quotes what they said.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use flowspin_model::Progress;
use flowspin_solve::Error;
use serde::{Deserialize, Serialize};

/// Slurm's default `MaxArraySize`.
const USUAL_ARRAY_SIZE: usize = 1001;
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

/// One job array.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub id: u64,
    /// Set if sbatch was told to use another cluster.
    pub cluster: Option<String>,
    /// The task at index 0.
    pub first: usize,
    pub tasks: Vec<usize>,
}

/// What squeue says of one task.
#[derive(Clone, PartialEq)]
pub struct State {
    pub job: u64,
    pub state: String,
    pub reason: String,
}

impl State {
    pub fn is_active(&self) -> bool {
        !ENDED.contains(&self.state.as_str())
    }
}

pub struct Slurm<'a> {
    report: &'a (dyn Fn(Progress) + Sync),
}

fn find(program: &str) -> Result<PathBuf, Error> {
    let help = "run this on a login node of the cluster, perhaps after `module load slurm`; or leave out --slurm";
    which::which(program).map_err(|_| Error::system(format!("Slurm's {program} was not found on PATH"), help))
}

/// Indices for `--array`, with runs written as ranges.
fn ranges(indices: &[usize]) -> String {
    let range =
        |run: &[usize]| if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() };
    indices.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

impl<'a> Slurm<'a> {
    /// Fails unless jobs can be both submitted and followed.
    pub fn find(report: &'a (dyn Fn(Progress) + Sync)) -> Result<Slurm<'a>, Error> {
        ["sbatch", "squeue", "scancel"]
            .into_iter()
            .try_for_each(|program| find(program).map(drop))
            .map(|()| Slurm { report })
    }

    fn call(&self, program: &str, arguments: &[OsString], help: &str) -> Result<String, Error> {
        let words =
            arguments.iter().map(|word| shlex::try_quote(&word.to_string_lossy()).unwrap_or_default().into_owned());
        (self.report)(Progress::Command(format!("{program} {}", words.collect::<Vec<_>>().join(" "))));
        let mut command = Command::new(find(program)?);
        // In a group of its own, Ctrl-C cannot stop sbatch between queueing a job and telling us its id.
        command.args(arguments).stdin(Stdio::null()).process_group(0);
        // These variables are filters, which would hide our jobs from squeue or shield them from scancel.
        let is_filter = |name: &OsString| {
            ["SQUEUE_", "SCANCEL_"].iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes()))
        };
        for (name, _) in std::env::vars_os().filter(|(name, _)| is_filter(name)) {
            command.env_remove(name);
        }
        for name in crate::memory::ALLOTMENT_VARIABLES {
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
        setting("MaxArraySize").unwrap_or(USUAL_ARRAY_SIZE).min(setting("max_array_tasks").unwrap_or(usize::MAX)).max(1)
    }

    /// Submits `tasks`, which lie from `first` on within one array's span. The script gets `first` as its last argument.
    pub fn submit(
        &self,
        options: &[OsString],
        script: &[OsString],
        first: usize,
        tasks: &[usize],
    ) -> Result<Job, Error> {
        let indices: Vec<usize> = tasks.iter().map(|task| task - first).collect();
        let own = ["--parsable".into(), format!("--array={}", ranges(&indices)).into()];
        let help = "give a partition, an account or the like with --sbatch-arg, or ask for less; \
                    the same command then submits only what is missing";
        let said = self.call("sbatch", &[options, &own, script, &[first.to_string().into()]].concat(), help)?;
        let last = said.lines().last().unwrap_or_default().trim();
        let (id, cluster) = last.split_once(';').map_or((last, None), |(id, cluster)| (id, Some(cluster.to_string())));
        let id =
            id.parse().map_err(|_| Error::system(format!("sbatch gave no job id, but said: {}", said.trim()), help))?;
        Ok(Job { id, cluster, first, tasks: tasks.to_vec() })
    }

    /// For each cluster, the argument that names it, if any, and the ids of its jobs.
    fn by_cluster(jobs: &[Job]) -> BTreeMap<Option<OsString>, Vec<String>> {
        let mut ids: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for job in jobs {
            ids.entry(job.cluster.as_ref().map(|name| format!("--clusters={name}").into()))
                .or_default()
                .push(job.id.to_string());
        }
        ids
    }

    /// By task, the state of its latest job. Slurm forgets a job some minutes after its end.
    pub fn states(&self, jobs: &[Job]) -> Result<BTreeMap<usize, State>, Error> {
        let mut states: BTreeMap<usize, State> = BTreeMap::new();
        for (cluster, ids) in Slurm::by_cluster(jobs) {
            let fixed = ["--noheader", "--all", "--array", "--states=all", "--format=%F|%K|%T|%r"].map(OsString::from);
            let arguments: Vec<OsString> =
                fixed.into_iter().chain([format!("--jobs={}", ids.join(",")).into()]).chain(cluster).collect();
            let listing =
                match self.call("squeue", &arguments, "the jobs go on; `flowspin collect` gathers their results") {
                    Err(Error::System { message, .. }) if message.contains("Invalid job id") => String::new(),
                    listing => listing?,
                };
            for line in listing.lines() {
                let [id, index, state, reason] = line.trim().splitn(4, '|').collect::<Vec<_>>()[..] else { continue };
                let Some(job) = jobs.iter().find(|job| id.parse() == Ok(job.id)) else { continue };
                let found = State { job: job.id, state: state.into(), reason: reason.into() };
                // Tasks that were cancelled before they started may share one line, with no single index.
                let single =
                    index.parse::<usize>().ok().map(|index| job.first + index).filter(|task| job.tasks.contains(task));
                for task in single.map_or(job.tasks.clone(), |task| vec![task]) {
                    if states
                        .get(&task)
                        .is_none_or(|known| known.job < job.id || (known.job == job.id && single.is_some()))
                    {
                        states.insert(task, found.clone());
                    }
                }
            }
        }
        Ok(states)
    }

    pub fn cancel(&self, jobs: &[Job]) -> Result<(), Error> {
        for (cluster, ids) in Slurm::by_cluster(jobs) {
            let help = format!("cancel them yourself: scancel {}", ids.join(" "));
            let arguments: Vec<OsString> =
                ["--quiet".into()].into_iter().chain(cluster).chain(ids.into_iter().map(OsString::from)).collect();
            self.call("scancel", &arguments, &help)?;
        }
        Ok(())
    }
}
