//! Tables of typed cells, written as sheets that are ready to read, filter and print.

use std::fmt;

use flowspin_model::Time;
use flowspin_model::clock::written;
use jiff::civil::{Date, DateTime, date};
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::style;

/// Excel's limit, less the header.
const MOST_ROWS: usize = 1_048_575;
/// Excel's limit on a cell, in UTF-16 units.
const LONGEST_TEXT: usize = 32_767;
/// Excel's limit on a sheet's manual page breaks.
const MOST_PAGE_BREAKS: usize = 1_023;
/// Excel has no dates before 1900, and takes that year for a leap year.
const FIRST_DATE: Date = date(1900, 3, 1);
/// In characters. Longer text wraps, so that one long name does not shrink the printed page.
const WIDEST_COLUMN: usize = 60;
/// In characters: room for an indent, a filter's button and wide letters.
const PADDING: usize = 4;

/// Why a result cannot be a workbook.
#[derive(Debug)]
pub struct Unwritable(String);

impl fmt::Display for Unwritable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<XlsxError> for Unwritable {
    fn from(error: XlsxError) -> Unwritable {
        Unwritable(error.to_string())
    }
}

#[derive(Clone)]
pub enum Cell {
    Blank,
    /// Never a formula, whatever it starts with.
    Text(String),
    Number(f64),
    Date(DateTime),
}

impl Cell {
    /// Text that is too long for a cell ends in an ellipsis.
    pub fn text(text: impl fmt::Display) -> Cell {
        // XML has no way to write these two.
        let text = text.to_string().replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        if text.encode_utf16().count() <= LONGEST_TEXT {
            return Cell::Text(text);
        }
        let mut length = 0;
        let fitting = text.chars().take_while(|letter| {
            length += letter.len_utf16();
            length < LONGEST_TEXT
        });
        Cell::Text(fitting.chain(['…']).collect())
    }

    pub fn time(time: Time) -> Cell {
        Cell::Number(time.to_f64())
    }

    pub fn count(count: usize) -> Cell {
        Cell::Number(count as f64)
    }

    /// Text, if Excel has no such date.
    pub fn date(local: DateTime) -> Cell {
        if local.date() < FIRST_DATE { Cell::Text(written(local)) } else { Cell::Date(local) }
    }
}

pub struct Row {
    pub cells: Vec<Cell>,
    pub is_alert: bool,
    pub starts_page: bool,
}

impl From<Vec<Cell>> for Row {
    fn from(cells: Vec<Cell>) -> Row {
        Row { cells, is_alert: false, starts_page: false }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Rows of one kind, which get a filter.
    List,
    /// A label and a value in each row.
    Facts,
}

pub struct Table {
    pub name: &'static str,
    pub shape: Shape,
    pub headers: Vec<String>,
    pub rows: Vec<Row>,
}

pub fn fact(label: &str, value: Cell) -> Row {
    Row::from(vec![Cell::text(label), value])
}

/// A table of rows made by [`fact`].
pub fn facts(name: &'static str, rows: Vec<Row>) -> Table {
    Table { name, shape: Shape::Facts, headers: vec![name.into(), String::new()], rows }
}

/// A header over times, such as `set-up (min)`.
pub fn with_unit(header: &str, unit: Option<&str>) -> String {
    unit.map_or_else(|| header.into(), |unit| format!("{header} ({unit})"))
}

/// The bytes of an `.xlsx` file with a sheet for each table.
pub fn workbook(tables: &[Table]) -> Result<Vec<u8>, Unwritable> {
    if let Some(Table { name, rows, .. }) = tables.iter().find(|table| table.rows.len() > MOST_ROWS) {
        return Err(Unwritable(format!("the sheet {name} has {} rows, and Excel takes {MOST_ROWS}", rows.len())));
    }
    let mut workbook = Workbook::new();
    for table in tables {
        let sheet = workbook.add_worksheet().set_name(table.name)?;
        table.fill(sheet)?;
        table.set_up_pages(sheet)?;
    }
    Ok(workbook.save_to_buffer()?)
}

/// About how many digits wide a text is. Chinese, Japanese and Korean letters take two.
fn text_width(text: &str) -> usize {
    text.chars().map(|letter| if letter >= '\u{2e80}' { 2 } else { 1 }).sum()
}

impl Table {
    fn fill(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let mut all_cells = self.rows.iter().flat_map(|row| &row.cells);
        let has_seconds = all_cells.any(|cell| matches!(cell, Cell::Date(local) if local.second() != 0));
        let date_pattern = if has_seconds { style::TO_THE_SECOND } else { style::TO_THE_MINUTE };
        for column in 0..self.headers.len() {
            self.fill_column(sheet, column, date_pattern)?;
        }
        sheet.set_freeze_panes(1, 0)?;
        if self.shape == Shape::List {
            sheet.autofilter(0, 0, self.rows.len() as u32, self.headers.len() as u16 - 1)?;
        }
        Ok(())
    }

    fn fill_column(&self, sheet: &mut Worksheet, column: usize, date_pattern: &str) -> Result<(), XlsxError> {
        let cells = || self.rows.iter().map(|row| &row.cells[column]);
        let header = &self.headers[column];
        let widths = cells().map(|cell| match cell {
            Cell::Blank => 0,
            Cell::Text(text) => text_width(text),
            Cell::Number(number) => number.to_string().len(),
            Cell::Date(_) => date_pattern.len(),
        });
        let width = widths.fold(text_width(header), usize::max);
        let is_numeric = self.shape == Shape::List && cells().any(|cell| matches!(cell, Cell::Number(_)));
        let mut plain = if is_numeric {
            // The indent keeps a header clear of its filter's button.
            Format::new().set_align(FormatAlign::Right).set_indent(2)
        } else {
            Format::new().set_align(FormatAlign::Left)
        };
        if width > WIDEST_COLUMN {
            plain = plain.set_text_wrap();
        }
        let place = column as u16;
        sheet.set_column_width(place, (width.min(WIDEST_COLUMN) + PADDING) as f64)?;
        let alert = style::alert(plain.clone());
        write(sheet, 0, place, &Cell::text(header), &style::header(plain.clone()), date_pattern)?;
        for (line, row) in (1..).zip(&self.rows) {
            let format = if row.is_alert { &alert } else { &plain };
            write(sheet, line, place, &row.cells[column], format, date_pattern)?;
        }
        Ok(())
    }

    fn set_up_pages(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        sheet.set_landscape().set_print_fit_to_pages(1, 0).set_print_gridlines(true);
        // The sheet's name on the left, and "page / pages" on the right.
        sheet.set_footer("&L&A&R&P / &N");
        sheet.set_repeat_rows(0, 0)?;
        let first_lines = (1..).zip(&self.rows).skip(1).filter(|(_, row)| row.starts_page).map(|(line, _)| line);
        sheet.set_page_breaks(&first_lines.take(MOST_PAGE_BREAKS).collect::<Vec<u32>>())?;
        Ok(())
    }
}

fn write(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &Cell,
    format: &Format,
    date_pattern: &str,
) -> Result<(), XlsxError> {
    match cell {
        Cell::Blank => sheet.write_blank(row, column, format)?,
        Cell::Text(text) => sheet.write_string_with_format(row, column, text, format)?,
        Cell::Number(number) => sheet.write_number_with_format(row, column, *number, format)?,
        Cell::Date(local) => {
            let day = ExcelDateTime::from_ymd(local.year() as u16, local.month() as u8, local.day() as u8)?;
            let moment = day.and_hms(local.hour() as u16, local.minute() as u8, local.second())?;
            sheet.write_datetime_with_format(row, column, moment, &format.clone().set_num_format(date_pattern))?
        }
    };
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use calamine::{Data, Reader, Xlsx};

    use super::*;

    fn list(rows: impl Iterator<Item = Row>) -> Table {
        Table { name: "List", shape: Shape::List, headers: vec!["name".into()], rows: rows.collect() }
    }

    fn read_back(cell: Cell) -> Data {
        let bytes = workbook(&[list([Row::from(vec![cell])].into_iter())]).unwrap();
        let mut book = Xlsx::new(Cursor::new(bytes)).unwrap();
        assert!(book.worksheet_formula("List").unwrap().is_empty());
        book.worksheet_range("List").unwrap()[(1, 0)].clone()
    }

    #[test]
    fn names_stay_text() {
        for name in ["=1+1", "{=A1}", "007", " <a>&b ", "bell\u{7}\0", "_x0041_", "_x漢字漢字_", "_xaaaé_", "http://a"]
        {
            assert_eq!(read_back(Cell::text(name)), Data::String(name.into()));
        }
    }

    #[test]
    fn a_name_too_long_for_a_cell_is_cut() {
        assert_eq!(read_back(Cell::text("é".repeat(32_767))), Data::String("é".repeat(32_767)));
        assert_eq!(read_back(Cell::text("😀".repeat(20_000))), Data::String("😀".repeat(16_383) + "…"));
    }

    #[test]
    fn a_date_that_excel_lacks_is_text() {
        assert_eq!(read_back(Cell::date(date(1899, 5, 6).at(7, 8, 0, 0))), Data::String("1899-05-06 07:08".into()));
        assert!(matches!(read_back(Cell::date(date(9999, 12, 30).at(7, 8, 9, 0))), Data::DateTime(_)));
    }

    #[test]
    fn too_many_rows_are_refused() {
        let error = workbook(&[list((0..=MOST_ROWS).map(|_| Row::from(Vec::new())))]).unwrap_err();
        assert_eq!(error.to_string(), "the sheet List has 1048576 rows, and Excel takes 1048575");
    }

    #[test]
    fn more_stations_than_page_breaks_are_still_written() {
        let rows = (0..1100).map(|row| Row { cells: vec![Cell::count(row)], is_alert: false, starts_page: true });
        let mut book = Xlsx::new(Cursor::new(workbook(&[list(rows)]).unwrap())).unwrap();
        assert_eq!(book.worksheet_range("List").unwrap().height(), 1101);
    }
}
