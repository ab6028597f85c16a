//! The floor that stands for a shop problem.

use std::collections::BTreeMap;

use flowspin_model::layout::{Capacity, Discipline, Order, Product, Setup, Step, Track};
use flowspin_model::{Layout, Time};

use super::format::Format;
use super::shop::{Job, Operation, Shop};

/// `buffer` is the size of each buffer of a line, or of a shop's one store. 0 places leaves them out.
pub fn layout(shop: &Shop, name: &str, buffer: Capacity) -> Layout {
    let tracks = match shop.format {
        Format::Flowshop | Format::Hybrid => line(shop, buffer),
        Format::Jobshop | Format::Fjsp | Format::Openshop => around_a_store(shop, buffer),
    };
    let products: Vec<Product> = shop.jobs.iter().enumerate().map(|(index, job)| product(shop, index, job)).collect();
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

fn machine_id(number: usize) -> String {
    format!("M{number}")
}

fn job_id(job: usize) -> String {
    format!("job{}", job + 1)
}

fn step_family(job: usize, step: usize) -> String {
    format!("{} op{}", job_id(job), step + 1)
}

fn station(shop: &Shop, machine: usize, from: &str, to: &str) -> Track {
    Track { id: machine_id(machine), from: from.into(), to: to.into(), setup: setup(shop, machine), ..Track::default() }
}

fn holding(id: String, from: &str, to: &str, capacity: Capacity, discipline: Discipline) -> Track {
    Track { id, from: from.into(), to: to.into(), time: Some(Time::ZERO), capacity, discipline, ..Track::default() }
}

/// Jobs keep one order in a flow shop, and may overtake between the stages of a hybrid one.
fn line(shop: &Shop, buffer: Capacity) -> Vec<Track> {
    let is_hybrid = shop.format == Format::Hybrid;
    let discipline = if is_hybrid { Discipline::Any } else { Discipline::Fifo };
    let mut tracks = Vec::new();
    let mut node = "start".to_string();
    for (number, choices) in (1..).zip(&shop.jobs[0]) {
        let stage = if is_hybrid { format!("stage {number}") } else { machine_id(choices[0].machine) };
        if number > 1 && buffer.places() > 0 {
            let before = format!("before {stage}");
            tracks.push(holding(format!("buffer {stage}"), &node, &before, buffer, discipline));
            node = before;
        }
        let after = format!("after {stage}");
        tracks.extend(choices.iter().map(|choice| station(shop, choice.machine, &node, &after)));
        node = after;
    }
    tracks
}

fn around_a_store(shop: &Shop, buffer: Capacity) -> Vec<Track> {
    let stations = shop.used_machines().into_iter().map(|machine| station(shop, machine, "shop", "shop"));
    let store = (buffer.places() > 0).then(|| holding("store".into(), "shop", "shop", buffer, Discipline::Any));
    stations.chain(store).collect()
}

fn product(shop: &Shop, index: usize, job: &Job) -> Product {
    let has_step_families = shop.format == Format::Fjsp && shop.setups.is_some();
    let step = |(step, choices): (usize, &Operation)| Step {
        id: format!("op{}", step + 1),
        at: Some(choices.iter().map(|choice| (machine_id(choice.machine), choice.time)).collect()),
        family: has_step_families.then(|| step_family(index, step)),
        ..Step::default()
    };
    Product {
        id: job_id(index),
        family: None,
        ordered: shop.format != Format::Openshop,
        steps: job.iter().enumerate().map(step).collect(),
    }
}

/// A step that a machine can do.
struct Visit {
    job: usize,
    step: usize,
    /// Its row and column in a matrix of set-up times.
    index: usize,
    family: String,
}

fn visits(shop: &Shop, machine: usize) -> Vec<Visit> {
    let steps = shop.jobs.iter().enumerate().flat_map(|(job, steps)| (0..steps.len()).map(move |step| (job, step)));
    steps
        .enumerate()
        .filter(|&(_, (job, step))| shop.jobs[job][step].iter().any(|choice| choice.machine == machine))
        .map(|(index, (job, step))| match shop.format {
            Format::Fjsp => Visit { job, step, index, family: step_family(job, step) },
            _ => Visit { job, step, index: job, family: job_id(job) },
        })
        .collect()
}

/// Only changes that can occur are kept, since files fill the others with some huge number.
fn setup(shop: &Shop, machine: usize) -> Option<Setup> {
    let setups = shop.setups.as_ref()?;
    let matrix = &setups.matrices[machine - setups.first_machine];
    let visits = visits(shop, machine);
    let mut from: BTreeMap<String, BTreeMap<String, Time>> = BTreeMap::new();
    for old in &visits {
        for new in visits.iter().filter(|new| new.job != old.job || new.step > old.step) {
            let time = matrix[old.index][new.index];
            if time > Time::ZERO {
                from.entry(old.family.clone()).or_default().insert(new.family.clone(), time);
            }
        }
    }
    (!from.is_empty()).then(|| Setup { from, ..Setup::default() })
}
