//! What the scripts read. `templates/report/common.js` has the same types.

use std::collections::BTreeMap;

use flowspin_model::layout::{Product, Track};
use flowspin_model::schedule::{BoundRise, Improvement, Visit};
use flowspin_model::{Measure, Pieces, Time};
use serde::Serialize;
use serde_json::{Value, json};

use crate::calendars::{Calendars, WallClock, calendars, wall_clock};
use crate::chain::Link;
use crate::drawing::{Drawing, draw};
use crate::late::{LateItem, phrase};
use crate::open_time::Span;
use crate::replan::{Change, changes};
use crate::run::Run;
use crate::waits::Cause;

/// So many of the items behind one wait are named, and the rest counted. It keeps the file linear in the orders.
const NAMED: usize = 5;

#[derive(Serialize)]
pub struct Data<'a> {
    unit: &'a str,
    begins: Time,
    /// How many items are on the floor then.
    standing: usize,
    makespan: Time,
    measure: Measure,
    clock: Option<WallClock>,
    calendars: Calendars,
    drawing: Drawing,
    tracks: Vec<Value>,
    products: Vec<Value>,
    items: Vec<Item<'a>>,
    /// The causes of waits, in words.
    causes: Vec<String>,
    improvements: &'a [Improvement],
    bounds: &'a [BoundRise],
    seconds: f64,
}

/// Rows are arrays, as a month has tens of thousands of them.
#[derive(Serialize)]
struct Item<'a> {
    product: usize,
    release: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    due: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pieces: Option<Pieces>,
    /// Track, step or -1, entered, ready, left, rank, and 1 if it is on the chain.
    visits: Vec<(usize, i64, Time, Time, Time, usize, u8)>,
    /// The index of the visit that needs it, from, until, and its open time.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    setups: Vec<(usize, Time, Time, Time)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    late: Option<Late>,
    #[serde(skip_serializing_if = "Option::is_none")]
    change: Option<Change>,
}

#[derive(Serialize)]
struct Late {
    work: Time,
    travel: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    not_before: Option<Time>,
    /// An index into the causes, the time, how many items were in its way, and the first few of them.
    waits: Vec<(usize, Time, usize, Vec<usize>)>,
}

fn item<'a>(run: &'a Run, item: usize, on_chain: &[u8]) -> Item<'a> {
    let visits = &run.timeline.visits[item];
    let row = |visit: &Visit| {
        let step = visit.step.map_or(-1, |step| step as i64);
        (visit.track, step, visit.entered, visit.ready, visit.left, visit.rank, on_chain[visit.rank])
    };
    let setup = |(index, visit): (usize, &Visit)| {
        run.open.setup_before(visit).map(|span| (index, span.from, span.until, run.open.within(visit.track, span)))
    };
    Item {
        product: run.timeline.products[item],
        release: run.release(item),
        number: run.wording.numbers[item].as_deref(),
        due: run.due(item),
        pieces: run.orders[item].pieces,
        visits: visits.iter().map(row).collect(),
        setups: visits.iter().enumerate().filter_map(setup).collect(),
        late: None,
        change: None,
    }
}

/// Tells each late item why it is so, and returns the causes that they refer to.
fn explain(run: &Run, late: &[LateItem], items: &mut [Item]) -> Vec<String> {
    let stations = run.layout.stations();
    let mut causes = Vec::new();
    let mut indices: BTreeMap<Cause, usize> = BTreeMap::new();
    for late in late {
        let mut waits = Vec::new();
        for wait in &late.waits {
            let index = *indices.entry(wait.cause).or_insert_with(|| {
                causes.push(phrase(run, &stations, wait.cause));
                causes.len() - 1
            });
            let others = if matches!(wait.cause, Cause::Setup(_)) { &[] } else { &wait.others[..] };
            waits.push((index, wait.time, others.len(), others.iter().copied().take(NAMED).collect()));
        }
        let [travel, work, _] = run.timeline.travel_work_wait(late.item);
        items[late.item].late = Some(Late { work, travel, not_before: late.not_before, waits });
    }
    causes
}

fn product(product: &Product) -> Value {
    let steps: Vec<&String> = product.steps.iter().map(|step| &step.id).collect();
    let families: Vec<&str> = (0..steps.len()).map(|step| product.family_of(step)).collect();
    json!({"id": product.id, "steps": steps, "family": product.family.as_ref().unwrap_or(&product.id), "families": families})
}

pub fn data<'a>(run: &'a Run, links: &[Link], late: &[LateItem]) -> Data<'a> {
    let Run { layout, schedule, .. } = run;
    let mut on_chain = vec![0; run.standing() + schedule.moves.len()];
    links.iter().flat_map(|link| &link.visits).for_each(|visit| on_chain[visit.rank] = 1);
    let mut items: Vec<Item> = (0..run.orders.len()).map(|index| item(run, index, &on_chain)).collect();
    items.iter_mut().zip(changes(run)).for_each(|(item, change)| item.change = change);
    let causes = explain(run, late, &mut items);
    let dues = || items.iter().filter_map(|item| item.due);
    let dated = Span { from: dues().fold(run.span.from, Time::min), until: dues().fold(run.span.until, Time::max) };
    let track = |(track, station): (&Track, bool)| json!({"id": track.id, "station": station});
    Data {
        unit: layout.time_unit.as_deref().unwrap_or_default(),
        begins: run.span.from,
        standing: run.standing(),
        makespan: schedule.makespan,
        measure: schedule.objective.first(),
        clock: run.wording.clock.as_ref().map(|clock| wall_clock(clock, dated)),
        calendars: calendars(layout, run.span.until),
        drawing: draw(layout),
        tracks: layout.tracks.iter().zip(layout.stations()).map(track).collect(),
        products: layout.products.iter().map(product).collect(),
        items,
        causes,
        improvements: &schedule.improvements,
        bounds: &schedule.bounds,
        seconds: schedule.stats.seconds,
    }
}
