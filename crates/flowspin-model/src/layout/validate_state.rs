//! Faults of meaning in the state of a running floor. Each names its item.

use rustc_hash::FxHashMap;

use super::{FloorItem, Layout, Product, Track, index_by};
use crate::fault::{Fault, MOST_FAULTS, quoted, suggest};
use crate::{Time, limits};

pub fn faults(layout: &Layout) -> Vec<Fault> {
    let Some(state) = &layout.state else { return Vec::new() };
    let tracks = index_by(&layout.tracks, |track| &track.id);
    let products = index_by(&layout.products, |product| &product.id);
    let track_names = || layout.tracks.iter().map(|track| track.id.as_str());
    let mut faults = Vec::new();
    if state.now.time < Time::ZERO {
        let help = "times count from time 0, so let the plan begin earlier";
        faults.push(Fault::new("`now` lies before time 0", help).at(&[&"state", &"now"]));
    }
    let mut loads: FxHashMap<usize, u64> = FxHashMap::default();
    // The number of items is refused elsewhere.
    for (id, item) in state.items.iter().enumerate().take(limits::ITEMS) {
        if faults.len() >= MOST_FAULTS {
            break;
        }
        let mut report = |key: &str, fault: Fault| {
            let message = format!("{} {}", called(id, item), fault.message);
            faults.push(Fault::new(message, fault.help).at(&[&"state", &"items", &id, &key]));
        };
        let track = tracks.get(item.track.as_str()).copied();
        match track.map(|number| (&layout.tracks[number], loads.entry(number).or_default())) {
            Some((track, load)) => {
                *load += 1;
                if *load > track.capacity.places() {
                    let places = track.capacity.places();
                    let message = format!("does not fit on {}, whose capacity is {places}", quoted(&track.id));
                    report("track", Fault::new(message, "put it on the track where it waits, or raise the capacity"));
                }
            }
            None if item.track.is_empty() => {}
            None => {
                let message = format!("is on the track {}, which is unknown", quoted(&item.track));
                report("track", Fault::new(message, suggest(&item.track, track_names())));
            }
        }
        let product = &item.order.product;
        match products.get(product.as_str()) {
            Some(&product) => {
                if let Err((key, fault)) =
                    steps(item, &layout.products[product], track.map(|track| &layout.tracks[track]))
                {
                    report(key, fault);
                }
            }
            None if product.is_empty() => {}
            None => {
                let help = suggest(product, layout.products.iter().map(|product| product.id.as_str()));
                report("product", Fault::new(format!("is of the product {}, which is unknown", quoted(product)), help));
            }
        }
        if let Some(weight) = item.order.weight.filter(|weight| !(1..=limits::WEIGHT).contains(weight)) {
            let message = format!("has the weight {weight}, which is not from 1 to {}", limits::WEIGHT);
            report("weight", Fault::new(message, "an item that is never late needs no `due`"));
        }
    }
    for name in state.stations.keys().filter(|name| !tracks.contains_key(name.as_str())).take(MOST_FAULTS) {
        let fault = Fault::new(format!("the station {} is unknown", quoted(name)), suggest(name, track_names()));
        faults.push(fault.at(&[&"state", &"stations", name]));
    }
    faults
}

/// An item on the floor, for a message.
pub fn called(id: usize, item: &FloorItem) -> String {
    format!(
        "item {id}{}",
        item.order.id.as_ref().map(|order| format!(" (order {})", quoted(order))).unwrap_or_default()
    )
}

/// Whether an item can have made its steps. The fault comes with its key, and is the rest of a sentence about the item.
fn steps(item: &FloorItem, product: &Product, track: Option<&Track>) -> Result<(), (&'static str, Fault)> {
    let numbers = index_by(&product.steps, |step| &step.id);
    let number = |key, name: &String| {
        numbers.get(name.as_str()).copied().ok_or_else(|| {
            let message = format!("names the step {}, which {} does not have", quoted(name), quoted(&product.id));
            (key, Fault::new(message, suggest(name, product.steps.iter().map(|step| step.id.as_str()))))
        })
    };
    let present = item.step.as_ref().map(|name| number("step", name)).transpose()?;
    let mut open: Vec<usize> = item.done.iter().map(|name| number("done", name)).collect::<Result<_, _>>()?;
    open.sort_unstable();
    open.dedup();
    open.retain(|&step| Some(step) != present);
    let name = |step: usize| quoted(&product.steps[step].id);
    if let Some((step, track)) =
        present.zip(track).filter(|&(step, track)| product.steps[step].time_on(track).is_none())
    {
        let message = format!("is on {} for {}, which cannot be done there", quoted(&track.id), name(step));
        return Err(("step", Fault::new(message, "list a finished step in `done`, and leave out `step`")));
    }
    let before = product.predecessors();
    let mut settled = vec![false; before.len()];
    let mut last = present;
    loop {
        let missing = |step: usize| before[step].iter().copied().find(|&first| !settled[first]);
        let (key, step) = match open.iter().position(|&step| missing(step).is_none()) {
            Some(possible) => ("done", open.remove(possible)),
            None if !open.is_empty() => ("done", open[0]),
            None => match last.take() {
                Some(step) => ("step", step),
                None => return Ok(()),
            },
        };
        if settled[step] {
            let message = format!("has {} beside a step of another route", name(step));
            return Err((key, Fault::new(message, "an item takes one route only")));
        }
        if let Some(first) = missing(step) {
            let message = format!("has its steps out of order: {} must come after {}", name(step), name(first));
            return Err((
                key,
                Fault::new(message, format!("add {} to `done`, or take {} out", name(first), name(step))),
            ));
        }
        product.ruled_out_by(step).chain([step]).for_each(|step| settled[step] = true);
    }
}
