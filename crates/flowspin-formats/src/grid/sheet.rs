//! Rows of cells, whichever kind of file they came from.

use std::borrow::Cow;
use std::ops::Range;

use flowspin_model::Fault;
use jiff::civil::DateTime;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    /// As typed, and not blank.
    Text(String),
    /// A workbook's own number, which no decimal mark can make doubtful.
    Number(f64),
    /// A workbook's date, to the second. Midnight stands for a date alone.
    Date(DateTime),
    /// A workbook's time of day or duration, in seconds.
    Seconds(f64),
    /// A cell with no value to read.
    Unusable(Flaw),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// Such as `#REF!`.
    Error,
    /// A formula that no spreadsheet has worked out.
    Uncalculated,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// As a spreadsheet shows it, from 1.
    pub number: u32,
    /// From column A. A merged cell's value is in each row that it spans, in its first column.
    pub cells: Vec<Cell>,
    pub is_hidden: bool,
    /// In a text file: its bytes.
    pub span: Option<Range<usize>>,
}

/// A sheet of a workbook, or a whole text file.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub file: String,
    /// Nothing for a text file.
    pub name: Option<String>,
    pub is_hidden: bool,
    /// Those that hold something, from the top.
    pub rows: Vec<Row>,
    /// In a text file: what stands between cells.
    pub separator: Option<u8>,
    /// In a text file: all of it.
    pub text: String,
    /// What a user should know about how it was read.
    pub notes: Vec<String>,
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&c))
}

impl Cell {
    pub fn of_text(text: &str) -> Cell {
        if trim(text).is_empty() { Cell::Empty } else { Cell::Text(text.into()) }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Cell::Empty)
    }

    /// As text, with no space around it.
    pub fn shown(&self) -> Cow<'_, str> {
        match self {
            Cell::Empty | Cell::Unusable(_) => "".into(),
            Cell::Text(text) => trim(text).into(),
            // Nine decimals drop the noise of binary fractions, as in 0.1 + 0.2.
            Cell::Number(number) => {
                format!("{number:.9}").trim_end_matches('0').trim_end_matches('.').to_string().into()
            }
            Cell::Date(local) => flowspin_model::clock::written(*local).trim_end_matches(" 00:00").to_string().into(),
            Cell::Seconds(seconds) => {
                format!("{}:{:02}", (seconds / 3600.0).floor(), (seconds / 60.0 % 60.0).floor()).into()
            }
        }
    }
}

impl Flaw {
    /// Worded as the rest of a sentence about the cell.
    pub fn fault(self) -> Fault {
        match self {
            Flaw::Error => Fault::new("is a spreadsheet error", "mend its formula"),
            Flaw::Uncalculated => {
                Fault::new("is a formula with no calculated value", "open the workbook and save it again")
            }
        }
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }
}
