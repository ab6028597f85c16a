//! Schedules and sweeps as CSV for spreadsheets.

use flowspin_model::layout::Order;
use flowspin_model::schedule::{Timeline, Visit};
use flowspin_model::sweep::{Entry, Sweep, Values};
use flowspin_model::{Layout, Time};

/// A user's text. A leading apostrophe keeps a spreadsheet from running it as a formula.
fn text(name: &str) -> String {
    let is_formula = name.starts_with(['\t', '\r', '\n'])
        || name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{name}") } else { name.into() }
}

/// Excel takes a file for UTF-8 only if it has a byte-order mark.
fn sheet(rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut out = String::from('\u{feff}');
    for row in rows {
        // A spreadsheet may split at a semicolon or a tab too, which would expose a formula behind one.
        let is_risky = row.iter().any(|cell| cell.contains([';', '\t']));
        let style = if is_risky { csv::QuoteStyle::NonNumeric } else { csv::QuoteStyle::Necessary };
        let mut builder = csv::WriterBuilder::new();
        let mut writer =
            builder.terminator(csv::Terminator::CRLF).quote_style(style).buffer_capacity(256).from_writer(Vec::new());
        writer.write_record(row).expect("memory takes any record");
        out += &String::from_utf8_lossy(&writer.into_inner().expect("memory takes any record"));
    }
    out
}

/// A row for each move onto a track, in the order they happen. An item finishes when it leaves its last track.
/// Further columns follow where the layout has order numbers, lots, set-ups, due dates or a clock.
pub fn moves(layout: &Layout, timeline: &Timeline) -> String {
    sheet(move_rows(layout, timeline, text).into_iter())
}

/// The header and the rows of [`moves`]. Each of the user's names goes through `text`.
pub fn move_rows(layout: &Layout, timeline: &Timeline, text: fn(&str) -> String) -> Vec<Vec<String>> {
    let orders: Vec<&Order> = layout.items().collect();
    let clock = layout.clock();
    let product = |stay: &Stay| &layout.products[timeline.products[stay.item]];
    let due = |stay: &Stay| orders[stay.item].due.as_ref().map(|due| due.time);
    let date = |time: Option<Time>| clock.as_ref().zip(time).map(|(clock, time)| clock.show(time)).unwrap_or_default();
    let tardiness = |stay: &Stay| {
        let last = timeline.visits[stay.item].last().filter(|last| last.rank == stay.visit.rank);
        or_blank(due(stay).and(last).map(|last| orders[stay.item].tardiness(last.left)))
    };
    let has_setups = layout.tracks.iter().any(|track| track.setup.is_some());
    let is_dated = layout.has_due_dates();
    let columns: &[Column] = &[
        Column("item", true, &|stay| stay.item.to_string()),
        Column("product", true, &|stay| text(&product(stay).id)),
        Column("track", true, &|stay| text(&layout.tracks[stay.visit.track].id)),
        Column("step", true, &|stay| text(stay.visit.step.map_or("", |step| &product(stay).steps[step].id))),
        Column("entered", true, &|stay| stay.visit.entered.to_string()),
        Column("ready", true, &|stay| stay.visit.ready.to_string()),
        Column("left", true, &|stay| stay.visit.left.to_string()),
        Column("waited", true, &|stay| (stay.visit.left - stay.visit.ready).to_string()),
        Column("order", orders.iter().any(|order| order.id.is_some()), &|stay| {
            text(orders[stay.item].id.as_deref().unwrap_or_default())
        }),
        Column("pieces", orders.iter().any(|order| order.pieces.is_some()), &|stay| or_blank(orders[stay.item].pieces)),
        Column("family", has_setups, &|stay| text(stay.visit.step.map_or("", |step| product(stay).family_of(step)))),
        Column("setup", has_setups, &|stay| stay.visit.setup.to_string()),
        Column("due", is_dated, &|stay| or_blank(due(stay))),
        Column("tardiness", is_dated, &tardiness),
        Column("entered_at", clock.is_some(), &|stay| date(Some(stay.visit.entered))),
        Column("ready_at", clock.is_some(), &|stay| date(Some(stay.visit.ready))),
        Column("left_at", clock.is_some(), &|stay| date(Some(stay.visit.left))),
        Column("due_at", clock.is_some() && is_dated, &|stay| date(due(stay))),
    ];
    let shown = || columns.iter().filter(|Column(_, applies, _)| *applies);
    let of_item =
        |(item, visits): (usize, &Vec<Visit>)| visits.clone().into_iter().map(move |visit| Stay { item, visit });
    let mut stays: Vec<Stay> = timeline.visits.iter().enumerate().flat_map(of_item).collect();
    stays.sort_by_key(|stay| stay.visit.rank);
    let header = shown().map(|Column(name, ..)| name.to_string()).collect();
    let rows = stays.iter().map(|stay| shown().map(|Column(.., cell)| cell(stay)).collect());
    [header].into_iter().chain(rows).collect()
}

struct Stay {
    item: usize,
    visit: Visit,
}

/// Its heading, whether the layout has a use for it, and its cell.
struct Column<'a>(&'static str, bool, &'a dyn Fn(&Stay) -> String);

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub fn sweep(sweep: &Sweep) -> String {
    let of_due_dates = if sweep.has_tardiness() { 2 } else { 0 };
    let results = ["makespan", "total", "lower_bound", "status"]
        .into_iter()
        .chain(["tardiness", "late"].into_iter().take(of_due_dates));
    let header = sweep.varied.iter().map(String::as_str).chain(results).map(text).collect();
    let values = |values: &Values| values.0.iter().map(|(_, value)| text(&value.to_string())).collect::<Vec<_>>();
    let rows = sweep.entries().into_iter().map(|entry| {
        let row = match entry {
            Entry::Solved(row) => row,
            Entry::Unsolved(row) => {
                let blanks = |count| vec![String::new(); count];
                return [values(&row.values), blanks(3), vec![row.status.to_string()], blanks(of_due_dates)].concat();
            }
        };
        let mut cells = values(&row.values);
        cells.extend([row.makespan, row.total, row.lower_bound].map(|time| time.to_string()));
        cells.push(row.status.to_string());
        cells.extend([or_blank(row.tardiness), or_blank(row.late)].into_iter().take(of_due_dates));
        cells
    });
    sheet([header].into_iter().chain(rows))
}
