//! The rows of `fs_routes.h`.

use std::fmt;

use flowspin_model::Plant;
use flowspin_model::plant::Place;
use serde::Serialize;
use tera::Context;

use super::text::{NONE, comment, entries, list};

const WORD_BITS: usize = u32::BITS as usize;
/// This keeps a line of the header about as wide as a screen.
const ROWS_PER_LINE: usize = 6;

#[derive(Serialize)]
struct TrackRow {
    name: String,
    capacity: usize,
    fifo: u8,
}

/// An `fs_step_set`.
#[derive(Clone)]
struct StepSet {
    words: Vec<u32>,
}

impl StepSet {
    fn with(&self, steps: impl IntoIterator<Item = usize>) -> StepSet {
        let mut words = self.words.clone();
        for step in steps {
            words[step / WORD_BITS] |= 1 << (step % WORD_BITS);
        }
        StepSet { words }
    }
}

impl fmt::Display for StepSet {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{{{{{}}}}}", list(&self.words))
    }
}

/// What an item at a place is, and what it has done or ruled out.
#[derive(Clone)]
struct Progress {
    place: Place,
    product: usize,
    done: StepSet,
}

pub fn describe(plant: &Plant, context: &mut Context) {
    let most_steps = plant.layout.products.iter().map(|product| product.steps.len()).max().unwrap_or(0);
    let no_steps = StepSet { words: vec![0; most_steps.div_ceil(WORD_BITS).max(1)] };
    context.insert("step_words", &no_steps.words.len());
    context.insert("steps", &steps(plant, &no_steps));
    context.insert("tracks", &tracks(plant));
    describe_routes(plant, &no_steps, context);
    describe_launches(plant, context);
}

fn tracks(plant: &Plant) -> Vec<TrackRow> {
    let rows = plant.tracks.iter().zip(&plant.layout.tracks).map(|(track, named)| TrackRow {
        name: comment(&named.id),
        capacity: if track.used { track.capacity } else { 1 },
        fifo: track.fifo.into(),
    });
    rows.collect()
}

fn steps(plant: &Plant, no_steps: &StepSet) -> String {
    let mut rows = Vec::new();
    for product in &plant.layout.products {
        for (step, predecessors) in product.predecessors().into_iter().enumerate() {
            let ruled_out = no_steps.with(product.ruled_out_by(step));
            rows.push(format!("{{{},{},{ruled_out}}}", no_steps.with([step]), no_steps.with(predecessors)));
        }
    }
    entries(rows, ROWS_PER_LINE)
}

/// Where each of some lists would begin if all were joined, and where the last would end.
fn starts(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut starts = vec![0];
    let mut end = 0;
    for length in lengths {
        end += length;
        starts.push(end);
    }
    starts
}

/// An item on the floor has done the steps that the layout's state says, and the one that it entered its track for.
fn first_progress(plant: &Plant, number: usize, no_steps: &StepSet) -> Progress {
    let item = &plant.items[number];
    let product = &plant.layout.products[item.product];
    let stated = plant.layout.state.as_ref().and_then(|state| state.items.get(number));
    let mut done = no_steps.clone();
    for name in stated.into_iter().flat_map(|stated| stated.done.iter().chain(&stated.step)) {
        let step = product.steps.iter().position(|step| step.id == *name).expect("a plant's state names its steps");
        done = done.with(product.ruled_out_by(step)).with([step]);
    }
    Progress { place: item.origin, product: item.product, done }
}

/// The progress at each place, found by walking the route table. The model checks every hop by it.
fn progress_by_place(plant: &Plant, no_steps: &StepSet) -> Vec<Progress> {
    let mut known: Vec<Option<Progress>> = vec![None; plant.routes.place_count()];
    let mut open: Vec<Progress> = (0..plant.items.len()).map(|item| first_progress(plant, item, no_steps)).collect();
    while let Some(progress) = open.pop() {
        let entry = &mut known[progress.place as usize];
        if entry.is_some() {
            continue;
        }
        let product = &plant.layout.products[progress.product];
        for hop in plant.routes.hops(progress.place) {
            let ruled_out = hop.step().into_iter().flat_map(|step| product.ruled_out_by(step));
            let done = progress.done.with(ruled_out.chain(hop.step()));
            open.push(Progress { place: hop.next, product: progress.product, done });
        }
        *entry = Some(progress);
    }
    // No item of a running floor may come to some places, so their rows are never read.
    let unreached = |place| Progress { place, product: 0, done: no_steps.clone() };
    known.into_iter().zip(0..).map(|(progress, place)| progress.unwrap_or_else(|| unreached(place))).collect()
}

fn describe_routes(plant: &Plant, no_steps: &StepSet, context: &mut Context) {
    let routes = &plant.routes;
    let first_step = starts(plant.layout.products.iter().map(|product| product.steps.len()));
    let mut places = Vec::new();
    let mut hops = Vec::new();
    for Progress { place, product, done } in progress_by_place(plant, no_steps) {
        places.push(format!("{{{},{},{done}}}", hops.len(), u8::from(routes.finishes(place))));
        for hop in routes.hops(place) {
            let step = hop.step().map_or(NONE, |step| (first_step[product] + step) as i64);
            let detour = u8::from(routes.is_detour(place, hop));
            hops.push(format!("{{{},{},{step},{detour}}}", hop.track(), hop.next));
        }
    }
    // One more row says where the last place's hops end.
    places.push(format!("{{{}}}", hops.len()));
    context.insert("places", &entries(places, ROWS_PER_LINE));
    context.insert("hops", &entries(hops, ROWS_PER_LINE));
}

fn describe_launches(plant: &Plant, context: &mut Context) {
    let queues = &plant.kinds(flowspin_model::Objective::Makespan).launch_queues;
    context.insert("item_count", &plant.items.len());
    context.insert("queue_count", &queues.len());
    context.insert("queue_starts", &list(starts(queues.iter().map(Vec::len))));
    context.insert("origins", &list(queues.iter().flatten().map(|&item| plant.items[item].origin)));
}
