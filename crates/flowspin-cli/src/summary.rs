//! Schedules and sweeps in words and tables, for people.

use flowspin_model::fault::printable;
use flowspin_model::schedule::{Timeline, gap_text};
use flowspin_model::sweep::Sweep;
use flowspin_model::{Layout, Objective, Schedule, Status, StoppedBy, Time};

/// Lines up columns. A column that holds only numbers below its heading is aligned to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    let columns = 0..rows.first().map_or(0, Vec::len);
    let numeric = |cell: &String| cell.chars().all(|c| c.is_ascii_digit() || ".%-+".contains(c));
    let shapes: Vec<(usize, bool)> = columns
        .map(|column| {
            let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            (width.min(u16::MAX.into()), rows[1..].iter().all(|row| numeric(&row[column])))
        })
        .collect();
    let line = |row: &Vec<String>| {
        let cell = |(cell, &(width, right))| if right { format!("{cell:>width$}") } else { format!("{cell:width$}") };
        row.iter().zip(&shapes).map(cell).collect::<Vec<_>>().join("  ").trim_end().to_string() + "\n"
    };
    rows.iter().map(line).collect()
}

pub fn row<const N: usize>(cells: [&dyn std::fmt::Display; N]) -> Vec<String> {
    cells.iter().map(|cell| printable(&cell.to_string())).collect()
}

/// A time with the layout's unit.
pub fn timed(layout: &Layout, time: Time) -> String {
    layout.time_unit.as_ref().map_or_else(|| time.to_string(), |unit| format!("{time} {}", printable(unit)))
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The stations at which an item is worked on, in order.
pub fn stations(layout: &Layout, timeline: &Timeline, item: usize) -> String {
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
    let verdict = if schedule.status == Status::Optimal { "optimal" } else { "feasible, not proved optimal" };
    let bounded = if schedule.objective == Objective::Total { "total" } else { "makespan" };
    let engine = match schedule.engine.as_str() {
        "serial" => "serial: the search found no schedule, so items go one at a time",
        "given" => "given: the search found nothing better than --start-from",
        other => other,
    };
    let mut text = format!("{}, {}: {verdict}\n", printable(&layout.name), counted(schedule.items.len(), "item"));
    for (label, value) in [
        ("makespan", timed(layout, schedule.makespan)),
        ("total", timed(layout, schedule.total)),
        (
            "bound",
            format!("{} on the {bounded}, gap {}", timed(layout, schedule.lower_bound), gap_text(schedule.gap())),
        ),
        ("stopped by", format!("{}: {}", schedule.stopped_by, why_stopped(schedule.stopped_by))),
        ("engine", format!("{engine} ({:.1} s, {} states)", schedule.stats.seconds, schedule.stats.states)),
    ] {
        text += &format!("  {label:<11} {value}\n");
    }
    if schedule.stopped_by == StoppedBy::Time
        && schedule.gap() > 0.1
        && ["spin", "serial"].contains(&schedule.engine.as_str())
    {
        text += "On large batches, --engine native usually gets further in the same time.\n";
    }
    let mut rows = vec![row([&"item", &"product", &"start", &"finish", &"travel", &"work", &"waiting", &"stations"])];
    for item in &schedule.items {
        let ([travel, work, waiting], route) =
            (timeline.travel_work_wait(item.id), stations(layout, timeline, item.id));
        rows.push(row([&item.id, &item.product, &item.start, &item.finish, &travel, &work, &waiting, &route]));
    }
    format!("{text}\n{}", table(&rows))
}

pub fn sweep(sweep: &Sweep) -> String {
    let varied = sweep.varied.iter().map(|what| printable(what));
    let mut rows = vec![varied.chain(row([&"makespan", &"total", &"bound", &"gap", &"status"])).collect()];
    for found in &sweep.rows {
        let gap = gap_text(found.gap(sweep.objective));
        let results = row([&found.makespan, &found.total, &found.lower_bound, &gap, &found.status]);
        rows.push(found.values.0.iter().map(|(_, value)| value.to_string()).chain(results).collect());
    }
    let mut text = format!("{}\n\n{}", printable(&sweep.layout), table(&rows));
    if sweep.rows.iter().any(|row| row.status != Status::Optimal) {
        let value = if sweep.objective == Objective::Total { "total" } else { "makespan" };
        text += &format!(
            "\nAn unproved row's optimum lies between its bound and its {value}. Rows whose ranges overlap may not differ.\n"
        );
    }
    text
}
