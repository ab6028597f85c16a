//! A layout compiled for the engines: whole ticks, indices in place of names, and route tables.

mod assumptions;
mod loads;
mod reach;
mod routes;
mod stuck;
mod timing;
mod warnings;

use crate::fault::Fault;
use crate::layout::{Discipline, Launch, index_by};
use crate::{Cost, Layout, Objective, Time, limits};

pub use assumptions::Assumption;
pub use loads::{Demand, Loads};
pub use reach::Reach;
pub use routes::{Hop, HopId, Place, Routes};

/// A time in units of the greatest common divisor of the layout's times.
pub type Tick = i64;

/// Later than any schedule, yet safe to add a few ticks sums to.
pub const NEVER: Tick = 2 * limits::TICKS;

#[derive(Clone, Copy, Debug)]
pub struct Track {
    pub from: usize,
    pub to: usize,
    /// The capacity, cut to the number of items.
    pub capacity: usize,
    /// Whether only the front item may leave. False for a single place, where it makes no difference.
    pub fifo: bool,
    pub station: bool,
    /// Whether a lone item has a use for it.
    pub used: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub product: usize,
    pub release: Tick,
    /// Its place in the route table before launch.
    pub origin: Place,
    /// Its index in [`Plant::launch_queues`].
    pub queue: usize,
}

#[derive(Clone, Debug)]
pub struct Plant {
    pub layout: Layout,
    pub tracks: Vec<Track>,
    pub items: Vec<Item>,
    pub node_count: usize,
    pub start: usize,
    /// The carrier limit, cut to the number of items.
    pub carriers: usize,
    pub listed: bool,
    /// Items that launch in a fixed order: all of them if `listed`, or else those of one product by release.
    /// Two items of one product can trade names, so that order loses no schedule's cost.
    pub launch_queues: Vec<Vec<usize>>,
    pub routes: Routes,
    /// The cost of sending the items through one at a time. No search needs to look beyond it.
    pub serial: Cost,
    tick: i128,
    /// See [`Plant::withholding`].
    withheld: Vec<Assumption>,
}

impl Plant {
    /// Validates and compiles a layout.
    pub fn new(layout: Layout) -> Result<Plant, Vec<Fault>> {
        let mut faults = layout.faults();
        faults.extend(item_fault(&layout));
        if !faults.is_empty() {
            return Err(faults);
        }
        let (tick, count) = (common_tick(&layout), layout.item_count() as usize);
        let names = layout.node_names();
        let nodes: rustc_hash::FxHashMap<&str, usize> = names.iter().enumerate().map(|(i, &name)| (name, i)).collect();
        let mut tracks: Vec<Track> = (layout.tracks.iter().zip(layout.stations()))
            .map(|(track, station)| {
                let capacity = track.capacity.places().min(count as u64) as usize;
                let fifo = track.discipline == Discipline::Fifo && capacity > 1;
                let (from, to) = (nodes[track.from.as_str()], nodes[track.to.as_str()]);
                Track { from, to, capacity, fifo, station, used: false }
            })
            .collect();
        let products = index_by(&layout.products, |product| &product.id);
        let wanted: Vec<usize> = layout.items().map(|order| products[order.product.as_str()]).collect();
        let (start, goal) = (nodes[layout.start.as_str()], nodes[layout.goal.as_str()]);
        let (routes, origins) = routes::build(&layout, &tracks, [start, goal], &wanted, tick)?;
        routes.all_hops().iter().for_each(|hop| tracks[hop.track()].used = true);

        let listed = layout.launch == Launch::Listed;
        let mut items: Vec<Item> = (layout.items().zip(wanted))
            .map(|(order, product)| {
                let release = (order.release.thousandths() / tick) as Tick;
                Item { product, release, origin: origins[product], queue: 0 }
            })
            .collect();
        let launch_queues = launch_queues(&mut items, listed);
        let carriers = layout.carriers.unwrap_or(u64::MAX).min(count as u64) as usize;
        let (node_count, serial) = (names.len(), Cost::default());
        let mut plant = Plant {
            layout,
            tracks,
            items,
            node_count,
            start,
            carriers,
            listed,
            launch_queues,
            routes,
            serial,
            tick,
            withheld: Vec::new(),
        };
        for item in plant.release_order() {
            plant.serial.finish(plant.serial.makespan.max(plant.items[item].release) + plant.alone(item));
            if plant.serial.makespan >= limits::TICKS {
                return Err(vec![too_long("the batch")]);
            }
        }
        Ok(plant)
    }

    /// Refuses an objective whose sums could pass the limit.
    pub fn admits(&self, objective: Objective) -> Result<(), Fault> {
        let largest = self.serial.makespan.saturating_mul(self.items.len() as Tick);
        if objective.counts_total() && largest >= limits::TICKS { Err(too_long("the total")) } else { Ok(()) }
    }

    pub fn time(&self, ticks: Tick) -> Time {
        Time::from_thousandths(i128::from(ticks) * self.tick)
    }

    /// The ticks in a time, rounded up.
    pub fn ticks(&self, time: Time) -> Tick {
        ((time.thousandths() + self.tick - 1) / self.tick).min(NEVER.into()) as Tick
    }

    /// The least time that an item needs on an empty floor.
    pub fn alone(&self, item: usize) -> Tick {
        self.routes.remaining(self.items[item].origin)
    }

    /// The mean of [`Self::alone`], at least 1: the yardstick for the settings of heuristics.
    pub fn mean_alone(&self) -> f64 {
        ((0..self.items.len()).map(|item| self.alone(item) as f64).sum::<f64>() / self.items.len() as f64).max(1.0)
    }

    /// A launch order that is always allowed.
    pub fn release_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        if !self.listed {
            order.sort_by_key(|&item| self.items[item].release);
        }
        order
    }

    /// What the items would cost if none were in another's way.
    pub fn unhindered(&self) -> Cost {
        let mut cost = Cost::default();
        (0..self.items.len()).for_each(|item| cost.finish(self.items[item].release + self.alone(item)));
        cost
    }

    pub fn carriers_bind(&self) -> bool {
        self.carriers < self.items.len()
    }

    /// Whether a track always has room and lets any item leave, so that items on it never hinder each other.
    pub fn is_open(&self, track: usize) -> bool {
        !self.tracks[track].fifo && self.tracks[track].capacity >= self.carriers
    }
}

fn too_long(what: &str) -> Fault {
    Fault::new(format!("{what} could take more than the limit of 2^59 ticks"), "round the times to fewer digits")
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

fn launch_queues(items: &mut [Item], listed: bool) -> Vec<Vec<usize>> {
    let mut queues: Vec<Vec<usize>> = Vec::new();
    let mut by_product = rustc_hash::FxHashMap::default();
    for (id, item) in items.iter_mut().enumerate() {
        item.queue = *by_product.entry(if listed { 0 } else { item.product }).or_insert(queues.len());
        queues.resize(by_product.len(), Vec::new());
        queues[item.queue].push(id);
    }
    if !listed {
        queues.iter_mut().for_each(|queue| queue.sort_by_key(|&item| items[item].release));
    }
    queues
}

/// The greatest common divisor of all times, in thousandths.
fn common_tick(layout: &Layout) -> i128 {
    fn gcd(a: i128, b: i128) -> i128 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    let steps = layout.products.iter().flat_map(|product| &product.steps);
    let times = (layout.tracks.iter().flat_map(|track| [track.time, track.pass_time]).flatten())
        .chain(steps.flat_map(|step| step.time.into_iter().chain(step.at.iter().flat_map(|at| at.values().copied()))))
        .chain(layout.orders.iter().map(|order| order.release));
    match times.fold(0, |tick, time| gcd(tick, time.thousandths())) {
        0 => 1000,
        tick => tick,
    }
}
