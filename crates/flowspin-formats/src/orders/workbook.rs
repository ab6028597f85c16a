//! Excel workbooks.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use flowspin_model::Fault;
use flowspin_model::fault::{listed, quoted};

use super::numbers::DATE;
use super::table::{Cell, Row, Table, no_header};

/// Cells further right are not read, so that one stray cell cannot make every row huge.
const COLUMNS: u32 = 512;

pub(super) fn table(bytes: &[u8]) -> Result<Table, Fault> {
    let unreadable = |error: XlsxError| {
        Fault::new(
            format!("this is not a readable .xlsx workbook: {error}"),
            "save it as .xlsx with no password, or as CSV",
        )
    };
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut found = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let table = sheet_table(&mut workbook, &sheet.name).map_err(unreadable)?;
        if let Some(header) = table.header() {
            let is_named = sheet.name.trim().eq_ignore_ascii_case("orders");
            found.push((
                (is_named, sheet.visible == SheetVisible::Visible, table.rows[header].headings() > 1),
                sheet.name,
                table,
            ));
        }
    }
    let best = found.iter().map(|sheet| sheet.0).max();
    found.retain(|sheet| Some(sheet.0) == best);
    if found.len() > 1 {
        let message = format!("the sheets {} all look like orders", listed(found.iter().map(|sheet| sheet.1.as_str())));
        return Err(Fault::new(message, "call the right one `Orders`"));
    }
    found.pop().map(|sheet| sheet.2).ok_or_else(no_header)
}

fn cell(value: &DataRef) -> Cell {
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::String(text) => Cell::of_text(text),
        DataRef::SharedString(text) => Cell::of_text(text),
        DataRef::Int(number) => Cell::Number(number.to_string()),
        // Six decimals drop the noise of binary fractions, as in 0.1 + 0.2.
        DataRef::Float(number) => {
            Cell::Number(format!("{number:.6}").trim_end_matches('0').trim_end_matches('.').into())
        }
        DataRef::Bool(flag) => Cell::Text(flag.to_string()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Cell::Unusable(DATE.0, DATE.1),
        DataRef::Error(_) => Cell::Unusable("is a spreadsheet error", "mend its formula"),
    }
}

fn sheet_table(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Table, XlsxError> {
    let mut rows: BTreeMap<u32, Vec<Cell>> = BTreeMap::new();
    let mut put = |(row, column): (u32, u32), cell: Cell| {
        if column < COLUMNS && !cell.is_empty() {
            let cells = rows.entry(row).or_default();
            cells.resize(cells.len().max(column as usize + 1), Cell::Empty);
            cells[column as usize] = cell;
        }
    };
    // A formula that no spreadsheet has worked out has no value, and must not pass for an empty cell.
    let mut formulas = std::collections::BTreeSet::new();
    let mut reader = workbook.worksheet_cells_reader(name)?;
    while let Some(found) = reader.next_formula()? {
        formulas.extend((!found.get_value().is_empty()).then(|| found.get_position()));
    }
    drop(reader);
    let mut reader = workbook.worksheet_cells_reader(name)?;
    while let Some(found) = reader.next_cell()? {
        if *found.get_value() == DataRef::Empty && formulas.contains(&found.get_position()) {
            put(
                found.get_position(),
                Cell::Unusable("is a formula with no stored value", "open the workbook and save it again"),
            );
        } else {
            put(found.get_position(), cell(found.get_value()));
        }
    }
    let row = |(number, cells): (u32, Vec<Cell>)| Row {
        cells,
        span: None,
        place: format!("sheet {}, row {}: ", quoted(name), u64::from(number) + 1),
    };
    Ok(Table { rows: rows.into_iter().map(row).collect(), usual_mark: '.' })
}
