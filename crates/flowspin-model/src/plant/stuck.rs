//! Says where and why a product cannot get through the floor.

use super::junctions::{Floor, Reached};
use super::stages::Stage;
use crate::fault::{Fault, listed, quoted};
use crate::layout::Product;

/// `reached` holds every place that the product can reach; none of them finishes.
pub(super) fn explain(floor: &Floor, product: &Product, stages: &[Stage], reached: &[Reached]) -> Fault {
    let (layout, name) = (floor.layout, quoted(&product.id));
    let furthest = reached.iter().map(|place| place.stage).max().unwrap_or(0);
    let stage = &stages[furthest as usize];
    let places = || reached.iter().rev().filter(|place| place.stage == furthest);
    let here = match places().next().and_then(|place| place.by_track) {
        Some(track) => quoted(&layout.tracks[track as usize].id),
        None => format!("the start {}", quoted(&layout.start)),
    };
    let open = || stage.open.iter().map(|open| &product.steps[open.step]);
    let (target, purpose) = if stage.open.is_empty() {
        (format!("the goal {}", quoted(&layout.goal)), String::new())
    } else {
        let stations = layout.tracks.iter().filter(|track| open().any(|step| step.time_on(track).is_some()));
        let steps = listed(open().map(|step| step.id.as_str()));
        (listed(stations.map(|track| track.id.as_str())), format!(", where it must do {steps}"))
    };
    let no_way = format!("no way leads from {here} to {target}{purpose}");

    let exits = places().flat_map(|place| &floor.junctions[place.junction as usize].exits);
    let barriers: Vec<_> = exits.filter(|&&exit| floor.crossing[exit].is_none()).map(|&t| &layout.tracks[t]).collect();
    for station in &barriers {
        for (number, before) in product.predecessors().iter().enumerate() {
            let missing = before.iter().find(|&&step| !stage.done.has(step));
            if let Some(&first) = missing.filter(|_| product.steps[number].time_on(station).is_some()) {
                let (station, first) = (quoted(&station.id), quoted(&product.steps[first].id));
                let message =
                    format!("product {name} cannot get past {station}, as it must do {first} first: {no_way}");
                return Fault::new(message, "check the order of its steps, or give that station a `pass_time`");
            }
        }
    }
    let mut help = "check `from` and `to` of the tracks in between, and the forbidden turns".to_string();
    if !barriers.is_empty() {
        let names = listed(barriers.iter().map(|station| station.id.as_str()));
        help += &format!("; it has no work at {names} and cannot pass without a `pass_time`");
    }
    Fault::new(format!("product {name} cannot get through: {no_way}"), help)
}
