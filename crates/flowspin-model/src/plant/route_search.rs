//! Finds the route tables of a floor.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::junctions::{Floor, OUTSIDE, Reached};
use super::routes::{Family, Hop, Place, Routes};
use super::stages::{OpenStep, Stage, stage_after, stages};
use super::stuck;
use crate::fault::{Fault, quoted};
use crate::layout::{Order, called, index_by};
use crate::ticks::{NEVER, Tick};
use crate::{Pieces, Time, limits};

/// By product: the sizes of its ordered lots.
pub type Lots = BTreeMap<usize, BTreeSet<Pieces>>;

/// A product with few stages is cheap to size by building it.
const FEW_STAGES: usize = 2 * limits::STEPS;

pub struct Found {
    pub routes: Routes,
    /// By item: its place before its first move.
    pub origins: Vec<Place>,
    /// By track: the names of the families that its hops number.
    pub families: Vec<Vec<String>>,
    /// See [`Hop::piece_work`].
    pub piece_times: Vec<Time>,
}

/// A step on a station.
#[derive(Clone, Copy)]
struct Work {
    time: Time,
    family: Option<Family>,
    piece_work: Option<usize>,
}

/// The items that one graph of places serves.
#[derive(Clone, Copy)]
struct Lot {
    product: usize,
    /// The smallest of them.
    pieces: Pieces,
    is_shared: bool,
}

struct Search<'a> {
    floor: &'a Floor<'a>,
    tick: i128,
    /// By track: whether it needs set-ups.
    sets_up: Vec<bool>,
    family_numbers: FxHashMap<(usize, &'a str), Family>,
    /// By item: where its routes begin.
    roots: Vec<Reached>,
    found: Found,
}

/// Each size of lot gets a graph of its own, which makes every table exact for it, while such copies take no more than
/// `spare_hops` in all. Beyond that, all sizes of a product share one graph.
pub fn build(floor: &Floor, lots: &Lots, tick: i128, mut spare_hops: usize) -> Result<Found, Vec<Fault>> {
    refuse_if_too_large(floor, lots)?;
    let layout = floor.layout;
    let orders: Vec<&Order> = layout.items().collect();
    let tracks = index_by(&layout.tracks, |track| &track.id);
    let takes_time = |setup: &crate::layout::Setup| setup.times().any(|time| time > Time::ZERO);
    let mut search = Search {
        floor,
        tick,
        sets_up: layout.tracks.iter().map(|track| track.setup.as_ref().is_some_and(takes_time)).collect(),
        family_numbers: FxHashMap::default(),
        roots: vec![Reached { stage: 0, junction: OUTSIDE, by_track: None }; orders.len()],
        found: Found {
            routes: Routes::empty(),
            origins: vec![0; orders.len()],
            families: vec![Vec::new(); layout.tracks.len()],
            piece_times: Vec::new(),
        },
    };
    let mut faults = Vec::new();
    for (&product, sizes) in lots {
        let stages = stages(&layout.products[product]).expect("sized above");
        let items: Vec<usize> =
            (0..orders.len()).filter(|&item| orders[item].product == layout.products[product].id).collect();
        for (item, on_floor) in items.iter().filter_map(|&item| Some((item, layout.floor_items().get(item)?))) {
            let track = tracks[on_floor.track.as_str()];
            let stage = stage_after(&layout.products[product], &stages, on_floor.steps());
            search.roots[item] = Reached { stage, junction: floor.junction_after[track], by_track: Some(track as u16) };
        }
        let smallest = *sizes.first().expect("an ordered product has a lot");
        let lot = Lot { product, pieces: smallest, is_shared: sizes.len() > 1 };
        let known_piece_times = search.found.piece_times.len();
        let whole = search.explore(lot, &stages, &items)?;
        let copies = whole.routes.all_hops().len() * (sizes.len() - 1);
        if sizes.len() == 1 || copies > spare_hops {
            faults.extend(search.add(product, &whole, &stages, &items));
            continue;
        }
        spare_hops -= copies;
        search.found.piece_times.truncate(known_piece_times);
        for &pieces in sizes {
            let own: Vec<usize> =
                items.iter().copied().filter(|&item| orders[item].pieces.unwrap_or(Pieces::ONE) == pieces).collect();
            let copy = search.explore(Lot { product, pieces, is_shared: false }, &stages, &own)?;
            faults.extend(search.add(product, &copy, &stages, &own));
        }
    }
    faults.dedup();
    for (name, station) in layout.state.iter().flat_map(|state| &state.stations) {
        if let Some(family) = &station.set_for {
            search.family(tracks[name.as_str()], family);
        }
    }
    for item in layout.floor_items() {
        let product = layout.products.iter().find(|product| product.id == item.order.product).expect("a known product");
        if let Some(step) = product.steps.iter().position(|step| Some(&step.id) == item.step.as_ref()) {
            search.family(tracks[item.track.as_str()], product.family_of(step));
        }
    }
    if faults.is_empty() { Ok(search.found) } else { Err(faults) }
}

fn too_large(floor: &Floor, product: usize) -> Vec<Fault> {
    let name = quoted(&floor.layout.products[product].id);
    let message = format!("with product {name}, the route tables pass the limit of {} entries", limits::HOPS);
    let help = "they grow with tracks × products, and double with each unordered step: order some with `after`";
    vec![Fault::new(message, help).at(&[&"products", &product, &"id"])]
}

/// Sizing comes first, so that a refusal is quick.
fn refuse_if_too_large(floor: &Floor, lots: &Lots) -> Result<(), Vec<Fault>> {
    let crossings = floor.crossing.iter().flatten().count();
    let mut expected = 0;
    for &index in lots.keys() {
        let product = &floor.layout.products[index];
        let Some(stages) = stages(product) else {
            let message = format!("product {} has more unordered steps than the limit", quoted(&product.id));
            let help = "up to 16 steps may be free to run in any order: order the others with `after` or `ordered`";
            return Err(vec![Fault::new(message, help).at(&[&"products", &index, &"id"])]);
        };
        if stages.len() > FEW_STAGES {
            expected += stages.iter().map(|stage| crossings + stage.open.len()).sum::<usize>();
        }
        if expected > limits::HOPS {
            return Err(too_large(floor, index));
        }
    }
    Ok(())
}

/// Every place that a lot can reach, dead ends included.
struct Graph {
    routes: Routes,
    reached: Vec<Reached>,
    /// For each of its items: the first place.
    origins: Vec<Place>,
}

impl<'a> Search<'a> {
    /// Adds the places from which some items can finish, or tells which of them cannot.
    fn add(&mut self, product: usize, graph: &Graph, stages: &[Stage], items: &[usize]) -> Vec<Fault> {
        let Graph { routes, reached, origins } = graph;
        let layout = self.floor.layout;
        let remaining = routes.reversed().to_finish(|hop| hop.time);
        let mut faults = Vec::new();
        let mut is_explained = false;
        for (&item, &origin) in items.iter().zip(origins).filter(|&(_, &origin)| remaining[origin as usize] >= NEVER) {
            let on_floor = layout.floor_items().get(item);
            if on_floor.is_none() && std::mem::replace(&mut is_explained, true) {
                continue;
            }
            let own: Vec<Reached> = routes.reachable(origin).into_iter().map(|place| reached[place as usize]).collect();
            let fault = stuck::explain(self.floor, &layout.products[product], stages, &own);
            faults.push(match on_floor {
                None => fault.at(&[&"products", &product, &"id"]),
                Some(on_floor) => {
                    let message = format!("{} could not finish even alone: {}", called(item, on_floor), fault.message);
                    Fault::new(message, fault.help).at(&[&"state", &"items", &item])
                }
            });
        }
        if faults.is_empty() {
            let renamed = self.found.routes.append_live(routes, &remaining);
            items.iter().zip(origins).for_each(|(&item, &origin)| self.found.origins[item] = renamed[origin as usize]);
        }
        faults
    }

    /// A family's number at a station. Nothing if that needs no set-ups.
    fn family(&mut self, track: usize, name: &'a str) -> Option<Family> {
        let names = &mut self.found.families[track];
        self.sets_up[track].then(|| {
            *self.family_numbers.entry((track, name)).or_insert_with(|| {
                names.push(name.into());
                names.len() as Family - 1
            })
        })
    }

    /// Nothing if the step cannot run on the track.
    fn work(&mut self, lot: Lot, step: usize, track: usize) -> Option<Work> {
        let product = &self.floor.layout.products[lot.product];
        let each = product.steps[step].time_on(&self.floor.layout.tracks[track])?;
        let family = self.family(track, product.family_of(step));
        let piece_work = (lot.is_shared && !product.steps[step].fixed).then(|| {
            self.found.piece_times.push(each);
            self.found.piece_times.len() - 1
        });
        Some(Work { time: product.steps[step].for_lot(each, Some(lot.pieces)), family, piece_work })
    }

    fn explore(&mut self, lot: Lot, stages: &[Stage], items: &[usize]) -> Result<Graph, Vec<Fault>> {
        let Search { floor, tick, .. } = *self;
        let room = limits::HOPS - self.found.routes.all_hops().len();
        let step_count = floor.layout.products[lot.product].steps.len();
        let mut routes = Routes::empty();
        let mut reached = Vec::new();
        let mut numbers: FxHashMap<(u32, u32), Place> = FxHashMap::default();
        let origin = |&item: &usize| {
            let root = self.roots[item];
            *numbers.entry((root.stage, root.junction)).or_insert_with(|| {
                reached.push(root);
                reached.len() as Place - 1
            })
        };
        let origins = items.iter().map(origin).collect();
        let mut works: FxHashMap<(usize, usize), Option<Work>> = FxHashMap::default();
        while let Some(&Reached { stage, junction, .. }) = reached.get(routes.place_count()) {
            let junction = &floor.junctions[junction as usize];
            let Stage { done, open } = &stages[stage as usize];
            for &track in &junction.exits {
                let mut add = |step: Option<usize>, stage: u32, work: Option<Work>| {
                    let Some(Work { time, family, piece_work }) = work else { return };
                    let junction = floor.junction_after[track];
                    let next = *numbers.entry((stage, junction)).or_insert_with(|| {
                        reached.push(Reached { stage, junction, by_track: Some(track as u16) });
                        reached.len() as Place - 1
                    });
                    let time = (time.thousandths() / tick) as Tick;
                    routes.add_hop(Hop::new(track, step, time, next).with(family, piece_work));
                };
                add(None, stage, floor.crossing[track].map(|time| Work { time, family: None, piece_work: None }));
                for &OpenStep { step, next } in open {
                    add(Some(step), next, *works.entry((step, track)).or_insert_with(|| self.work(lot, step, track)));
                }
            }
            routes.end_place(junction.at_goal && done.len() == step_count);
            if routes.all_hops().len() > room {
                return Err(too_large(floor, lot.product));
            }
        }
        Ok(Graph { routes, reached, origins })
    }
}
