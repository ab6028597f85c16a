//! From a layout to a plant.

use rustc_hash::FxHashMap;

use super::Plant;
use super::junctions::Floor;
use super::kinds::Kinds;
use super::parts::{Item, Start, Track};
use super::route_search::{self, Lots};
use super::routes::Family;
use super::setups::{Setup, SetupTimes};
use super::stays::{common_tick, oversized_lots, unfit_stays};
use crate::fault::Fault;
use crate::layout::{Discipline, FloorItem, Launch, Order, index_by};
use crate::ticks::{NEVER, Tick};
use crate::timetable::Timetables;
use crate::{Cost, Layout, Pieces, Time, limits};

/// The most hops spent on giving each size of lot its own routes. Tables that help to prune stop at a few times this.
const SPARE_HOPS: usize = 200_000;

impl Plant {
    /// Validates and compiles a layout.
    pub fn new(layout: Layout) -> Result<Plant, Vec<Fault>> {
        Plant::compile(layout, SPARE_HOPS)
    }

    /// The same, but all lots of a product share one graph of routes, as they do on a large floor. For tests.
    pub fn with_shared_routes(layout: Layout) -> Result<Plant, Vec<Fault>> {
        Plant::compile(layout, 0)
    }

    fn compile(layout: Layout, spare_hops: usize) -> Result<Plant, Vec<Fault>> {
        refuse(layout.faults().into_iter().chain(item_fault(&layout)).collect())?;
        let products = index_by(&layout.products, |product| &product.id);
        let lot_of = |order: &Order| (products[order.product.as_str()], order.pieces.unwrap_or(Pieces::ONE));
        let mut lots = Lots::new();
        for (product, pieces) in layout.items().map(lot_of) {
            lots.entry(product).or_default().insert(pieces);
        }
        refuse(oversized_lots(&layout, &lots))?;
        let timetables = Timetables::new(&layout);
        let tick = common_tick(&layout, &lots, &timetables);
        let ticks = |time: Time| (time.thousandths() / tick) as Tick;

        let names = layout.node_names();
        let nodes: FxHashMap<&str, usize> = names.iter().enumerate().map(|(number, &name)| (name, number)).collect();
        let mut tracks = tracks(&layout, &nodes);
        let start = nodes[layout.start.as_str()];
        let floor = Floor::new(&layout, &tracks, [start, nodes[layout.goal.as_str()]]);
        let found = route_search::build(&floor, &lots, tick, spare_hops)?;
        found.routes.all_hops().iter().for_each(|hop| tracks[hop.track()].used = true);

        let timetables = timetables.in_units_of(tick as Tick);
        let now = ticks(layout.now());
        let track_numbers = index_by(&layout.tracks, |track| &track.id);
        let start_of = |item: &FloorItem| {
            let track = track_numbers[item.track.as_str()];
            let left = ticks(item.left);
            Start { track, ready: timetables.of(track).map_or(now + left, |timetable| timetable.after(now, left)) }
        };
        let item = |(id, order): (usize, &Order)| {
            let (product, pieces) = lot_of(order);
            let start = layout.floor_items().get(id).map(start_of);
            Item {
                product,
                pieces,
                start,
                release: start.map_or(ticks(order.release.time.max(layout.now())), |start| start.ready),
                origin: found.origins[id],
                due: order.due.as_ref().map_or(NEVER, |due| ticks(due.time)),
                weight: if order.due.is_some() { order.weight.unwrap_or(1) as Tick } else { 0 },
            }
        };
        let items: Vec<Item> = layout.items().enumerate().map(item).collect();
        items.iter().filter_map(|item| item.start).for_each(|start| tracks[start.track].used = true);
        let graph_count = found.routes.graphs().count();
        let setup_times = |(track, families): (&crate::layout::Track, Vec<String>)| {
            track.setup.as_ref().filter(|_| !families.is_empty()).map(|setup| SetupTimes::new(setup, families, tick))
        };
        let setups: Vec<_> = layout.tracks.iter().zip(found.families).map(setup_times).collect();
        let listed = layout.launch == Launch::Listed;
        let mut plant = Plant {
            undated_kinds: Kinds::new(&items, listed, false, graph_count),
            dated_kinds: Kinds::new(&items, listed, true, graph_count),
            carriers: layout.carriers.unwrap_or(u64::MAX).min(items.len() as u64) as usize,
            node_count: names.len(),
            has_delays: !timetables.tables.is_empty() || setups.iter().any(Option::is_some),
            timetables,
            now,
            on_floor: layout.floor_items().len(),
            first_setups: first_setups(&layout, &items, &setups, &ticks),
            routes: found.routes,
            piece_times: found.piece_times,
            serial: None,
            one_by_one: Cost::default(),
            withheld: Vec::new(),
            layout,
            tracks,
            items,
            start,
            listed,
            setups,
            tick,
        };
        refuse(unfit_stays(&plant))?;
        plant.one_by_one = plant.serial_cost().map_err(|fault| vec![fault])?;
        plant.serial = (plant.on_floor == 0).then_some(plant.one_by_one);
        Ok(plant)
    }

    fn serial_cost(&self) -> Result<Cost, Fault> {
        let mut cost = Cost::default();
        self.run_serially(|time, item, hop| {
            if hop.is_none() {
                self.charge(&mut cost, item, time);
            }
        });
        if self.timetables.tables.is_empty() {
            return if cost.makespan < limits::TICKS { Ok(cost) } else { Err(Fault::too_long("the batch")) };
        }
        // The checker follows calendars in thousandths.
        if self.time(cost.makespan).thousandths() >= limits::TICKS.into() {
            let years = self.layout.time_zone.as_ref().map(|_| format!("{} years in a time zone, or ", limits::YEARS));
            let message = format!(
                "the batch could outlast the limit of a calendar: {}2^59 thousandths",
                years.unwrap_or_default()
            );
            return Err(Fault::new(message, "check the time unit, the pieces and the open periods").at(&[&"calendars"]));
        }
        Ok(cost)
    }
}

/// By track: what it is set up for before the first move.
fn first_setups(
    layout: &Layout,
    items: &[Item],
    setups: &[Option<SetupTimes>],
    ticks: &dyn Fn(Time) -> Tick,
) -> Vec<Setup> {
    let mut first = vec![Setup::FRESH; setups.len()];
    let Some(state) = &layout.state else { return first };
    let number = |track: usize, family: &str| {
        Some(setups[track].as_ref()?.names.iter().position(|name| name == family)? as Family)
    };
    for (track, described) in layout.tracks.iter().enumerate().filter(|&(track, _)| setups[track].is_some()) {
        let set_for = state.stations.get(&described.id).and_then(|station| station.set_for.as_ref());
        first[track].family = set_for.and_then(|family| number(track, family)).unwrap_or(Setup::NOTHING);
        first[track].since = ticks(state.free_since(&described.id));
    }
    for (described, item) in state.items.iter().zip(items) {
        let product = &layout.products[item.product];
        if let Some(Start { track, ready }) = item.start
            && let Some(step) = product.steps.iter().position(|step| Some(&step.id) == described.step.as_ref())
            && let Some(family) = number(track, product.family_of(step))
        {
            let since = if described.left > Time::ZERO { ready } else { first[track].since };
            first[track] = Setup { family, since, is_held: true };
        }
    }
    first
}

fn refuse(faults: Vec<Fault>) -> Result<(), Vec<Fault>> {
    if faults.is_empty() { Ok(()) } else { Err(faults) }
}

fn tracks(layout: &Layout, nodes: &FxHashMap<&str, usize>) -> Vec<Track> {
    let item_count = layout.item_count();
    let compile = |(track, station): (&crate::layout::Track, bool)| {
        let capacity = track.capacity.places().min(item_count) as usize;
        Track {
            from: nodes[track.from.as_str()],
            to: nodes[track.to.as_str()],
            capacity,
            fifo: track.discipline == Discipline::Fifo && capacity > 1,
            station,
            used: false,
        }
    };
    layout.tracks.iter().zip(layout.stations()).map(compile).collect()
}

/// A fault if a layout has no items, or too many.
pub fn item_fault(layout: &Layout) -> Option<Fault> {
    let fault = match layout.item_count() {
        0 => Fault::new("there is nothing to make: no orders", "add \"orders\": [{\"product\": …}], or use --orders"),
        count if count > limits::ITEMS as u64 => Fault::new(
            format!("there are more items than the limit of {}", limits::ITEMS),
            "split the batch, or cut it with --items",
        ),
        _ => return None,
    };
    Some(fault.at(&[&"orders"]))
}
