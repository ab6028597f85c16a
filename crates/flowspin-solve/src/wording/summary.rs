//! Schedules and sweeps in words and tables, for people.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use flowspin_model::fault::printable;
use flowspin_model::schedule::{ItemTimes, Timeline, gap_text};
use flowspin_model::sweep::{Entry, Sweep, Values};
use flowspin_model::{Clock, Layout, Schedule, Status, StoppedBy, Time};

use super::running;
use super::table::{counted, first_few, row, table, timed};

/// Below this gap, another engine has little to gain.
const WIDE_GAP: f64 = 0.1;

/// The stations at which an item is worked on, in order.
fn stations(layout: &Layout, timeline: &Timeline, item: usize) -> String {
    let worked = timeline.visits[item].iter().filter(|visit| visit.step.is_some());
    worked.map(|visit| layout.tracks[visit.track].id.as_str()).collect::<Vec<_>>().join(" > ")
}

fn why_stopped(stopped_by: StoppedBy) -> &'static str {
    match stopped_by {
        StoppedBy::Proof => "no better schedule exists",
        StoppedBy::Time => "a longer --time-limit may find a better schedule, or a proof",
        StoppedBy::Memory => "a higher --memory-limit may lead to a proof",
        StoppedBy::Depth => "the depth limit cut the search; raise -m, or leave it out",
        StoppedBy::Interrupt => "this is the best schedule so far",
        _ => "this method proves nothing",
    }
}

pub fn schedule(layout: &Layout, schedule: &Schedule, timeline: &Timeline) -> String {
    let clock = layout.clock();
    let verdict = if schedule.status == Status::Optimal { "optimal" } else { "feasible, not proved optimal" };
    let engine = match schedule.engine.as_str() {
        "serial" => "serial: the search found no schedule, so items go one at a time",
        "given" => "given: the search found nothing better than the plan that it started from",
        other => other,
    };
    let mut text = format!("{}, {}: {verdict}\n", printable(&layout.name), counted(schedule.items.len(), "item"));
    let mut line = |label: &str, value: String| text += &format!("  {label:<11} {value}\n");
    if let Some(tardiness) = schedule.tardiness {
        line("tardiness", timed(layout, tardiness));
        line("late", late_orders(layout, schedule));
    }
    if let Some(replan) = &schedule.replan {
        running::changes(layout, schedule, replan).into_iter().for_each(|(label, value)| line(label, value));
    }
    if layout.state.is_some() {
        let now = clock.as_ref().map_or_else(|| timed(layout, layout.now()), |clock| clock.show(layout.now()));
        line("now", format!("{now}, with {} on the floor", counted(layout.floor_items().len(), "item")));
    }
    let ends =
        clock.as_ref().map(|clock| format!(", from {} to {}", clock.show(Time::ZERO), clock.show(schedule.makespan)));
    line("makespan", timed(layout, schedule.makespan) + &ends.unwrap_or_default());
    line("total", timed(layout, schedule.total));
    let bound = timed(layout, schedule.lower_bound);
    line("bound", format!("{bound} on the {}, gap {}", schedule.objective.first(), gap_text(schedule.gap())));
    line("stopped by", format!("{}: {}", schedule.stopped_by, why_stopped(schedule.stopped_by)));
    line("engine", format!("{engine} ({:.1} s, {} states)", schedule.stats.seconds, schedule.stats.states));
    if schedule.stopped_by == StoppedBy::Time
        && schedule.gap() > WIDE_GAP
        && ["spin", "serial"].contains(&schedule.engine.as_str())
    {
        text += "On large batches, --engine native usually gets further in the same time.\n";
    }
    format!("{text}\n{}", items(layout, clock.as_ref(), schedule, timeline))
}

/// How many orders are late, and the latest few. An order is as late as its latest item.
fn late_orders(layout: &Layout, schedule: &Schedule) -> String {
    let mut by_order: BTreeMap<String, Time> = BTreeMap::new();
    for item in schedule.items.iter().filter(|item| item.due.is_some()) {
        let lateness = by_order.entry(item.order.clone().unwrap_or_else(|| format!("item {}", item.id))).or_default();
        *lateness = item.lateness().unwrap_or_default().max(*lateness);
    }
    let mut late: Vec<(&String, &Time)> = by_order.iter().filter(|(_, lateness)| **lateness > Time::ZERO).collect();
    late.sort_by_key(|&(_, &lateness)| Reverse(lateness));
    let named = late.iter().map(|&(order, &by)| format!("{} by {}", printable(order), timed(layout, by))).collect();
    format!("{} of {}{}", late.len(), counted(by_order.len(), "order"), first_few(named))
}

fn items(layout: &Layout, clock: Option<&Clock>, schedule: &Schedule, timeline: &Timeline) -> String {
    let moment = |time: Time| clock.map_or_else(|| time.to_string(), |clock| clock.show(time));
    let has_numbers = schedule.items.iter().any(|item| item.order.is_some());
    let is_dated = layout.has_due_dates();
    let spent = |item: &ItemTimes, part: usize| timeline.travel_work_wait(item.id)[part].to_string();
    let columns: &[Column] = &[
        Column("item", true, &|item| item.id.to_string()),
        Column("order", has_numbers, &|item| item.order.clone().unwrap_or_default()),
        Column("product", true, &|item| item.product.clone()),
        Column("start", true, &|item| moment(item.start)),
        Column("finish", true, &|item| moment(item.finish)),
        Column("due", is_dated, &|item| item.due.map(moment).unwrap_or_default()),
        Column("late by", is_dated, &|item| item.lateness().map(|by| by.to_string()).unwrap_or_default()),
        Column("travel", true, &|item| spent(item, 0)),
        Column("work", true, &|item| spent(item, 1)),
        Column("waiting", true, &|item| spent(item, 2)),
        Column("stations", true, &|item| stations(layout, timeline, item.id)),
    ];
    let shown = || columns.iter().filter(|Column(_, applies, _)| *applies);
    let mut rows = vec![shown().map(|Column(heading, ..)| heading.to_string()).collect()];
    rows.extend(schedule.items.iter().map(|item| shown().map(|Column(.., cell)| printable(&cell(item))).collect()));
    table(&rows)
}

/// Its heading, whether the layout has a use for it, and its cell.
struct Column<'a>(&'static str, bool, &'a dyn Fn(&ItemTimes) -> String);

pub fn sweep(sweep: &Sweep) -> String {
    let mut headings: Vec<String> = sweep.varied.iter().map(|what| printable(what)).collect();
    if sweep.has_tardiness() {
        headings.extend(row([&"tardiness", &"late"]));
    }
    headings.extend(row([&"makespan", &"total", &"bound", &"gap", &"status"]));
    let mut rows = vec![headings];
    let values = |values: &Values| values.0.iter().map(|(_, value)| printable(&value.to_string())).collect::<Vec<_>>();
    for entry in sweep.entries() {
        let found = match entry {
            Entry::Solved(found) => found,
            Entry::Unsolved(found) => {
                let mut cells = values(&found.values);
                cells.resize(rows[0].len() - 1, "-".into());
                cells.push(found.status.to_string());
                rows.push(cells);
                continue;
            }
        };
        let mut cells = values(&found.values);
        if sweep.has_tardiness() {
            cells.extend(row([&found.tardiness.unwrap_or_default(), &found.late.unwrap_or_default()]));
        }
        let gap = gap_text(found.gap(sweep.objective));
        cells.extend(row([&found.makespan, &found.total, &found.lower_bound, &gap, &found.status]));
        rows.push(cells);
    }
    let mut text = format!("{}\n\n{}", printable(&sweep.layout), table(&rows));
    if sweep.rows.iter().any(|row| row.status != Status::Optimal) {
        let value = sweep.objective.first();
        text += &format!(
            "\nAn unproved row's optimum lies between its bound and its {value}. Rows whose ranges overlap may not differ.\n"
        );
    }
    text
}
