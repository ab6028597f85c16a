//! Text with commas, semicolons or tabs between its cells.

use flowspin_model::{Fault, InputError};

use super::sheet::{Cell, Row, Sheet};

/// The first stands for a file of one column, in which a comma is part of a name.
const SEPARATORS: [u8; 5] = [0, b',', b';', b'\t', b'|'];
/// The separator is told from this many rows.
const SAMPLE: usize = 100;

/// Excel's `sep=;` on the first line.
fn declared_separator(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_matches(['"', ' ']);
    let (keyword, rest) = line.split_at_checked(4)?;
    rest.bytes().next().filter(|separator| keyword.eq_ignore_ascii_case("sep=") && separator.is_ascii())
}

/// How much rows look like a table. An earlier field counts for more.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Look {
    headings: usize,
    /// That of the header or, with none, of all rows that are as wide as the last.
    cells: usize,
}

fn look(rows: &[Row], is_heading: &dyn Fn(&str) -> bool) -> Look {
    let is_whole = |text: &str| !text.contains([',', ';', '\t', '|']);
    let known = |cell: &&Cell| matches!(cell, Cell::Text(text) if is_whole(text) && is_heading(text));
    let of_row =
        |row: &Row| Look { headings: row.cells.iter().take(SAMPLE).filter(known).count(), cells: row.cells.len() };
    rows.iter().map(of_row).filter(|look| look.headings > 0).max().unwrap_or_else(|| {
        let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_even = |row: &&Row| widest > 1 && row.cells.len() == widest;
        Look { headings: 0, cells: rows.iter().filter(is_even).count() * widest }
    })
}

/// The separator is the one that gives a row with the most headings.
pub fn delimited(file: &str, text: String, is_heading: &dyn Fn(&str) -> bool) -> Result<Sheet, InputError> {
    // Among equals the last wins: the declared separator, or else the earliest of the list.
    let candidates = SEPARATORS.into_iter().rev().chain(declared_separator(&text));
    let separator = candidates.max_by_key(|&separator| look(&split(&text, separator, SAMPLE), is_heading)).unwrap_or(0);
    let rows = split(&text, separator, usize::MAX);
    // A quote that is never closed swallows all the rows after it.
    let has_lines = |row: &&Row| row.cells.iter().any(|cell| cell.shown().contains('\n'));
    let last = rows.last().filter(has_lines).and_then(|row| row.span.clone());
    if let Some(span) = last.filter(|span| text[span.clone()].matches('"').count() % 2 == 1) {
        let fault = Fault::new("a quote in this row is never closed", "close it, or remove it").spanning(span);
        return Err(InputError::new(file, &text, vec![fault]));
    }
    Ok(Sheet { file: file.into(), rows, separator: Some(separator), text, ..Sheet::default() })
}

/// After a space, the csv crate takes quotes for text. Exports write `="007"` to keep Excel from dropping the zeros.
fn unquoted(cell: &str) -> Cell {
    match cell.strip_prefix([' ', '=']).and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"')) {
        Some(inner) => Cell::of_text(&inner.replace("\"\"", "\"")),
        None => Cell::of_text(cell),
    }
}

fn split(text: &str, separator: u8, most_rows: usize) -> Vec<Row> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let mut rows = Vec::new();
    let mut record = csv::StringRecord::new();
    let mut start = 0;
    let mut number = 0u32;
    while rows.len() < most_rows && reader.read_record(&mut record).unwrap_or(false) {
        let end = text.floor_char_boundary(reader.position().byte() as usize);
        let first = end - text[start..end].trim_start_matches('\n').len();
        number = number.saturating_add((first - start) as u32 + 1);
        let cells: Vec<Cell> = record.iter().map(unquoted).collect();
        if !cells.iter().all(Cell::is_empty) {
            rows.push(Row { number, cells, is_hidden: false, span: Some(first..end) });
        }
        start = end;
    }
    rows
}
