//! The rows of `fs_tables.h`, and the narrowest C types that hold a state.

use flowspin_model::board::just_above;
use flowspin_model::plant::{Loads, NEVER, Place, Reach};
use flowspin_model::{Objective, Plant, Tick};
use serde::Serialize;
use tera::Context;

use super::net::{Net, slots};
use super::{Model, Variant, comment};
use crate::Error;

/// The most entries of a table that only helps to prune. Beyond it, compiling would cost more than it saves.
const OPTIONAL_ENTRIES: usize = 300_000;

#[derive(Serialize)]
struct Row {
    name: String,
    note: &'static str,
    capacity: usize,
    row: String,
}

/// The C type for values up to `largest`, and its size.
fn signed_type(largest: i128) -> (&'static str, usize) {
    match largest {
        ..=0x7fff => ("int16_t", 2),
        0x8000..=0x7fff_ffff => ("int32_t", 4),
        _ => ("int64_t", 8),
    }
}

/// The entries of a C array, a few to a line. C allows no empty array.
pub fn entries(values: impl Iterator<Item = String>, per_line: usize) -> String {
    let values: Vec<String> = values.collect();
    let lines: Vec<String> = values.chunks(per_line).map(|line| format!("\t{},", line.join(", "))).collect();
    if lines.is_empty() { "\t0".into() } else { lines.join("\n") }
}

pub fn list(values: impl Iterator<Item = usize>) -> String {
    entries(values.map(|value| value.to_string()), usize::MAX).trim_matches(['\t', ',']).into()
}

/// Returns the size of `fs_floor`.
pub fn describe(plant: &Plant, variant: Variant, net: &Net, context: &mut Context) -> Result<usize, Error> {
    let (routes, objective, count) = (&plant.routes, variant.objective, plant.items.len());
    let horizon = if objective == Objective::Total { plant.serial.total } else { plant.serial.makespan };
    let largest_total = i128::from(horizon) * count as i128;
    if largest_total * plant.time(1).thousandths() >= NEVER.into() {
        return Err(Error::BeyondLimits("its sums of times need more than 60 bits".into()));
    }
    let (time_type, time_bytes) = signed_type(i128::from(horizon) + 1);
    let (hop_type, hop_bytes) = signed_type(routes.all_hops().len().max(routes.place_count()) as i128);
    let sleep_bytes = routes.widest().div_ceil(8);
    context.insert("objective", &objective.to_string());
    context.insert("counts_makespan", &u8::from(objective != Objective::Total));
    context.insert("counts_total", &u8::from(objective.counts_total()));
    context.insert("tick", &plant.time(1).to_string());
    context.insert("tick_thousandths", &plant.time(1).thousandths().to_string());
    context.insert("horizon", &horizon);
    context.insert("never", &NEVER);
    context.insert("limit", &<[Tick; 2]>::from(just_above(plant.serial.key(objective), objective)));
    context.insert("time_type", time_type);
    context.insert("total_type", signed_type(largest_total).0);
    context.insert("hop_type", hop_type);
    context.insert("sleep_bytes", &sleep_bytes);

    let reach = Reach::new(plant, OPTIONAL_ENTRIES);
    let loads = if routes.place_count() * 8 <= OPTIONAL_ENTRIES { Loads::new(plant) } else { Loads::none(plant) };
    // Anything past the horizon is as bad as any other such time, and must fit `fs_time`.
    let cut = |time: Tick| time.min(horizon + 1);
    let places = || 0..routes.place_count() as Place;
    let place = |place: Place| {
        let (first, parking) = (routes.hop_ids(place).start, reach.parking(place).map_or(-1, i64::from));
        format!("{{{first},{},{parking},{}}}", u8::from(routes.finishes(place)), cut(routes.remaining(place)))
    };
    let end = format!("{{{},0,-1,0}}", routes.all_hops().len());
    context.insert("places", &entries(places().map(place).chain([end]), 6));
    let hops = places()
        .flat_map(|place| routes.hops(place).iter().map(move |hop| (hop, u8::from(routes.is_detour(place, hop)))));
    let hops = hops.map(|(hop, detour)| format!("{{{},{detour},{},{}}}", hop.track(), hop.next, hop.time));
    context.insert("hops", &entries(hops, 8));
    let demands = places().flat_map(|place| loads.demands(place));
    let demands = demands.map(|demand| format!("{{{},{},{}}}", cut(demand.head), cut(demand.work), cut(demand.tail)));
    context.insert("demands", &entries(demands, loads.capacity.len().max(1)));
    context.insert("group_count", &loads.capacity.len());
    context.insert("group_capacity", &list(loads.capacity.iter().copied()));
    let times = reach.times().iter().map(|&time| if time > horizon { "-1".into() } else { time.to_string() });
    context.insert("reach", &entries(times, plant.tracks.len()));
    context.insert("has_reach", &u8::from(!reach.times().is_empty()));
    context
        .insert("tracks", &(0..plant.tracks.len()).map(|t| track(plant, net, &loads, &reach, t)).collect::<Vec<_>>());

    let item = |item: &flowspin_model::plant::Item| Row {
        name: comment(&plant.layout.products[item.product].id),
        note: "",
        capacity: 0,
        row: format!("{}, {}, {}", item.origin, item.queue, item.release),
    };
    context.insert("items", &plant.items.iter().map(item).collect::<Vec<_>>());
    context.insert("launch_order", &list(plant.launch_queues.iter().flatten().copied()));
    let countdown_bytes = if variant.model == Model::Lvt { 4 } else { 0 };
    Ok(64 + count * (countdown_bytes + time_bytes + hop_bytes + 1 + sleep_bytes))
}

fn track(plant: &Plant, net: &Net, loads: &Loads, reach: &Reach, number: usize) -> Row {
    let track = &plant.tracks[number];
    let feeders: Vec<_> = net.ways.keys().filter(|way| way.1 == Some(number)).map(|way| way.0).collect();
    let feeder = if let [Some(only)] = feeders[..] { only as i64 } else { -1 };
    let (fifo, open) = (u8::from(track.fifo), u8::from(plant.is_open(number)));
    let (groups, least_stay) = (loads.membership[number], if track.used { reach.least_stay[number] } else { 0 });
    let note = match (track.station, track.fifo || track.capacity == 1) {
        (true, true) => ", a station",
        (true, false) => ", a station that any item may leave",
        (false, true) => "",
        (false, false) => ", which any item may leave",
    };
    Row {
        name: comment(&plant.layout.tracks[number].id),
        note,
        capacity: slots(plant, number),
        row: format!("{}, {fifo}, {open}, {feeder}, {groups}, {least_stay}", track.capacity),
    }
}
