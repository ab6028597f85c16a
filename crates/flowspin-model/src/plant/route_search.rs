//! Finds the route tables of a floor.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::junctions::{Floor, OUTSIDE, Reached};
use super::routes::{Family, Hop, Place, Routes};
use super::stages::{OpenStep, Stage, stages};
use super::stuck;
use crate::fault::{Fault, quoted};
use crate::ticks::{NEVER, Tick};
use crate::{Pieces, Time, limits};

/// By product: the sizes of its ordered lots.
pub type Lots = BTreeMap<usize, BTreeSet<Pieces>>;

/// A product with few stages is cheap to size by building it.
const FEW_STAGES: usize = 2 * limits::STEPS;

pub struct Found {
    pub routes: Routes,
    /// By product and size of lot.
    pub origins: FxHashMap<(usize, Pieces), Place>,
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
    found: Found,
}

/// Each size of lot gets a graph of its own, which makes every table exact for it, while such copies take no more than
/// `spare_hops` in all. Beyond that, all sizes of a product share one graph.
pub fn build(floor: &Floor, lots: &Lots, tick: i128, mut spare_hops: usize) -> Result<Found, Vec<Fault>> {
    refuse_if_too_large(floor, lots)?;
    let layout = floor.layout;
    let takes_time = |setup: &crate::layout::Setup| setup.times().any(|time| time > Time::ZERO);
    let mut search = Search {
        floor,
        tick,
        sets_up: layout.tracks.iter().map(|track| track.setup.as_ref().is_some_and(takes_time)).collect(),
        family_numbers: FxHashMap::default(),
        found: Found {
            routes: Routes::empty(),
            origins: FxHashMap::default(),
            families: vec![Vec::new(); layout.tracks.len()],
            piece_times: Vec::new(),
        },
    };
    let mut faults = Vec::new();
    for (&product, sizes) in lots {
        let stages = stages(&layout.products[product]).expect("sized above");
        let smallest = *sizes.first().expect("an ordered product has a lot");
        let mut lot = Lot { product, pieces: smallest, is_shared: false };
        let mut graph = search.explore(lot, &stages)?;
        let copies = graph.routes.all_hops().len() * (sizes.len() - 1);
        if copies > spare_hops {
            lot.is_shared = true;
            graph = search.explore(lot, &stages)?;
        } else {
            spare_hops -= copies;
        }
        let mut add_all = || {
            let mut origin = search.add(product, &graph, &stages)?;
            for &pieces in sizes {
                if !lot.is_shared && pieces != smallest {
                    let copy = search.explore(Lot { pieces, ..lot }, &stages)?;
                    origin = search.add(product, &copy, &stages)?;
                }
                search.found.origins.insert((product, pieces), origin);
            }
            Ok::<(), Vec<Fault>>(())
        };
        faults.extend(add_all().err().into_iter().flatten());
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
}

impl Search<'_> {
    /// Adds the places from which a lot can finish, and returns its origin.
    fn add(&mut self, product: usize, graph: &Graph, stages: &[Stage]) -> Result<Place, Vec<Fault>> {
        let Graph { routes, reached } = graph;
        let remaining = routes.reversed().to_finish(|hop| hop.time);
        if remaining[0] < NEVER {
            let origin = self.found.routes.place_count() as Place;
            self.found.routes.append_live(routes, &remaining);
            Ok(origin)
        } else if (0..routes.place_count()).any(|place| routes.finishes(place as Place)) {
            Err(vec![Fault::too_long("one item")])
        } else {
            let fault = stuck::explain(self.floor, &self.floor.layout.products[product], stages, reached);
            Err(vec![fault.at(&[&"products", &product, &"id"])])
        }
    }

    /// Nothing if the step cannot run on the track.
    fn work(&mut self, lot: Lot, step: usize, track: usize) -> Option<Work> {
        let product = &self.floor.layout.products[lot.product];
        let each = product.steps[step].time_on(&self.floor.layout.tracks[track])?;
        let family = self.sets_up[track].then(|| {
            let names = &mut self.found.families[track];
            *self.family_numbers.entry((track, product.family_of(step))).or_insert_with(|| {
                names.push(product.family_of(step).into());
                names.len() as Family - 1
            })
        });
        let piece_work = (lot.is_shared && !product.steps[step].fixed).then(|| {
            self.found.piece_times.push(each);
            self.found.piece_times.len() - 1
        });
        Some(Work { time: product.steps[step].for_lot(each, Some(lot.pieces)), family, piece_work })
    }

    fn explore(&mut self, lot: Lot, stages: &[Stage]) -> Result<Graph, Vec<Fault>> {
        let Search { floor, tick, .. } = *self;
        let room = limits::HOPS - self.found.routes.all_hops().len();
        let step_count = floor.layout.products[lot.product].steps.len();
        let mut routes = Routes::empty();
        let mut reached = vec![Reached { stage: 0, junction: OUTSIDE, by_track: None }];
        let mut numbers: FxHashMap<(u32, u32), Place> = FxHashMap::default();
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
        Ok(Graph { routes, reached })
    }
}
