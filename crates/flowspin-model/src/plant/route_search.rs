//! Finds the route tables of a floor.

use rustc_hash::{FxHashMap, FxHashSet};

use super::junctions::{Floor, OUTSIDE, Reached};
use super::parts::Track;
use super::routes::{Hop, Place, Routes};
use super::stages::{OpenStep, Stage, stages};
use super::stuck;
use crate::fault::{Fault, quoted};
use crate::layout::Product;
use crate::ticks::{NEVER, Tick};
use crate::{Layout, Time, limits};

/// The routes of the `wanted` products, and the origin of each by product.
pub fn build(
    layout: &Layout,
    tracks: &[Track],
    ends: [usize; 2],
    wanted: &[usize],
    tick: i128,
) -> Result<(Routes, Vec<Place>), Vec<Fault>> {
    let floor = Floor::new(layout, tracks, ends);
    let wanted: FxHashSet<usize> = wanted.iter().copied().collect();
    let products = || layout.products.iter().enumerate().filter(|(index, _)| wanted.contains(index));
    let too_large = |index: usize| {
        let name = quoted(&layout.products[index].id);
        let message = format!("with product {name}, the route tables pass the limit of {} entries", limits::HOPS);
        let help = "they grow with tracks × products, and double with each unordered step: order some with `after`";
        vec![Fault::new(message, help).at(&[&"products", &index, &"id"])]
    };

    // Sizing comes first, so that a refusal is quick. A product with few stages is cheap to size by building it.
    const FEW_STAGES: usize = 2 * limits::STEPS;
    let crossings = floor.crossing.iter().flatten().count();
    let mut expected = 0;
    for (index, product) in products() {
        let Some(stages) = stages(product) else {
            let message = format!("product {} has more unordered steps than the limit", quoted(&product.id));
            let help = "up to 16 steps may be free to run in any order: order the others with `after` or `ordered`";
            return Err(vec![Fault::new(message, help).at(&[&"products", &index, &"id"])]);
        };
        if stages.len() > FEW_STAGES {
            expected += stages.iter().map(|stage| crossings + stage.open.len()).sum::<usize>();
        }
        if expected > limits::HOPS {
            return Err(too_large(index));
        }
    }

    let mut routes = Routes::empty();
    let mut origins = vec![0; layout.products.len()];
    let mut faults = Vec::new();
    for (index, product) in products() {
        let stages = stages(product).expect("sized above");
        let room = limits::HOPS - routes.all_hops().len();
        let (found, reached) = explore(&floor, product, &stages, tick, room).ok_or_else(|| too_large(index))?;
        let remaining = found.reversed().to_finish(|hop| hop.time);
        if remaining[0] < NEVER {
            origins[index] = routes.place_count() as Place;
            routes.append_live(&found, &remaining);
        } else if (0..found.place_count()).any(|place| found.finishes(place as Place)) {
            faults.push(Fault::too_long("one item"));
        } else {
            faults.push(stuck::explain(&floor, product, &stages, &reached).at(&[&"products", &index, &"id"]));
        }
    }
    if faults.is_empty() { Ok((routes, origins)) } else { Err(faults) }
}

/// Every place that a product can reach, dead ends included. Nothing if that takes more than `room` hops.
fn explore(
    floor: &Floor,
    product: &Product,
    stages: &[Stage],
    tick: i128,
    room: usize,
) -> Option<(Routes, Vec<Reached>)> {
    let mut found = Routes::empty();
    let mut reached = vec![Reached { stage: 0, junction: OUTSIDE, by_track: None }];
    let mut numbers: FxHashMap<(u32, u32), Place> = FxHashMap::default();
    let mut work_times: FxHashMap<(usize, usize), Option<Time>> = FxHashMap::default();
    while let Some(&Reached { stage, junction, .. }) = reached.get(found.place_count()) {
        let junction = &floor.junctions[junction as usize];
        let open = &stages[stage as usize].open;
        for &track in &junction.exits {
            let mut add = |step: Option<usize>, stage: u32, time: Option<Time>| {
                let Some(time) = time else { return };
                let junction = floor.junction_after[track];
                let next = *numbers.entry((stage, junction)).or_insert_with(|| {
                    reached.push(Reached { stage, junction, by_track: Some(track as u16) });
                    reached.len() as Place - 1
                });
                found.add_hop(Hop::new(track, step, (time.thousandths() / tick) as Tick, next));
            };
            add(None, stage, floor.crossing[track]);
            for &OpenStep { step, next } in open {
                let time = || product.steps[step].time_on(&floor.layout.tracks[track]);
                add(Some(step), next, *work_times.entry((step, track)).or_insert_with(time));
            }
        }
        found.end_place(junction.at_goal && open.is_empty());
        if found.all_hops().len() > room {
            return None;
        }
    }
    Some((found, reached))
}
