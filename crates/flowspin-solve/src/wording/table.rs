//! Tables and small phrases, in plain text.

use flowspin_model::fault::printable;
use flowspin_model::{Layout, Time};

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

/// `: a, b, c, …`, or nothing if there are none.
pub fn first_few(mut names: Vec<String>) -> String {
    /// More would not fit a line or two. The report lists them all.
    const MOST_NAMED: usize = 5;
    if names.len() > MOST_NAMED {
        names.truncate(MOST_NAMED);
        names.push("…".into());
    }
    if names.is_empty() { String::new() } else { format!(": {}", names.join(", ")) }
}

/// How many there are, and the first few.
pub fn some_of(names: Vec<String>, noun: &str) -> String {
    counted(names.len(), noun) + &first_few(names)
}
