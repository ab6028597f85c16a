//! Tables from Python as sheets, so that they are read just as a workbook is.

use flowspin_formats::grid::{Cell, Row, Sheet};
use flowspin_model::clock::{DayEnd, local_time};
use pyo3::prelude::*;

/// As `flowspin._tables` writes it.
#[derive(FromPyObject)]
pub enum Value {
    Number(f64),
    Text(String),
    Seconds((f64,)),
    Date((String,)),
}

/// Its name, and its rows from the header on.
pub type Table = (String, Vec<Vec<Option<Value>>>);

fn cell(value: Option<Value>) -> Cell {
    match value {
        None => Cell::Empty,
        Some(Value::Number(number)) => Cell::Number(number),
        Some(Value::Text(text)) => Cell::of_text(&text),
        Some(Value::Seconds((seconds,))) => Cell::Seconds(seconds),
        Some(Value::Date((text,))) => local_time(&text, DayEnd::Start).map_or(Cell::Text(text), Cell::Date),
    }
}

/// Rows are numbered as in a spreadsheet: the header is row 1.
pub fn sheet((name, rows): Table) -> Sheet {
    let row = |(number, values): (u32, Vec<Option<Value>>)| Row {
        number,
        cells: values.into_iter().map(cell).collect(),
        ..Row::default()
    };
    let rows = (1..).zip(rows).map(row).filter(|row| !row.cells.iter().all(Cell::is_empty)).collect();
    Sheet { file: name, rows, ..Sheet::default() }
}
