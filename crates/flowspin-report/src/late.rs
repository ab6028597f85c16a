//! The late orders, and why each is late.

use std::cmp::Reverse;
use std::collections::HashSet;

use flowspin_model::{Plant, Time};
use serde_json::{Value, json};

use crate::alone::earliest_finish;
use crate::run::Run;
use crate::waits::{Cause, Obstacles, Wait};

/// So many late orders stand on the first screen.
const WORST: usize = 5;
/// So many causes fit a row there, and a row of the full table. The order's own panel has all.
const CAUSES_OF_WORST: usize = 2;
const CAUSES_OF_ALL: usize = 3;

pub struct LateItem {
    pub item: usize,
    pub lateness: Time,
    pub tardiness: Time,
    pub waits: Vec<Wait>,
    /// A time after its due date, before which it could not finish even alone.
    pub not_before: Option<Time>,
}

/// The one with the most tardiness first.
pub fn late_items(run: &Run) -> Vec<LateItem> {
    if (0..run.orders.len()).all(|item| run.lateness(item).is_none()) {
        return Vec::new();
    }
    let obstacles = Obstacles::new(run);
    // A schedule can be checked against a layout that is past the limits of the route tables.
    let plant = Plant::new(run.layout.clone()).ok();
    let late = |item: usize| {
        Some(LateItem {
            item,
            lateness: run.lateness(item)?,
            tardiness: run.orders[item].tardiness(run.on_floor(item).until),
            waits: obstacles.waits(item),
            not_before: plant
                .as_ref()
                .map(|plant| earliest_finish(plant, item))
                .filter(|&end| Some(end) > run.due(item)),
        })
    };
    let mut late: Vec<LateItem> = (0..run.orders.len()).filter_map(late).collect();
    late.sort_by_key(|late| Reverse(late.tardiness));
    late
}

/// A cause in words. `stations` tells by track whether it is one.
pub fn phrase(run: &Run, stations: &[bool], cause: Cause) -> String {
    let id = |track: usize| &run.layout.tracks[track].id;
    match cause {
        Cause::Closed(track) => format!("{} closed", id(track)),
        Cause::Carrier => "no free carrier".into(),
        Cause::Setup(track) => format!("set-ups at {}", id(track)),
        Cause::Full(track) if stations[track] => format!("{} busy", id(track)),
        Cause::Full(track) => format!("{} full", id(track)),
        Cause::Queue(track) => format!("queue on {}", id(track)),
        Cause::LaunchOrder => "its turn to launch".into(),
        Cause::ClosesTooSoon(track) => format!("{} closing too soon", id(track)),
        Cause::Held(track) => format!("held back though {} was free", id(track)),
    }
}

/// Items with one number are one order. An item with none is an order of its own.
#[derive(PartialEq, Eq, Hash)]
pub enum OrderKey<'a> {
    Number(&'a str),
    Item(usize),
}

pub fn order_of<'a>(run: &Run<'a>, item: usize) -> OrderKey<'a> {
    run.orders[item].id.as_deref().map_or(OrderKey::Item(item), OrderKey::Number)
}

fn row(run: &Run, stations: &[bool], late: &LateItem, causes: usize) -> Value {
    let words = &run.wording;
    let cause = |wait: &Wait| format!("{} ({})", phrase(run, stations, wait.cause), words.length_with_unit(wait.time));
    json!({
        "item": late.item,
        "name": words.item(late.item),
        "product": run.product(late.item).id,
        "due": run.due(late.item).map(|due| words.moment_with_unit(due)),
        "ends": words.moment_with_unit(run.on_floor(late.item).until),
        "lateness": words.length_with_unit(late.lateness),
        "weight": run.orders[late.item].weight.unwrap_or(1),
        "hopeless": late.not_before.is_some(),
        "causes": late.waits.iter().take(causes).map(cause).collect::<Vec<_>>().join(", "),
    })
}

/// What the template says of late orders.
pub fn summary(run: &Run, late: &[LateItem]) -> Value {
    let stations = run.layout.stations();
    let orders: HashSet<OrderKey> = (0..run.orders.len()).map(|item| order_of(run, item)).collect();
    let mut late_orders = HashSet::new();
    let worst_of_each: Vec<&LateItem> =
        late.iter().filter(|late| late_orders.insert(order_of(run, late.item))).collect();
    json!({
        "orders": orders.len(),
        "late_orders": late_orders.len(),
        "items": late.len(),
        "hopeless": late.iter().filter(|late| late.not_before.is_some()).count(),
        "tardiness": late.iter().map(|late| late.tardiness).sum::<Time>().to_string(),
        "weighted": run.orders.iter().any(|order| order.weight.is_some_and(|weight| weight > 1)),
        "worst": worst_of_each.iter().take(WORST).map(|late| row(run, &stations, late, CAUSES_OF_WORST)).collect::<Vec<_>>(),
        "rows": late.iter().map(|late| row(run, &stations, late, CAUSES_OF_ALL)).collect::<Vec<_>>(),
    })
}
