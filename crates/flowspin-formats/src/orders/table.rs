//! The rows and cells of an order list, whichever kind of file they came from.

use std::ops::Range;

use flowspin_model::Fault;

#[derive(Clone, Debug, Default)]
pub enum Cell {
    #[default]
    Empty,
    Text(String),
    /// A workbook's own number, written with a decimal point.
    Number(String),
    /// What is wrong with it, and the fix.
    Unusable(&'static str, &'static str),
}

pub struct Row {
    pub cells: Vec<Cell>,
    /// Where it is: bytes of the text, or else a workbook's sheet and row.
    pub span: Option<Range<usize>>,
    pub place: String,
}

pub struct Table {
    pub rows: Vec<Row>,
    /// The decimal mark that a file with this separator usually has.
    pub usual_mark: char,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Product,
    Count,
    Release,
}

pub const HEADINGS: [(&str, Column); 5] = [
    ("product", Column::Product),
    ("count", Column::Count),
    ("quantity", Column::Count),
    ("qty", Column::Count),
    ("release", Column::Release),
];

/// A message and its help.
pub type Problem = (String, String);

pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&c))
}

impl Cell {
    pub fn of_text(text: &str) -> Cell {
        if trim(text).is_empty() { Cell::Empty } else { Cell::Text(text.into()) }
    }

    pub fn text(&self) -> &str {
        match self {
            Cell::Text(text) | Cell::Number(text) => trim(text),
            _ => "",
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Cell::Empty)
    }

    pub fn column(&self) -> Option<Column> {
        let heading = self.text().trim_start_matches(['#', ' ']).trim_end_matches([':', '.', '*', ' ']);
        HEADINGS.iter().find(|(name, _)| name.eq_ignore_ascii_case(heading)).map(|&(_, column)| column)
    }
}

impl Row {
    pub fn cell(&self, index: Option<usize>) -> &Cell {
        index.and_then(|index| self.cells.get(index)).unwrap_or(&Cell::Empty)
    }

    /// How many known headings it has, if `product` is one.
    pub fn headings(&self) -> usize {
        let columns = || self.cells.iter().filter_map(Cell::column);
        if columns().any(|column| column == Column::Product) { columns().count() } else { 0 }
    }

    pub fn fault(&self, message: String, help: impl Into<String>) -> Fault {
        let fault = Fault::new(format!("{}{message}", self.place), help);
        self.span.clone().into_iter().fold(fault, Fault::spanning)
    }
}

impl Table {
    /// The first row with the most known headings. A title above it may say "Product" too.
    pub fn header(&self) -> Option<usize> {
        let most = self.rows.iter().map(Row::headings).max().filter(|&most| most > 0)?;
        self.rows.iter().position(|row| row.headings() == most)
    }
}

pub fn no_header() -> Fault {
    Fault::new("no column is headed `product`", "add a header row such as: product,count,release")
}
