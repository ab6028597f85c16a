//! The folder of a run. Every file in it has one writer and appears whole, by a rename, so nothing needs a lock.

use std::fs;
use std::path::{Path, PathBuf};

use flowspin_model::{NoSchedule, Schedule, Status, StoppedBy, Time, write_atomically};
use flowspin_solve::sweep::Grid;
use flowspin_solve::{Answer, Error, Options};

use crate::job::Job;
use crate::manifest::{MANIFEST, Manifest, Work, differences};

const PARTS: [&str; 4] = ["results", "best", "jobs", "logs"];

pub struct Folder {
    pub path: PathBuf,
    pub work: Work,
    /// A solve is a grid of one row.
    pub grid: Grid,
    pub options: Options,
    /// With none, a task keeps within what Slurm has given it.
    pub memory_limit: Option<u64>,
}

/// A schedule that a task has shared while it ran. Its file's name tells its cost, so that few need to be read.
pub struct Shared {
    pub path: PathBuf,
    pub task: usize,
    pub rank: (Time, Time),
}

pub fn io_error(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |error| {
        Error::system(format!("cannot use {}: {error}", path.display()), "check its permissions and the free space")
    }
}

impl Folder {
    /// Makes the folder of a new run, or opens that of the same run.
    pub fn claim(
        path: &Path,
        work: Work,
        layout: &flowspin_model::Layout,
        options: &Options,
        memory_limit: Option<u64>,
    ) -> Result<Folder, Error> {
        let text = flowspin_model::to_lines(&Manifest::new(work, layout, options, memory_limit));
        let manifest = path.join(MANIFEST);
        let help = "name a new folder; to finish the run in this one, repeat its command";
        fs::create_dir_all(path).map_err(io_error(path))?;
        match fs::read_to_string(&manifest) {
            Ok(existing) if existing == text => {}
            Ok(existing) => {
                let differences = differences(&text, &existing).join("; ");
                return Err(Error::usage(
                    format!("{} belongs to another run, which differs in: {differences}", path.display()),
                    help,
                ));
            }
            Err(_) if fs::read_dir(path).map_err(io_error(path))?.next().is_some() => {
                return Err(Error::usage(
                    format!("{} is not empty, and holds no run of flowspin's", path.display()),
                    "name a new or empty folder",
                ));
            }
            Err(_) => write_atomically(&manifest, text.as_bytes()).map_err(io_error(&manifest))?,
        }
        PARTS.iter().try_for_each(|part| fs::create_dir_all(path.join(part))).map_err(io_error(path))?;
        Folder::open(path)
    }

    pub fn open(path: &Path) -> Result<Folder, Error> {
        let unusable = |cause: &dyn std::fmt::Display| {
            Error::usage(
                format!("{} holds no run of flowspin's: {MANIFEST}: {cause}", path.display()),
                "name the folder that --slurm was given",
            )
        };
        let text = fs::read_to_string(path.join(MANIFEST)).map_err(|error| unusable(&error))?;
        let manifest = Manifest::parse(&text).map_err(|reason| unusable(&reason))?;
        Ok(Folder {
            path: fs::canonicalize(path).map_err(io_error(path))?,
            options: manifest.options()?,
            grid: manifest.grid()?,
            work: manifest.work,
            memory_limit: manifest.memory_limit,
        })
    }

    pub fn manifest(&self) -> PathBuf {
        self.path.join(MANIFEST)
    }

    /// Tasks count from 0.
    pub fn task_count(&self) -> usize {
        if let Work::Solve { tasks } = self.work { tasks } else { self.grid.row_count() }
    }

    pub fn is_sweep(&self) -> bool {
        matches!(self.work, Work::Sweep { .. })
    }

    /// The row of the grid that a task solves.
    pub fn row(&self, task: usize) -> usize {
        if self.is_sweep() { task } else { 0 }
    }

    pub fn task_name(&self, task: usize) -> String {
        let values = self.is_sweep().then(|| format!(" ({})", self.grid.values(task)));
        flowspin_model::fault::printable(&format!("task {task}{}", values.unwrap_or_default()))
    }

    /// The copy of flowspin that the nodes run.
    pub fn program(&self) -> PathBuf {
        self.path.join("flowspin")
    }

    pub fn script(&self) -> PathBuf {
        self.path.join("job.sh")
    }

    /// The task that has a proof, if one is marked.
    pub fn prover(&self) -> Option<usize> {
        fs::read_to_string(self.proof_marker()).ok()?.trim().parse().ok()
    }

    /// Where the verifiers of a solve lie, built once.
    pub fn verifiers(&self) -> PathBuf {
        self.path.join("verifiers")
    }

    /// Exists once a task of a solve has a proof.
    pub fn proof_marker(&self) -> PathBuf {
        self.path.join("proved")
    }

    /// The schedule of a task that ran to its end.
    pub fn result(&self, task: usize) -> PathBuf {
        self.path.join("results").join(format!("{task}.json"))
    }

    pub fn log(&self, name: &str) -> PathBuf {
        self.path.join("logs").join(name)
    }

    pub fn write(&self, path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
        write_atomically(path, content.as_ref()).map_err(io_error(path))
    }

    /// The JSON files of a part, each with its name less the ending.
    fn list(&self, part: &str) -> impl Iterator<Item = (String, PathBuf)> {
        let named =
            |entry: fs::DirEntry| Some((entry.file_name().to_str()?.strip_suffix(".json")?.to_string(), entry.path()));
        fs::read_dir(self.path.join(part)).into_iter().flatten().flatten().filter_map(named)
    }

    pub fn finished_count(&self) -> usize {
        self.list("results").count()
    }

    pub fn share(&self, task: usize, schedule: &Schedule) -> Result<PathBuf, Error> {
        let (first, second) = schedule.rank(self.options.objective);
        let path = self.path.join("best").join(format!("{first}_{second}_{task}.json"));
        self.write(&path, schedule.to_json()).map(|()| path)
    }

    /// The best comes first.
    pub fn shared(&self) -> Vec<Shared> {
        let parse = |(name, path): (String, PathBuf)| {
            let [first, second, task] = name.split('_').collect::<Vec<_>>()[..] else { return None };
            Some(Shared { path, task: task.parse().ok()?, rank: (first.parse().ok()?, second.parse().ok()?) })
        };
        let mut shared: Vec<Shared> = self.list("best").filter_map(parse).collect();
        shared.sort_by_key(|shared| (shared.rank, shared.task));
        shared
    }

    /// A task's schedule, if the file is there and passes the checker. A file that does not gives the reason.
    pub fn read(&self, path: &Path, layout: &flowspin_model::Layout) -> Result<Option<Schedule>, String> {
        let text = match fs::read_to_string(path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            text => text.map_err(|error| format!("{}: {error}", path.display()))?,
        };
        let schedule = Schedule::parse(&path.display().to_string(), &text).map_err(|error| error.to_string())?;
        let mut checked =
            flowspin_model::schedule::check(layout, &schedule).map(drop).map_err(|violation| violation.to_string());
        if schedule.objective != self.options.objective || schedule.items.is_empty() {
            checked = Err("it was not made by this run".into());
        }
        checked.map(|()| Some(schedule)).map_err(|reason| format!("{}: {reason}", path.display()))
    }

    /// As [`Self::read`], but on a running floor a task may also have ended with no schedule.
    /// Of that, only the verdict is read.
    pub fn read_answer(&self, path: &Path, layout: &flowspin_model::Layout) -> Result<Option<Answer>, String> {
        #[derive(serde::Deserialize)]
        struct Verdict {
            engine: String,
            status: Status,
            stopped_by: StoppedBy,
        }
        let verdict = || serde_json::from_slice::<Verdict>(&fs::read(path).ok()?).ok();
        let found = (!layout.floor_items().is_empty()).then(verdict).flatten().and_then(|verdict| {
            let found = NoSchedule::new(&layout.name, &verdict.engine, self.options.objective, verdict.stopped_by);
            (found.status == verdict.status).then_some(found)
        });
        match found {
            Some(found) => Ok(Some(Answer::None(Box::new(found)))),
            None => Ok(self.read(path, layout)?.map(|schedule| Answer::Schedule(Box::new(schedule)))),
        }
    }

    pub fn record(&self, job: &Job) -> Result<(), Error> {
        self.write(&self.path.join("jobs").join(format!("{}.json", job.id)), flowspin_model::to_lines(job))
    }

    /// The job arrays that were submitted for this run, oldest first.
    pub fn jobs(&self) -> Vec<Job> {
        let read = |(_, path): (String, PathBuf)| serde_json::from_slice::<Job>(&fs::read(path).ok()?).ok();
        let mut jobs: Vec<Job> = self.list("jobs").filter_map(read).collect();
        // A record may name no script. Its job ran the one in this folder.
        for job in jobs.iter_mut().filter(|job| job.script.is_empty()) {
            job.script = self.script().to_string_lossy().into();
        }
        jobs.sort_by_key(|job| (job.sequence, job.id));
        jobs
    }
}
