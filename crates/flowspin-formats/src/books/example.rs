//! A filled-in plan for a planner to overwrite. Its words and figures are in `example.json`.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Note, Workbook, Worksheet, XlsxError};
use serde::Deserialize;

use super::style;

/// In characters: room for a date and time, or a planner's own names.
const WIDE: u8 = 18;
/// In characters: room for the longest header over numbers.
const NARROW: u8 = 14;
/// In pixels: room for the longest note.
const NOTE_WIDTH: u32 = 320;
const NOTE_HEIGHT: u32 = 130;

#[derive(Deserialize)]
struct Sheet {
    name: String,
    columns: Vec<Column>,
    rows: Vec<Vec<Option<Value>>>,
}

#[derive(Deserialize)]
struct Column {
    header: String,
    kind: Kind,
    note: String,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Text,
    Number,
    Date,
    Time,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Value {
    Number(f64),
    Text(String),
}

impl Kind {
    fn format(self) -> Format {
        match self {
            // So that Excel leaves a part number such as 007 or 3-12 as it is typed.
            Kind::Text => Format::new().set_num_format("@").set_align(FormatAlign::Left).set_indent(1),
            Kind::Number => Format::new().set_align(FormatAlign::Right),
            Kind::Date => Format::new().set_num_format(style::TO_THE_MINUTE).set_align(FormatAlign::Right),
            Kind::Time => Format::new().set_num_format("hh:mm").set_align(FormatAlign::Right),
        }
    }
}

/// The bytes of the `.xlsx` file, which are the same every time.
pub fn example() -> Vec<u8> {
    workbook().expect("the example is within Excel's limits")
}

fn workbook() -> Result<Vec<u8>, XlsxError> {
    let sheets: Vec<Sheet> = serde_json::from_str(include_str!("example.json")).expect("the example is well formed");
    let mut workbook = Workbook::new();
    // The default is the present moment, which would change the bytes.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2026, 1, 1)?));
    for sheet in &sheets {
        fill(workbook.add_worksheet(), sheet)?;
    }
    workbook.save_to_buffer()
}

fn fill(page: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    page.set_name(&sheet.name)?.set_freeze_panes(1, 0)?;
    page.set_landscape().set_print_fit_to_pages(1, 0);
    for (place, column) in (0..).zip(&sheet.columns) {
        page.set_column_format(place, &column.kind.format())?;
        page.set_column_width(place, if matches!(column.kind, Kind::Text | Kind::Date) { WIDE } else { NARROW })?;
        page.write_string_with_format(0, place, &column.header, &style::header(column.kind.format()))?;
        let note = Note::new(&column.note).set_author("flowspin").add_author_prefix(false);
        page.insert_note(0, place, &note.set_width(NOTE_WIDTH).set_height(NOTE_HEIGHT))?;
    }
    for (row, values) in (1..).zip(&sheet.rows) {
        for (place, (value, column)) in (0..).zip(values.iter().zip(&sheet.columns)) {
            let format = column.kind.format();
            match value {
                None => continue,
                Some(Value::Number(number)) => page.write_number_with_format(row, place, *number, &format)?,
                Some(Value::Text(text)) if column.kind == Kind::Text => {
                    page.write_string_with_format(row, place, text, &format)?
                }
                Some(Value::Text(date)) => {
                    page.write_datetime_with_format(row, place, ExcelDateTime::parse_from_str(date)?, &format)?
                }
            };
        }
    }
    Ok(())
}
