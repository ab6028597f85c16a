//! For each item, the moves that come nearest to those of the old plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flowspin_model::plant::{HopId, NEVER, Place};
use flowspin_model::{Plant, Tick};
use rustc_hash::{FxHashMap, FxHashSet};

use super::old_plan::{OldItem, OldMove, OldPlan};

/// A move that an item would like to make.
#[derive(Clone, Copy)]
pub struct Wish {
    pub hop: Option<HopId>,
    /// Its place in the order of all moves.
    pub turn: usize,
    /// When the old plan made it, or 0.
    pub time: Tick,
}

/// By item. Those that are new come after all others, by due date.
pub fn wishes(plant: &Plant, plan: &OldPlan, matches: &[Option<usize>]) -> Vec<Vec<Wish>> {
    let mut new_items: Vec<usize> = (0..matches.len()).filter(|&item| matches[item].is_none()).collect();
    new_items.sort_by_key(|&item| (plant.items[item].due, plant.items[item].release));
    let old_moves: usize = plan.items.iter().map(|old| old.moves.len()).sum();
    let mut wishes = vec![Vec::new(); matches.len()];
    for (rank, item) in new_items.into_iter().enumerate() {
        // One that is on the floor already would be in the way of the others until then.
        let turn = if item < plant.on_floor { 0 } else { old_moves + rank };
        let hops = plant.routes.fastest(plant.items[item].origin).into_iter().map(Some).chain([None]);
        wishes[item] = hops.map(|hop| Wish { hop, turn, time: 0 }).collect();
    }
    for (item, old) in matches.iter().enumerate().filter_map(|(item, id)| Some((item, &plan.items[(*id)?]))) {
        wishes[item] = as_before(plant, plan, item, old).unwrap_or_else(|| mended(plant, plan, item, old));
    }
    wishes
}

fn wish(plant: &Plant, hop: Option<HopId>, old: &OldMove) -> Wish {
    Wish { hop, turn: old.index, time: plant.ticks(old.made.time).min(NEVER / 2) }
}

/// The rest of its old route. If it is behind or ahead of the plan, that rest begins at an earlier or a later move.
fn as_before(plant: &Plant, plan: &OldPlan, item: usize, old: &OldItem) -> Option<Vec<Wish>> {
    let expected = old.moves.len() - old.rest().len();
    let mut firsts: Vec<usize> = (0..old.moves.len()).collect();
    firsts.sort_by_key(|first| first.abs_diff(expected));
    firsts.into_iter().find_map(|first| {
        let hops = plan.hops(plant, item, &old.moves[first..])?;
        Some(hops.into_iter().zip(&old.moves[first..]).map(|(hop, old)| wish(plant, hop, old)).collect())
    })
}

/// The fastest of the routes that do the fewest steps on other stations than before. Each move takes the turn of the
/// step that it leads to.
fn mended(plant: &Plant, plan: &OldPlan, item: usize, old: &OldItem) -> Vec<Wish> {
    let routes = &plant.routes;
    let steps = &plant.layout.products[plant.items[item].product].steps;
    let old_work = |id: HopId| {
        let step = &steps[routes.hop(id).step()?].id;
        old.moves.iter().find(|old| old.made.step.as_ref() == Some(step))
    };
    let is_elsewhere = |id: HopId| {
        let hop = routes.hop(id);
        hop.step().is_some() && old_work(id).is_none_or(|old| plan.track(old.made) != Some(hop.track()))
    };
    let mut hops = cheapest_route(plant, plant.items[item].origin, is_elsewhere);
    let mut next = old.moves.last();
    let mut wishes = Vec::new();
    let mut add = |hop, old: Option<&OldMove>| wishes.push(Wish { hop, turn: old.map_or(0, |old| old.index), time: 0 });
    add(None, next);
    while let Some(id) = hops.pop() {
        next = old_work(id).or(next);
        add(Some(id), next);
    }
    wishes.reverse();
    wishes
}

/// A route with the fewest hops that `counts`, and among those the least time.
fn cheapest_route(plant: &Plant, origin: Place, counts: impl Fn(HopId) -> bool) -> Vec<HopId> {
    let routes = &plant.routes;
    let mut came_by: FxHashMap<Place, (Place, HopId)> = FxHashMap::default();
    let mut settled = FxHashSet::default();
    let mut open = BinaryHeap::from([Reverse((0, routes.remaining(origin), origin, None))]);
    while let Some(Reverse((count, length, place, way_in))) = open.pop() {
        if !settled.insert(place) {
            continue;
        }
        came_by.extend(way_in.map(|way_in| (place, way_in)));
        if routes.finishes(place) {
            let back = std::iter::successors(way_in, |(before, _)| came_by.get(before).copied());
            let mut route: Vec<HopId> = back.map(|(_, id)| id).collect();
            route.reverse();
            return route;
        }
        for (id, hop) in routes.hop_ids(place).zip(routes.hops(place)) {
            let length = length - routes.remaining(place) + hop.time + routes.remaining(hop.next);
            open.push(Reverse((count + usize::from(counts(id)), length, hop.next, Some((place, id)))));
        }
    }
    unreachable!("every place in a route table can finish")
}
