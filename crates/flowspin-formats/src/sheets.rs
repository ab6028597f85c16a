//! Schedules and sweeps as CSV for spreadsheets.

use flowspin_model::Layout;
use flowspin_model::schedule::Timeline;
use flowspin_model::sweep::Sweep;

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
pub fn moves(layout: &Layout, timeline: &Timeline) -> String {
    let of_item = |(item, visits)| Vec::as_slice(visits).iter().map(move |visit| (item, visit));
    let mut visits: Vec<(usize, &flowspin_model::schedule::Visit)> =
        timeline.visits.iter().enumerate().flat_map(of_item).collect();
    visits.sort_unstable_by_key(|(_, visit)| visit.move_index);
    let rows = visits.into_iter().map(|(item, visit)| {
        let product = &layout.products[timeline.products[item]];
        let names: [&str; 3] =
            [&product.id, &layout.tracks[visit.track].id, visit.step.map_or("", |step| &product.steps[step].id)];
        let times = [visit.entered, visit.ready, visit.left, visit.left - visit.ready];
        [item.to_string()].into_iter().chain(names.map(text)).chain(times.map(|time| time.to_string())).collect()
    });
    let header = ["item", "product", "track", "step", "entered", "ready", "left", "waited"].map(String::from);
    sheet([header.to_vec()].into_iter().chain(rows))
}

pub fn sweep(sweep: &Sweep) -> String {
    let header =
        sweep.varied.iter().map(String::as_str).chain(["makespan", "total", "lower_bound", "status"]).map(text);
    let rows = sweep.rows.iter().map(|row| {
        let results = [row.makespan, row.total, row.lower_bound].map(|time| time.to_string());
        row.values.0.iter().map(|(_, value)| value.to_string()).chain(results).chain([row.status.to_string()]).collect()
    });
    sheet([header.collect()].into_iter().chain(rows))
}
