//! From a layout to a plant.

use rustc_hash::FxHashMap;

use super::Plant;
use super::parts::{Item, Track};
use super::route_search;
use crate::fault::Fault;
use crate::layout::{Discipline, Launch, index_by};
use crate::ticks::Tick;
use crate::{Cost, Layout, limits};

impl Plant {
    /// Validates and compiles a layout.
    pub fn new(layout: Layout) -> Result<Plant, Vec<Fault>> {
        let mut faults = layout.faults();
        faults.extend(item_fault(&layout));
        if !faults.is_empty() {
            return Err(faults);
        }
        let tick = common_tick(&layout);
        let names = layout.node_names();
        let nodes: FxHashMap<&str, usize> = names.iter().enumerate().map(|(number, &name)| (name, number)).collect();
        let mut tracks = tracks(&layout, &nodes);
        let products = index_by(&layout.products, |product| &product.id);
        let wanted: Vec<usize> = layout.items().map(|order| products[order.product.as_str()]).collect();
        let start = nodes[layout.start.as_str()];
        let goal = nodes[layout.goal.as_str()];
        let (routes, origins) = route_search::build(&layout, &tracks, [start, goal], &wanted, tick)?;
        routes.all_hops().iter().for_each(|hop| tracks[hop.track()].used = true);

        let listed = layout.launch == Launch::Listed;
        let mut items: Vec<Item> = (layout.items().zip(wanted))
            .map(|(order, product)| {
                let release = (order.release.thousandths() / tick) as Tick;
                Item { product, release, origin: origins[product], queue: 0 }
            })
            .collect();
        let mut plant = Plant {
            launch_queues: launch_queues(&mut items, listed),
            carriers: layout.carriers.unwrap_or(u64::MAX).min(items.len() as u64) as usize,
            node_count: names.len(),
            serial: Cost::default(),
            withheld: Vec::new(),
            layout,
            tracks,
            items,
            start,
            listed,
            routes,
            tick,
        };
        plant.serial = plant.serial_cost().ok_or_else(|| vec![Fault::too_long("the batch")])?;
        Ok(plant)
    }

    /// Nothing if it is past the limit.
    fn serial_cost(&self) -> Option<Cost> {
        let mut cost = Cost::default();
        for item in self.release_order() {
            let finish = cost.makespan.max(self.items[item].release) + self.alone(item);
            self.charge(&mut cost, item, finish);
            if finish >= limits::TICKS {
                return None;
            }
        }
        Some(cost)
    }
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

fn launch_queues(items: &mut [Item], listed: bool) -> Vec<Vec<usize>> {
    let mut queues: Vec<Vec<usize>> = Vec::new();
    let mut by_product = FxHashMap::default();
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
