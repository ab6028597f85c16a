//! A shop problem, and the floor that stands for it.

use std::collections::BTreeSet;
use std::fmt;

use flowspin_model::layout::{Capacity, Discipline, Order, Product, Step, Track};
use flowspin_model::{Layout, Time};

use super::format::Format;

/// The machines that can do a step, by their numbers in the file, each with its time.
pub type Operation = Vec<(usize, Time)>;

pub const PAIRS: &str = "machine-time pairs";

#[derive(Clone, Debug)]
pub struct Shop {
    pub format: Format,
    /// How the file wrote it, in words.
    pub spelling: &'static str,
    pub machines: usize,
    pub jobs: Vec<Vec<Operation>>,
}

impl fmt::Display for Shop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {} jobs, {} machines", self.format, self.jobs.len(), self.machines)
    }
}

fn machine(number: usize) -> String {
    format!("M{number}")
}

fn track(id: String, from: &str, to: &str) -> Track {
    Track { id, from: from.into(), to: to.into(), ..Track::default() }
}

impl Shop {
    /// Whether this is a flow shop that the file could also mean as a job shop.
    pub fn could_be_job_shop(&self) -> bool {
        self.format == Format::Flowshop && self.spelling == PAIRS
    }

    /// Whether every job visits the same machines in the same order, each once.
    pub(super) fn has_one_route(&self) -> bool {
        let route = |job: &Vec<Operation>| job.iter().flatten().map(|option| option.0).collect::<Vec<_>>();
        let first = route(&self.jobs[0]);
        first.iter().collect::<BTreeSet<_>>().len() == first.len() && self.jobs.iter().all(|job| route(job) == first)
    }

    /// `buffer` is the size of each buffer of a flow shop, or of a job shop's one store. 0 places leaves them out.
    pub fn to_layout(&self, name: &str, buffer: Capacity) -> Layout {
        let holding =
            |track: Track| (buffer.places() > 0).then_some(Track { time: Some(Time::ZERO), capacity: buffer, ..track });
        let mut tracks: Vec<Track> = Vec::new();
        if self.format == Format::Flowshop {
            let mut node = "start".to_string();
            for (position, number) in self.jobs[0].iter().map(|step| step[0].0).enumerate() {
                let (before, after) = (format!("before M{number}"), format!("after M{number}"));
                if let Some(queue) =
                    holding(track(format!("buffer M{number}"), &node, &before)).filter(|_| position > 0)
                {
                    tracks.push(queue);
                    node = before;
                }
                tracks.push(track(machine(number), &node, &after));
                node = after;
            }
        } else {
            let used: BTreeSet<usize> = self.jobs.iter().flatten().flatten().map(|option| option.0).collect();
            tracks.extend(used.into_iter().map(|number| track(machine(number), "shop", "shop")));
            tracks.extend(holding(Track { discipline: Discipline::Any, ..track("store".into(), "shop", "shop") }));
        }
        let step = |(number, options): (usize, &Operation)| Step {
            id: format!("op{number}"),
            at: Some(options.iter().map(|&(number, time)| (machine(number), time)).collect()),
            ..Step::default()
        };
        let products: Vec<Product> = ((1..).zip(&self.jobs))
            .map(|(number, job)| Product {
                id: format!("job{number}"),
                family: None,
                ordered: true,
                steps: (1..).zip(job).map(step).collect(),
            })
            .collect();
        Layout {
            name: name.into(),
            start: tracks[0].from.clone(),
            goal: tracks[tracks.len() - 1].to.clone(),
            orders: products.iter().map(|job| Order::of(job.id.clone(), 1)).collect(),
            tracks,
            products,
            ..Layout::default()
        }
    }
}
