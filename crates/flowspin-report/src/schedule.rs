//! The report of one schedule. The answer and the tables are plain HTML; scripts add the pictures.

use flowspin_model::layout::{Capacity, Track};
use flowspin_model::schedule::{Timeline, Visit, gap_text};
use flowspin_model::{Layout, Schedule, Status, Time};
use serde_json::{Value, json};

use crate::chain::{Link, chain};
use crate::data::data;
use crate::drawing::shows_a_flow;
use crate::late::{late_items, summary};
use crate::page::{embedded, percent, render, share};
use crate::replan;
use crate::run::Run;
use crate::usage::{Usage, bottleneck, usage};

const SCRIPTS: [&str; 11] = [
    include_str!("../templates/common.js"),
    include_str!("../templates/clock.js"),
    include_str!("../templates/calendar.js"),
    include_str!("../templates/view.js"),
    include_str!("../templates/floor.js"),
    include_str!("../templates/rows.js"),
    include_str!("../templates/bars.js"),
    include_str!("../templates/gantt.js"),
    include_str!("../templates/orders.js"),
    include_str!("../templates/search.js"),
    include_str!("../templates/player.js"),
];

/// The parts of a track's time that the layout can have, each with its look and its place in a stacked bar.
fn parts(run: &Run, usage: &Usage) -> Vec<Value> {
    let mut parts = vec![("work", usage.busy)];
    parts.extend(run.has_setups().then_some(("setup", usage.setup)));
    parts.push(("blocked", usage.blocked));
    parts.extend(run.open.any_track_closes().then_some(("closed", usage.closed)));
    parts.push(("idle", usage.idle));
    let mut before = Time::ZERO;
    let part = |(look, time): (&str, Time)| {
        let left = 100.0 * share(before, run.span.length());
        let share = share(time, run.span.length());
        before += time;
        json!({"look": look, "time": time.to_string(), "share": percent(share), "left": left, "width": 100.0 * share})
    };
    parts.into_iter().map(part).collect()
}

fn queue_row(track: &Track, usage: &Usage) -> Value {
    let is_unlimited = track.capacity == Capacity::Unlimited;
    json!({
        "id": track.id,
        "capacity": if is_unlimited { "unlimited".into() } else { track.capacity.places().to_string() },
        "most": usage.most_at_once,
        "queue": usage.longest_queue,
        "waited": usage.waited.to_string(),
    })
}

fn link_row(run: &Run, link: &Link) -> Value {
    let product = run.product(link.item);
    let words = &run.wording;
    let stretch = |visits: &[Visit]| {
        let first = &run.layout.tracks[visits[0].track].id;
        let last = &run.layout.tracks[visits[visits.len() - 1].track].id;
        let stay: Time = visits.iter().map(|visit| visit.stay).sum();
        let closed: Time = visits.iter().map(|visit| visit.ready - visit.entered - visit.stay).sum();
        let pause = if closed > Time::ZERO { format!(", and {} closed", words.length(closed)) } else { String::new() };
        let time = words.length(stay) + &pause;
        match visits[0].step {
            Some(step) => Some(format!("{} at {first} ({time})", product.steps[step].id)),
            None if stay == Time::ZERO => None,
            None if visits.len() == 1 => Some(format!("travel on {first} ({time})")),
            None => Some(format!("travel up to {last} ({time})")),
        }
    };
    let stretches = link.visits.chunk_by(|a, b| a.step.is_none() && b.step.is_none()).filter_map(stretch);
    json!({
        "from": words.moment(link.span.from),
        "until": words.moment(link.span.until),
        "item": words.numbers[link.item].clone().unwrap_or_else(|| link.item.to_string()),
        "product": product.id,
        "cause": link.cause,
        "does": stretches.chain(link.delay.clone()).collect::<Vec<_>>().join(", "),
    })
}

/// `timeline` comes from checking `schedule`.
pub fn schedule_page(layout: &Layout, schedule: &Schedule, timeline: &Timeline) -> String {
    let run = Run::new(layout, schedule, timeline);
    let usage = usage(&run);
    let links = chain(&run);
    let late = late_items(&run);
    let tracks = || layout.tracks.iter().zip(&usage);
    let stations = tracks().zip(layout.stations()).filter(|(_, is_station)| *is_station);
    let station_row =
        |track: &Track, usage: &Usage| json!({"id": track.id, "visits": usage.visits, "parts": parts(&run, usage)});
    let has = json!({
        "day": run.is_working_day(),
        "state": layout.state.is_some(),
        "clock": run.wording.clock.is_some(),
        "dues": layout.has_due_dates(),
        "setups": run.has_setups(),
        "closed": run.open.any_track_closes(),
        "families": run.has_families(),
        "numbers": run.wording.numbers.iter().any(Option::is_some),
    });
    let search = json!({
        "objective": schedule.objective,
        "engine": schedule.engine,
        "stopped_by": schedule.stopped_by,
        "seconds": format!("{:.1}", schedule.stats.seconds),
        "improved": !schedule.improvements.is_empty(),
    });
    let values = json!({
        "has": has,
        "pictures": if shows_a_flow(layout) { ["floor", "charts"] } else { ["charts", "floor"] },
        "name": layout.name,
        "unit": layout.time_unit.as_deref().unwrap_or_default(),
        "zone": layout.time_zone.as_deref().unwrap_or_default(),
        "measure": schedule.objective.first(),
        "items": timeline.visits.len(),
        "begins": run.span.from.to_string(),
        "first_moment": run.wording.moment_with_unit(run.span.from),
        "last_moment": run.wording.moment_with_unit(run.span.until),
        "makespan": schedule.makespan.to_string(),
        "total": schedule.total.to_string(),
        "proved": schedule.status == Status::Optimal,
        "bound": schedule.lower_bound.to_string(),
        "gap": gap_text(schedule.gap()),
        "search": search,
        "standing": run.standing(),
        "replan": replan::summary(&run),
        "late": summary(&run, &late),
        "bottleneck": bottleneck(&run, &usage),
        "stations": stations.map(|((track, usage), _)| station_row(track, usage)).collect::<Vec<_>>(),
        "tracks": tracks().map(|(track, usage)| queue_row(track, usage)).collect::<Vec<_>>(),
        "chain": links.iter().filter(|link| link.span.length() > Time::ZERO).map(|link| link_row(&run, link)).collect::<Vec<_>>(),
        "data": embedded(&data(&run, &links, &late)),
        "scripts": SCRIPTS,
    });
    render(include_str!("../templates/schedule.html.tera"), &values)
}
