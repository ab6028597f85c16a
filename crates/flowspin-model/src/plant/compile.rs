//! From a layout to a plant.

use rustc_hash::FxHashMap;

use super::Plant;
use super::junctions::Floor;
use super::kinds::Kinds;
use super::parts::{Item, Track};
use super::route_search::{self, Lots};
use super::setups::SetupTimes;
use super::stays::{common_tick, oversized_lots, unfit_stays};
use crate::fault::Fault;
use crate::layout::{Discipline, Launch, Order, index_by};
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

        let item = |order: &Order| {
            let (product, pieces) = lot_of(order);
            Item {
                product,
                pieces,
                release: ticks(order.release.time.max(Time::ZERO)),
                origin: found.origins[&(product, pieces)],
                due: order.due.as_ref().map_or(NEVER, |due| ticks(due.time)),
                weight: if order.due.is_some() { order.weight.unwrap_or(1) as Tick } else { 0 },
            }
        };
        let items: Vec<Item> = layout.items().map(item).collect();
        let setup_times = |(track, families): (&crate::layout::Track, Vec<String>)| {
            track.setup.as_ref().filter(|_| !families.is_empty()).map(|setup| SetupTimes::new(setup, families, tick))
        };
        let setups: Vec<_> = layout.tracks.iter().zip(found.families).map(setup_times).collect();
        let listed = layout.launch == Launch::Listed;
        let mut plant = Plant {
            undated_kinds: Kinds::new(&items, listed, false),
            dated_kinds: Kinds::new(&items, listed, true),
            carriers: layout.carriers.unwrap_or(u64::MAX).min(items.len() as u64) as usize,
            node_count: names.len(),
            has_delays: !timetables.tables.is_empty() || setups.iter().any(Option::is_some),
            timetables: timetables.in_units_of(tick as Tick),
            routes: found.routes,
            piece_times: found.piece_times,
            serial: Cost::default(),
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
        plant.serial = plant.serial_cost().map_err(|fault| vec![fault])?;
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
