//! The report of one schedule. The answer and the tables are plain HTML; scripts add the pictures.

use flowspin_model::layout::Capacity;
use flowspin_model::schedule::{BoundRise, Improvement, Timeline, gap_text};
use flowspin_model::{Layout, Objective, Schedule, Status, Time};
use serde::Serialize;
use serde_json::{Value, json};

use crate::chain::{Link, chain};
use crate::drawing::{Drawing, draw, shows_a_flow};
use crate::page::{embedded, percent, render, share};
use crate::usage::{Usage, bottleneck, usage};

const SCRIPTS: [&str; 5] = [
    include_str!("../templates/common.js"),
    include_str!("../templates/floor.js"),
    include_str!("../templates/gantt.js"),
    include_str!("../templates/search.js"),
    include_str!("../templates/player.js"),
];

/// What the scripts read; `templates/report/common.js` has the same types.
#[derive(Serialize)]
struct Data<'a> {
    unit: &'a str,
    makespan: Time,
    measure: &'static str,
    drawing: Drawing,
    tracks: Vec<Value>,
    products: Vec<Value>,
    items: Vec<Item>,
    improvements: &'a [Improvement],
    bounds: &'a [BoundRise],
    seconds: f64,
}

#[derive(Serialize)]
struct Item {
    product: usize,
    /// Track, step or -1, entered, ready, left, move index, and 1 if it is on the chain.
    visits: Vec<(usize, i64, Time, Time, Time, usize, u8)>,
}

fn data<'a>(layout: &'a Layout, schedule: &'a Schedule, timeline: &Timeline, links: &[Link]) -> Data<'a> {
    let mut on_chain = vec![0; schedule.moves.len()];
    links.iter().flat_map(|link| &link.visits).for_each(|visit| on_chain[visit.move_index] = 1);
    let visit = |v: &flowspin_model::schedule::Visit| {
        (
            v.track,
            v.step.map_or(-1, |step| step as i64),
            v.entered,
            v.ready,
            v.left,
            v.move_index,
            on_chain[v.move_index],
        )
    };
    let track = |(track, station): (&flowspin_model::layout::Track, bool)| json!({"id": track.id, "station": station});
    let product = |product: &flowspin_model::layout::Product| json!({"id": product.id, "steps": product.steps.iter().map(|step| &step.id).collect::<Vec<_>>()});
    Data {
        unit: layout.time_unit.as_deref().unwrap_or_default(),
        makespan: schedule.makespan,
        measure: if schedule.objective == Objective::Total { "total" } else { "makespan" },
        drawing: draw(layout),
        tracks: layout.tracks.iter().zip(layout.stations()).map(track).collect(),
        products: layout.products.iter().map(product).collect(),
        items: (timeline.products.iter().zip(&timeline.visits))
            .map(|(&product, visits)| Item { product, visits: visits.iter().map(visit).collect() })
            .collect(),
        improvements: &schedule.improvements,
        bounds: &schedule.bounds,
        seconds: schedule.stats.seconds,
    }
}

fn track_row(track: &flowspin_model::layout::Track, usage: &Usage, makespan: Time) -> Value {
    let part = |time: Time| json!({"time": time.to_string(), "share": percent(share(time, makespan)), "width": 100.0 * share(time, makespan)});
    json!({
        "id": track.id, "visits": usage.visits, "most": usage.most_at_once, "queue": usage.longest_queue,
        "capacity": if track.capacity == Capacity::Unlimited { "unlimited".into() } else { track.capacity.places().to_string() },
        "busy": part(usage.busy), "blocked": part(usage.blocked), "idle": part(makespan - usage.busy - usage.blocked),
        "waited": usage.waited.to_string(),
    })
}

fn link_row(layout: &Layout, timeline: &Timeline, link: &Link) -> Value {
    let product = &layout.products[timeline.products[link.item]];
    let stretch = |visits: &[flowspin_model::schedule::Visit]| {
        let (first, last) = (&layout.tracks[visits[0].track].id, &layout.tracks[visits[visits.len() - 1].track].id);
        let time: Time = visits.iter().map(|visit| visit.ready - visit.entered).sum();
        match visits[0].step {
            Some(step) => Some(format!("{} at {first} ({time})", product.steps[step].id)),
            None if time == Time::ZERO => None,
            None if visits.len() == 1 => Some(format!("travel on {first} ({time})")),
            None => Some(format!("travel up to {last} ({time})")),
        }
    };
    let stretches: Vec<String> =
        link.visits.chunk_by(|a, b| a.step.is_none() && b.step.is_none()).filter_map(stretch).collect();
    json!({
        "from": link.from.to_string(), "until": link.until.to_string(), "item": link.item, "product": product.id,
        "cause": link.cause, "does": stretches.join(", "),
    })
}

/// `timeline` comes from checking `schedule`.
pub fn schedule_page(layout: &Layout, schedule: &Schedule, timeline: &Timeline) -> String {
    let (usage, links, stations) = (usage(layout, timeline), chain(layout, schedule, timeline), layout.stations());
    let rows = |only_stations: bool| -> Vec<Value> {
        let tracks = (0..usage.len()).filter(|&track| stations[track] || !only_stations);
        tracks.map(|track| track_row(&layout.tracks[track], &usage[track], schedule.makespan)).collect()
    };
    let data = data(layout, schedule, timeline, &links);
    let pictures = if shows_a_flow(layout) { ["floor", "charts"] } else { ["charts", "floor"] };
    let values = json!({
        "pictures": pictures,
        "name": layout.name, "unit": data.unit, "measure": data.measure, "items": timeline.visits.len(),
        "makespan": schedule.makespan.to_string(), "total": schedule.total.to_string(),
        "proved": schedule.status == Status::Optimal, "bound": schedule.lower_bound.to_string(), "gap": gap_text(schedule.gap()),
        "objective": schedule.objective, "engine": schedule.engine, "stopped_by": schedule.stopped_by,
        "seconds": format!("{:.1}", schedule.stats.seconds), "searched": !schedule.improvements.is_empty(),
        "bottleneck": bottleneck(layout, schedule, &usage), "stations": rows(true), "tracks": rows(false),
        "chain": links.iter().filter(|link| link.until > link.from).map(|link| link_row(layout, timeline, link)).collect::<Vec<_>>(),
        "data": embedded(&data), "scripts": SCRIPTS,
    });
    render(include_str!("../templates/schedule.html.tera"), &values)
}
