//! A shop problem, in the terms of its file.

use std::collections::BTreeSet;
use std::fmt;

use flowspin_model::Time;

use super::format::Format;

#[derive(Clone, Copy)]
pub struct Sizes {
    pub jobs: usize,
    /// The stages, in a hybrid flow shop.
    pub machines: usize,
}

/// A machine that can do a step, by its number in the file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    pub machine: usize,
    pub time: Time,
}

pub type Operation = Vec<Choice>;
pub type Job = Vec<Operation>;

/// Set-up times from row to column. Those are the steps of all jobs in a flexible job shop, and otherwise the jobs.
#[derive(Clone, Debug)]
pub struct Setups {
    /// The number of the machine that the first matrix is for.
    pub first_machine: usize,
    pub matrices: Vec<Vec<Vec<Time>>>,
}

#[derive(Clone, Debug)]
pub struct Shop {
    pub format: Format,
    /// How the file wrote it, in words.
    pub spelling: &'static str,
    pub machines: usize,
    pub jobs: Vec<Job>,
    pub setups: Option<Setups>,
    /// What was assumed in reading it.
    pub notes: Vec<String>,
}

impl fmt::Display for Shop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {} jobs, {} machines", self.format, self.jobs.len(), self.machines)
    }
}

impl Shop {
    pub fn new(format: Format, spelling: &'static str, machines: usize, jobs: Vec<Job>) -> Shop {
        Shop { format, spelling, machines, jobs, setups: None, notes: Vec::new() }
    }

    pub fn used_machines(&self) -> BTreeSet<usize> {
        self.jobs.iter().flatten().flatten().map(|choice| choice.machine).collect()
    }

    /// Whether every job visits the same machines in the same order, each once.
    pub fn has_one_route(&self) -> bool {
        let first = route(&self.jobs[0]);
        first.len() == self.used_machines().len() && self.jobs.iter().all(|job| route(job) == first)
    }

    /// Whether every job visits every machine once.
    pub fn has_full_routes(&self) -> bool {
        let machines = self.used_machines().len();
        self.jobs.iter().all(|job| job.len() == machines && BTreeSet::from_iter(route(job)).len() == machines)
    }

    /// The rows, and the columns, that a matrix of set-up times has.
    pub fn setup_size(&self) -> usize {
        if self.format == Format::Fjsp { self.jobs.iter().map(Vec::len).sum() } else { self.jobs.len() }
    }
}

fn route(job: &Job) -> Vec<usize> {
    job.iter().flatten().map(|choice| choice.machine).collect()
}
