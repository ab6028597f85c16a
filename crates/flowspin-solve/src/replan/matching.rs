//! Tells which item of an old plan each item is. Both must have the same order number and product.

use flowspin_model::Plant;
use flowspin_model::layout::Order;
use rustc_hash::FxHashMap;

use super::old_plan::{OldItem, OldPlan};

/// How well an old item fits a new one. An earlier field counts for more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_unfinished: bool,
    has_the_same_lot: bool,
    stands_there: bool,
    can_go_on: bool,
    has_the_same_dates: bool,
}

const PERFECT: Fit =
    Fit { is_unfinished: true, has_the_same_lot: true, stands_there: true, can_go_on: true, has_the_same_dates: true };

fn fit(plant: &Plant, plan: &OldPlan, item: usize, order: &Order, old: &OldItem) -> Fit {
    let track = plant.items[item].start.map(|start| start.track);
    Fit {
        is_unfinished: !old.rest().is_empty(),
        has_the_same_lot: old.times.pieces == order.pieces,
        // An item that has not moved is outside, or was on the floor already when the old plan began.
        stands_there: match old.last_move() {
            Some(last) => plan.track(last.made) == track,
            None => track.is_none() || old.times.start <= plant.layout.now(),
        },
        can_go_on: plan.hops(plant, item, old.rest()).is_some(),
        has_the_same_dates: old.times.due == order.due.as_ref().map(|due| due.time)
            && old.times.weight == order.weight
            && (track.is_some() || old.times.release == order.release.time),
    }
}

/// By item: its id in the old plan. Of several that fit equally, items pair off in their order on the floor, or by id.
pub fn match_items(plant: &Plant, plan: &OldPlan) -> Vec<Option<usize>> {
    let mut candidates: FxHashMap<(Option<&String>, &String), Vec<usize>> = FxHashMap::default();
    for (id, old) in plan.items.iter().enumerate() {
        candidates.entry((old.times.order.as_ref(), &old.times.product)).or_default().push(id);
    }
    let turn = |&id: &usize| {
        let old = &plan.items[id];
        (old.rest().is_empty(), old.times.start >= plant.layout.now(), old.last_move().map(|last| last.index))
    };
    candidates.values_mut().for_each(|ids| ids.sort_by_key(turn));
    let matched = |(item, order): (usize, _)| {
        let order: &Order = order;
        let ids = candidates.get_mut(&(order.id.as_ref(), &order.product))?;
        let mut best: Option<(Fit, usize)> = None;
        for (position, &id) in ids.iter().enumerate() {
            let fit = fit(plant, plan, item, order, &plan.items[id]);
            if best.is_none_or(|(best, _)| fit > best) {
                best = Some((fit, position));
            }
            if fit == PERFECT {
                break;
            }
        }
        // With no order number, an ordered item is more likely new than one that should long have finished.
        let (_, position) = best.filter(|(fit, _)| fit.is_unfinished || order.id.is_some() || item < plant.on_floor)?;
        Some(ids.remove(position))
    };
    plant.layout.items().enumerate().map(matched).collect()
}
