//! The rows of `fs_tables.h`, and the narrowest C types that hold a state.

use flowspin_model::board::just_above;
use flowspin_model::plant::{Item, Loads, NEVER, Place, Reach};
use flowspin_model::{Measure, Objective, Plant, Tick};
use serde::Serialize;
use tera::Context;

use super::calendars;
use super::horizon::horizon;
use super::lots::Lots;
use super::net::slots;
use super::setups::Stations;
use super::text::{NONE, comment, entries, list};
use super::variant::{Model, Variant};
use super::ways::{Ways, only_feeder};
use crate::error::Error;

/// The most entries of a table that only helps to prune. Beyond it, compiling would cost more than it saves.
const OPTIONAL_ENTRIES: usize = 300_000;
/// The size of the table of demands is guessed with this many groups, before they are known.
const USUAL_GROUPS: usize = 8;
/// Enough for the fields of `fs_floor` that do not grow with the items.
const FIXED_STATE_BYTES: usize = 64;
/// These keep a line of the header about as wide as a screen.
const PLACES_PER_LINE: usize = 6;
const HOPS_PER_LINE: usize = 8;

#[derive(Serialize)]
struct TrackRow {
    name: String,
    note: String,
    /// Of its channel.
    capacity: usize,
    row: String,
}

#[derive(Serialize)]
struct ItemRow {
    name: String,
    row: String,
}

struct IntegerType {
    name: &'static str,
    bytes: usize,
}

impl IntegerType {
    fn up_to(largest: i128) -> IntegerType {
        match largest {
            ..=0x7fff => IntegerType { name: "int16_t", bytes: 2 },
            0x8000..=0x7fff_ffff => IntegerType { name: "int32_t", bytes: 4 },
            _ => IntegerType { name: "int64_t", bytes: 8 },
        }
    }
}

struct Tables<'a> {
    plant: &'a Plant,
    /// No schedule worth having goes on later.
    horizon: Tick,
    reach: Reach,
    loads: Loads,
    stations: Stations<'a>,
}

/// Returns the bytes that a state takes beside its channels and processes.
pub fn describe(plant: &Plant, variant: Variant, ways: &Ways, context: &mut Context) -> Result<usize, Error> {
    let horizon = horizon(plant, variant)?;
    let stations = Stations::new(plant)?;
    let lots = Lots::new(plant);
    let state_bytes = describe_state(plant, variant.model, horizon, stations.count(), context);
    describe_objective(plant, variant.objective, context);
    describe_items(plant, variant.objective, &lots, context);
    lots.describe(context);

    let has_loads = plant.routes.place_count() * USUAL_GROUPS <= OPTIONAL_ENTRIES;
    let loads = if has_loads { Loads::new(plant) } else { Loads::none(plant) };
    stations.describe(&loads, horizon, context);
    calendars::describe(plant, &loads, context);
    let tables = Tables { plant, horizon, reach: Reach::new(plant, OPTIONAL_ENTRIES), loads, stations };
    let tracks: Vec<TrackRow> = (0..plant.tracks.len()).map(|track| tables.track(ways, track)).collect();
    context.insert("now", &plant.now);
    context.insert("horizon", &horizon);
    context.insert("tracks", &tracks);
    context.insert("places", &tables.places());
    context.insert("hops", &tables.hops());
    context.insert("demands", &tables.demands());
    context.insert("group_count", &tables.loads.capacity.len());
    context.insert("group_capacity", &list(&tables.loads.capacity));
    context.insert("reach", &tables.reach_times());
    context.insert("has_reach", &u8::from(!tables.reach.times().is_empty()));
    Ok(state_bytes)
}

/// Chooses the types of `fs_floor`, and returns its size.
fn describe_state(plant: &Plant, model: Model, horizon: Tick, stations: usize, context: &mut Context) -> usize {
    let routes = &plant.routes;
    let largest_total = i128::from(horizon) * plant.items.len() as i128;
    let latest = |item: &Item| i128::from(item.weight) * i128::from((horizon - item.due).max(0));
    context.insert("tardiness_type", IntegerType::up_to(plant.items.iter().map(latest).sum()).name);
    let time = IntegerType::up_to(i128::from(horizon) + 1);
    let hop = IntegerType::up_to(routes.all_hops().len().max(routes.place_count()) as i128);
    let hop_set_bytes = routes.widest().div_ceil(u8::BITS as usize).max(1);
    context.insert("time_type", time.name);
    context.insert("total_type", IntegerType::up_to(largest_total).name);
    context.insert("hop_type", hop.name);
    context.insert("hop_set_bytes", &hop_set_bytes);

    let countdown_bytes = if model == Model::Lvt { size_of::<i32>() } else { 0 };
    let track_bytes = size_of::<u8>();
    let item_bytes = countdown_bytes + time.bytes + hop.bytes + track_bytes + hop_set_bytes;
    let station_bytes = size_of::<i32>() + time.bytes + size_of::<u8>();
    FIXED_STATE_BYTES + plant.items.len() * item_bytes + stations * station_bytes
}

fn describe_objective(plant: &Plant, objective: Objective, context: &mut Context) {
    let limit = plant.serial.map_or((NEVER, 0), |serial| just_above(serial.key(objective), objective));
    context.insert("objective", &objective.to_string());
    context.insert("counts_makespan", &u8::from(objective.counts(Measure::Makespan)));
    context.insert("counts_tardiness", &u8::from(objective.counts(Measure::Tardiness)));
    context.insert("serial_makespan", &plant.one_by_one.makespan);
    context.insert("counts_total", &u8::from(objective.counts_total()));
    context.insert("limit_first", &limit.0);
    context.insert("limit_second", &limit.1);
    context.insert("tick", &plant.time(1).to_string());
    context.insert("tick_thousandths", &plant.time(1).thousandths().to_string());
    context.insert("never", &NEVER);
}

fn describe_items(plant: &Plant, objective: Objective, lots: &Lots, context: &mut Context) {
    let kinds = plant.kinds(objective);
    let row = |(number, item): (usize, &Item)| {
        let Item { origin, release, weight, .. } = item;
        let queue = if item.start.is_some() { NONE } else { kinds.queue_of[number] as i64 };
        let track = item.start.map_or("FS_OUTSIDE".into(), |start| start.track.to_string());
        let kind = kinds.of_item[number];
        let first_lot_stay = lots.first_stay[number];
        let due = if item.due == NEVER { "FS_NEVER".into() } else { item.due.to_string() };
        ItemRow {
            name: comment(&plant.layout.products[item.product].id),
            row: format!("{track}, {origin}, {queue}, {kind}, {first_lot_stay}, {release}, {due}, {weight}"),
        }
    };
    context.insert("items", &plant.items.iter().enumerate().map(row).collect::<Vec<_>>());
    context.insert("launches", &(plant.items.len() - plant.on_floor));
    context.insert("launch_order", &list(kinds.launch_queues.iter().flatten()));
}

impl Tables<'_> {
    /// Anything past the horizon is as bad as any other such time, and must fit `fs_time`.
    fn capped(&self, time: Tick) -> Tick {
        time.min(self.horizon + 1)
    }

    fn all_places(&self) -> impl Iterator<Item = Place> {
        0..self.plant.routes.place_count() as Place
    }

    fn places(&self) -> String {
        let routes = &self.plant.routes;
        let row = |place: Place| {
            let first_hop = routes.hop_ids(place).start;
            let finishes = u8::from(routes.finishes(place));
            let parking = self.reach.parking(place).map_or(NONE, i64::from);
            let remaining = self.capped(routes.remaining(place));
            format!("{{{first_hop},{finishes},{parking},{remaining}}}")
        };
        // One more row says where the last place's hops end.
        let end = format!("{{{},0,{NONE},0}}", routes.all_hops().len());
        entries(self.all_places().map(row).chain([end]), PLACES_PER_LINE)
    }

    fn hops(&self) -> String {
        let routes = &self.plant.routes;
        let mut rows = Vec::new();
        for place in self.all_places() {
            for hop in routes.hops(place) {
                let detour = u8::from(routes.is_detour(place, hop));
                rows.push(format!("{{{},{detour},{},{}}}", hop.track(), hop.next, hop.time));
            }
        }
        entries(rows, HOPS_PER_LINE)
    }

    fn demands(&self) -> String {
        let rows = self.all_places().flat_map(|place| self.loads.demands(place)).map(|demand| {
            format!("{{{},{},{}}}", self.capped(demand.head), self.capped(demand.work), self.capped(demand.tail))
        });
        entries(rows, self.loads.capacity.len().max(1))
    }

    fn reach_times(&self) -> String {
        let times = self.reach.times().iter().map(|&time| if time > self.horizon { NONE } else { time });
        entries(times.map(|time| time.to_string()), self.plant.tracks.len())
    }

    fn track(&self, ways: &Ways, number: usize) -> TrackRow {
        let track = &self.plant.tracks[number];
        let fifo = u8::from(track.fifo);
        let is_store = u8::from(self.plant.is_open(number));
        let feeder = only_feeder(ways, number).map_or(NONE, |feeder| feeder as i64);
        let groups = self.loads.membership[number];
        let least_stay = if track.used { self.reach.least_stay[number] } else { 0 };
        let note = match (track.station, track.fifo || track.capacity == 1) {
            (true, true) => ", a station",
            (true, false) => ", a station that any item may leave",
            (false, true) => "",
            (false, false) => ", which any item may leave",
        };
        let station = self.stations.of_track(number);
        let timetable = calendars::of_track(self.plant, number);
        let pauses = u8::from(self.plant.pauses(number));
        let setups = if station == NONE { "" } else { "; needs set-ups" };
        let closing = match (timetable, pauses) {
            (NONE, _) => String::new(),
            (_, 0) => format!("; open by timetable {timetable}, and cannot pause"),
            _ => format!("; open by timetable {timetable}"),
        };
        TrackRow {
            name: comment(&self.plant.layout.tracks[number].id),
            note: format!("{note}{setups}{closing}"),
            capacity: slots(self.plant, number),
            row: format!(
                "{}, {fifo}, {is_store}, {feeder}, {groups}, {least_stay}, {station}, {timetable}, {pauses}",
                track.capacity
            ),
        }
    }
}
