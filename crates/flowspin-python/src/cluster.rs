//! A solve or a sweep as a Slurm job array.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use flowspin_model::{Layout, Progress};
use flowspin_slurm::{Folder, Outcome, Program, Queue, SbatchArgs, Slurm, Work, finish};
use flowspin_solve::Error;
use pyo3::prelude::*;

use crate::keywords::Keywords;
use crate::options::Limits;
use crate::worker::Line;

pub struct Cluster {
    dir: PathBuf,
    sbatch_args: Vec<OsString>,
    program: Program,
}

impl Cluster {
    /// Nothing if the search is to run here.
    pub fn asked_for(py: Python, keywords: &mut Keywords, limits: &Limits) -> PyResult<Option<Cluster>> {
        let sbatch_args = keywords.list("sbatch_arg", |text| Ok(text.into()));
        let Some(dir) = keywords.path("slurm") else {
            if !sbatch_args.is_empty() {
                keywords.refuse("--sbatch-arg is for a cluster", "name a shared folder in --slurm");
            }
            return Ok(None);
        };
        if limits.options.keep.is_some() {
            keywords.refuse("--keep does not go with --slurm", "leave out one of the two");
        }
        let interpreter = py.import("sys")?.getattr("executable")?.extract()?;
        Ok(Some(Cluster { dir, sbatch_args, program: Program::InPython(interpreter) }))
    }

    /// Submits the tasks and waits for them. A notice tells of each that is missing.
    pub fn run(&self, work: Work, layout: &Layout, limits: &Limits, line: &Line) -> Result<(Folder, Outcome), Error> {
        // While the run is followed, its notices only count its tasks, and are no warnings.
        let is_waiting = AtomicBool::new(false);
        let report = |progress| match progress {
            Progress::Notice(text) if is_waiting.load(Relaxed) => line.tell("status", text),
            other => line.report(other),
        };
        let slurm = Slurm::find(&report)?;
        let sbatch_args = SbatchArgs::new(&self.sbatch_args)?;
        // The cores of the login node say nothing of a task's.
        let mut options = limits.options.clone();
        options.threads = limits.threads.unwrap_or(1);
        let folder = Folder::claim(&self.dir, work, layout, &options, limits.memory_mb)?;
        let queue = Queue::submit(&folder, &slurm, &sbatch_args, &self.program, line.watch(Duration::MAX, &report))?;
        is_waiting.store(true, Relaxed);
        let (findings, missing) = finish(queue, &options)?;
        findings.warnings.into_iter().chain(missing).for_each(|text| line.tell("notice", text));
        Ok((folder, findings.outcome))
    }
}
