//! Submits the tasks that a run still lacks, as fast as the cluster takes them.

use std::fs;

use flowspin_model::Progress;
use flowspin_model::board::Watch;
use flowspin_solve::Error;

use crate::collect::Findings;
use crate::equip::equip;
use crate::folder::Folder;
use crate::job::{Job, State, States};
use crate::program::Program;
use crate::request::arguments;
use crate::sbatch_args::SbatchArgs;
use crate::slurm::{Answer, Slurm};

/// A run's tasks on their way through Slurm.
pub struct Queue<'a> {
    pub(crate) folder: &'a Folder,
    pub(crate) slurm: &'a Slurm<'a>,
    pub(crate) watch: Watch<'a>,
    user: &'a SbatchArgs,
    /// All of the run's arrays, oldest first.
    pub(crate) jobs: Vec<Job>,
    /// How many of them earlier commands submitted.
    earlier_jobs: usize,
    /// What was last heard of the tasks.
    pub(crate) states: States,
    /// The tasks that the cluster has had no room for, in rising order.
    pub(crate) backlog: Vec<usize>,
    /// How many tasks one array may span.
    span: usize,
    /// How many of the run's tasks were in the queue when it last was full.
    capacity: usize,
}

impl<'a> Queue<'a> {
    /// Submits the tasks that have no result and are not in the queue, as far as they fit.
    pub fn submit(
        folder: &'a Folder,
        slurm: &'a Slurm<'a>,
        user: &'a SbatchArgs,
        program: &Program,
        watch: Watch<'a>,
    ) -> Result<Queue<'a>, Error> {
        // The queue is read first: a task that ends between the two looks then has its result seen.
        let jobs = folder.jobs();
        let states = slurm.states(&jobs)?;
        let mut backlog = Findings::gather(folder)?.missing;
        backlog.retain(|task| !states.get(task).is_some_and(State::is_active));
        let earlier_jobs = jobs.len();
        let mut queue = Queue { folder, slurm, watch, user, jobs, earlier_jobs, states, backlog, span: 1, capacity: 0 };
        if queue.backlog.is_empty() {
            return Ok(queue);
        }
        // What is left of these did not pass the collector.
        for stale in queue.backlog.iter().map(|&task| folder.result(task)).chain([folder.proof_marker()]) {
            let _ = fs::remove_file(stale);
        }
        let equipped = equip(folder, program, queue.active_count() > 0, watch);
        if watch.expired().is_some() {
            return Ok(queue);
        }
        equipped?;
        queue.span = slurm.array_size();
        match queue.fill(queue.span)? {
            Some(refusal) if queue.active_count() == 0 => Err(refusal),
            _ => Ok(queue),
        }
    }

    /// The arrays that this command has submitted.
    pub fn new_jobs(&self) -> &[Job] {
        &self.jobs[self.earlier_jobs..]
    }

    /// How many tasks the cluster has had no room for.
    pub fn left_over(&self) -> usize {
        self.backlog.len()
    }

    pub(crate) fn active_count(&self) -> usize {
        self.states.values().filter(|state| state.is_active()).count()
    }

    pub(crate) fn active_jobs(&self) -> Vec<Job> {
        self.jobs.iter().filter(|job| job.is_active(&self.states)).cloned().collect()
    }

    /// Submits more of the backlog, if tasks have left the queue since it was full.
    pub(crate) fn top_up(&mut self) -> Result<(), Error> {
        let active = self.active_count();
        let room = self.capacity.saturating_sub(active);
        // Throttled arrays take turns, so many small ones would run fewer tasks at once than the throttle allows.
        if active == 0 || (room > 0 && self.user.throttle.is_none()) {
            self.fill(room.max(1))?;
        }
        Ok(())
    }

    /// Submits the backlog in arrays of at most `size` tasks. Returns the refusal, if the queue fills up.
    /// The room depends on limits and jobs that users may not be allowed to see, so it is found by halving.
    fn fill(&mut self, mut size: usize) -> Result<Option<Error>, Error> {
        while !self.backlog.is_empty() && self.watch.expired().is_none() {
            let first = self.backlog[0] / self.span * self.span;
            let count = self.backlog.partition_point(|&task| task < first + self.span).min(size);
            let queued: Vec<u64> = self.active_jobs().iter().map(|job| job.id).collect();
            let arguments = arguments(self.folder, self.user, first, &self.backlog[..count], &queued);
            match self.slurm.submit(&arguments)? {
                Answer::Accepted { id, cluster } => {
                    let tasks = self.backlog.drain(..count).collect();
                    let sequence = self.jobs.last().map_or(0, |job| job.sequence) + 1;
                    let script = self.folder.script().to_string_lossy().into();
                    self.record(Job { id, cluster, first, tasks, sequence, script })?;
                }
                Answer::QueueFull(_) if count > 1 => size = count / 2,
                Answer::QueueFull(refusal) => {
                    self.capacity = self.active_count();
                    return Ok(Some(refusal));
                }
            }
        }
        Ok(None)
    }

    fn record(&mut self, job: Job) -> Result<(), Error> {
        if let Err(error) = self.folder.record(&job) {
            // No later command would know of this job.
            let _ = self.slurm.cancel(&[job]);
            return Err(error);
        }
        let all = self.folder.task_count();
        let notice = format!("submitted job {}, with {} of {all} tasks", job.id, job.tasks.len());
        (self.watch.report)(Progress::Notice(notice));
        self.states.extend(job.pending());
        self.jobs.push(job);
        Ok(())
    }
}
