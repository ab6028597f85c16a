//! How long the ordered lots stay in stations: the tick that divides all those times, and stays that cannot be.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Plant;
use super::route_search::Lots;
use crate::fault::{Fault, quoted};
use crate::layout::Step;
use crate::timetable::Timetables;
use crate::{Layout, Pieces, Time, limits};

/// The times that one piece can take in a step.
fn piece_times(layout: &Layout, step: &Step) -> BTreeSet<Time> {
    match &step.at {
        Some(at) => at.values().copied().collect(),
        None if step.time.is_some() => step.time.into_iter().collect(),
        None => layout.tracks.iter().filter_map(|track| step.time_on(track)).collect(),
    }
}

/// The products with a lot that is not one piece, each with its sizes.
fn in_lots(lots: &Lots) -> impl Iterator<Item = (usize, &BTreeSet<Pieces>)> {
    let has_lots = |(_, sizes): &(usize, &BTreeSet<Pieces>)| sizes.iter().any(|&pieces| pieces != Pieces::ONE);
    lots.iter().map(|(&product, sizes)| (product, sizes)).filter(has_lots)
}

pub fn oversized_lots(layout: &Layout, lots: &Lots) -> Vec<Fault> {
    let fault = |(product, sizes): (usize, &BTreeSet<Pieces>)| {
        let product = &layout.products[product];
        let pieces = sizes.last().copied();
        let longest = |step: &Step| step.for_lot(piece_times(layout, step).pop_last().unwrap_or_default(), pieces);
        let step = product.steps.iter().find(|step| longest(step) > Time::whole(limits::TIME))?;
        let order = layout.all_orders().position(|order| order.product == product.id && order.pieces == pieces)?;
        let message =
            format!("with so many pieces, step {} takes more than the limit of {}", quoted(&step.id), limits::TIME);
        let fault = Fault::new(message, "use a larger time unit, or smaller lots");
        Some(match order.checked_sub(layout.floor_items().len()) {
            Some(order) => fault.at(&[&"orders", &order, &"pieces"]),
            None => fault.at(&[&"state", &"items", &order, &"pieces"]),
        })
    };
    in_lots(lots).filter_map(fault).collect()
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The greatest common divisor of all times, in thousandths.
pub fn common_tick(layout: &Layout, lots: &Lots, timetables: &Timetables) -> i128 {
    let mut tick = 0;
    let mut add = |time: Time| tick = gcd(tick, time.thousandths().abs());
    for track in &layout.tracks {
        track.time.into_iter().chain(track.pass_time).for_each(&mut add);
        track.setup.iter().flat_map(|setup| setup.times()).for_each(&mut add);
    }
    for step in layout.products.iter().flat_map(|product| &product.steps) {
        step.time.into_iter().chain(step.at.iter().flat_map(|at| at.values().copied())).for_each(&mut add);
    }
    for (product, sizes) in in_lots(lots) {
        for step in &layout.products[product].steps {
            for each in piece_times(layout, step) {
                sizes.iter().for_each(|&pieces| add(step.for_lot(each, Some(pieces))));
            }
        }
    }
    if let Some(state) = &layout.state {
        add(state.now.time);
        state.items.iter().for_each(|item| add(item.left));
        state.stations.keys().for_each(|station| add(state.free_since(station)));
    }
    for order in layout.all_orders() {
        add(order.release.time.max(Time::ZERO));
        order.due.iter().for_each(|due| add(due.time));
    }
    timetables.boundaries().for_each(|boundary| add(Time::from_thousandths(boundary.into())));
    if tick == 0 { Time::whole(1).thousandths() } else { tick }
}

/// A fault for each track that cannot pause, and on which some stay fits into none of the recurring periods.
pub fn unfit_stays(plant: &Plant) -> Vec<Fault> {
    let longest_period = |track: usize| {
        let cycle = &plant.timetables.of(track).filter(|_| !plant.pauses(track))?.cycle;
        (cycle.length > 0).then(|| cycle.longest())
    };
    if (0..plant.tracks.len()).all(|track| longest_period(track).is_none()) {
        return Vec::new();
    }
    // In each graph of places, the largest lot stays longest.
    let graph = |item: usize| plant.routes.graph_of(plant.items[item].origin);
    let mut largest: Vec<usize> = (0..plant.items.len()).collect();
    largest.sort_by_key(|&item| (graph(item).start, std::cmp::Reverse(plant.items[item].pieces)));
    largest.dedup_by_key(|item| graph(*item));
    let mut reported = FxHashSet::default();
    let mut faults = Vec::new();
    for item in largest {
        for hop in graph(item).flat_map(|place| plant.routes.hops(place)) {
            let stay = plant.stay(item, hop);
            if let Some(longest) = longest_period(hop.track()).filter(|&longest| stay > longest)
                && reported.insert(hop.track())
            {
                let message = format!(
                    "a stay of {} by product {} does not fit on {}, which cannot pause and is open for at most {}",
                    plant.time(stay),
                    quoted(&plant.layout.products[plant.items[item].product].id),
                    quoted(&plant.layout.tracks[hop.track()].id),
                    plant.time(longest),
                );
                let help = "split the lot, lengthen an open period, or let the track pause";
                faults.push(Fault::new(message, help).at(&[&"tracks", &hop.track(), &"pauses"]));
            }
        }
    }
    faults
}
