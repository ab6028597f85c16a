//! Text with commas, semicolons or tabs between its cells.

use flowspin_model::Fault;

use super::table::{Cell, Row, Table, no_header};

/// The first stands for a file of one column, in which a comma is part of a name.
const SEPARATORS: [u8; 5] = [0, b',', b';', b'\t', b'|'];

/// Excel's `sep=;` on the first line.
fn declared_separator(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_matches(['"', ' ']);
    let (keyword, rest) = line.split_at_checked(4)?;
    rest.bytes().next().filter(|separator| keyword.eq_ignore_ascii_case("sep=") && separator.is_ascii())
}

pub(super) fn table(text: &str) -> Result<Table, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new("the file is empty", no_header().help));
    }
    let declared = declared_separator(text);
    let candidates = SEPARATORS.into_iter().rev().chain(declared).map(|separator| split(text, separator));
    // Among equals the last wins: the declared separator, or else the earliest of the list.
    let table = candidates
        .max_by_key(|table| table.header().map(|header| table.rows[header].headings()))
        .ok_or_else(no_header)?;
    // A quote that is never closed swallows all the rows after it.
    let is_unclosed = |row: &&Row| row.span.clone().is_some_and(|span| text[span].matches('"').count() % 2 == 1);
    match table.rows.last().filter(is_unclosed).filter(|row| row.cells.iter().any(|cell| cell.text().contains('\n'))) {
        Some(row) => Err(row.fault("a quote in this row is never closed".into(), "close it, or remove it")),
        None => Ok(table),
    }
}

fn split(text: &str, separator: u8) -> Table {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let (mut rows, mut record, mut start) = (Vec::new(), csv::StringRecord::new(), 0);
    while reader.read_record(&mut record).unwrap_or(false) {
        let end = text.floor_char_boundary(reader.position().byte() as usize);
        let span = end - text[start..end].trim_start_matches('\n').len()..end;
        // After a space, the csv crate takes quotes for text.
        let unquoted =
            |cell: &str| match cell.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'))
            {
                Some(inner) => Cell::of_text(&inner.replace("\"\"", "\"")),
                None => Cell::of_text(cell),
            };
        rows.push(Row { cells: record.iter().map(unquoted).collect(), span: Some(span), place: String::new() });
        start = end;
    }
    Table { rows, usual_mark: if separator == b';' { ',' } else { '.' } }
}
