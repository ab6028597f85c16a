//! OpenDocument spreadsheets.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::archive::{Archive, Attributes, Node, append};
use super::draft::{Area, Draft, Place};
use super::limits::{Budget, COLUMNS};
use super::refusal::{Refusal, Result};
use super::times::iso_cell;
use crate::grid::sheet::{Cell, Flaw, Sheet};

pub const CONTENT: &str = "content.xml";
pub const MANIFEST: &str = "META-INF/manifest.xml";

/// A sheet is a table in `spreadsheet`, in `body`, in the root. Deeper tables belong to drawings and links.
const SHEET_DEPTH: usize = 4;
/// A run of spaces is stored as a count, which costs nothing to inflate. No name needs more than this.
const SPACES: usize = 100;

pub fn sheets(archive: &mut Archive) -> Result<Vec<Sheet>> {
    if archive.has(MANIFEST) {
        archive.walk(MANIFEST, |node, _| match node {
            Node::Open("encryption-data", _) => Err(Refusal::Password),
            _ => Ok(()),
        })?;
    }
    let mut budget = Budget::new();
    let mut sheets = Vec::new();
    let mut style = String::new();
    let mut hiding_styles = HashSet::new();
    let mut is_spreadsheet = false;
    let mut open: Option<OpenSheet> = None;
    archive.walk(CONTENT, |node, depth| {
        match (node, &mut open) {
            (Node::Open("spreadsheet", _), None) => is_spreadsheet = true,
            (Node::Open("style", attributes), None) => style = attributes.text("name"),
            (Node::Open("table-properties", attributes), None) if attributes.text("display") == "false" => {
                budget.entries.spend(1)?;
                budget.text.spend(style.len())?;
                hiding_styles.insert(std::mem::take(&mut style));
            }
            (Node::Open("table", attributes), None) if is_spreadsheet && depth == SHEET_DEPTH => {
                let name = attributes.text("name");
                budget.sheets.spend(1)?;
                budget.text.spend(name.len())?;
                let is_hidden = hiding_styles.contains(&attributes.text("style-name"));
                open = Some(OpenSheet::new(name, is_hidden));
            }
            (Node::Close(_), Some(_)) if depth == SHEET_DEPTH => {
                if let Some(sheet) = open.take() {
                    sheets.push(sheet.draft.finish(sheet.name, sheet.is_hidden, &mut budget)?);
                }
            }
            (node, Some(sheet)) => sheet.read(node, depth, &mut budget)?,
            _ => {}
        }
        Ok(())
    })?;
    if is_spreadsheet { Ok(sheets) } else { Err(Refusal::NoWorkbook) }
}

/// How many rows or columns follow the first of a repeat or a span.
fn further(attributes: Attributes, name: &str) -> Result<u32> {
    Ok(attributes.number(name)?.map_or(0, |count: u32| count.saturating_sub(1)))
}

struct OpenSheet {
    name: String,
    is_hidden: bool,
    draft: Draft,
    /// The equal rows that the open row stands for.
    rows: RangeInclusive<u32>,
    next: Place,
    cell: Option<OpenCell>,
}

impl OpenSheet {
    fn new(name: String, is_hidden: bool) -> OpenSheet {
        OpenSheet { name, is_hidden, draft: Draft::default(), rows: 0..=0, next: Place::default(), cell: None }
    }

    fn read(&mut self, node: Node, depth: usize, budget: &mut Budget) -> Result<()> {
        match (node, &mut self.cell) {
            (Node::Open("table-row", attributes), None) => {
                let last = self.next.row.saturating_add(further(attributes, "number-rows-repeated")?);
                self.rows = self.next.row..=last;
                self.next = Place { row: last.saturating_add(1), column: 0 };
                if attributes.get("visibility").is_some_and(|visibility| visibility != "visible") {
                    self.draft.hide(self.rows.clone(), budget)?;
                }
            }
            (Node::Open("table-cell" | "covered-table-cell", attributes), None) => {
                self.cell = Some(OpenCell::new(attributes, depth)?);
            }
            (Node::Close(_), Some(cell)) if depth == cell.depth => self.close_cell(budget)?,
            (node, Some(cell)) => cell.read(node, depth)?,
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self, budget: &mut Budget) -> Result<()> {
        let Some(open) = self.cell.take() else { return Ok(()) };
        let first = Place { row: *self.rows.start(), column: self.next.column };
        let last_column = first.column.saturating_add(open.repeats);
        self.next.column = last_column.saturating_add(1);
        if open.spans_down > 0 || open.spans_right > 0 {
            let row = first.row.saturating_add(open.spans_down);
            let column = first.column.saturating_add(open.spans_right);
            self.draft.merge(Area { first, last: Place { row, column } }, budget)?;
        }
        let cell = open.value();
        if cell.is_empty() {
            return Ok(());
        }
        if last_column >= COLUMNS {
            self.draft.put(Place { column: first.column.max(COLUMNS), ..first }, cell.clone(), budget)?;
        }
        for column in first.column..=last_column.min(COLUMNS - 1) {
            for row in self.rows.clone() {
                self.draft.put(Place { row, column }, cell.clone(), budget)?;
            }
        }
        Ok(())
    }
}

struct OpenCell {
    depth: usize,
    repeats: u32,
    spans_down: u32,
    spans_right: u32,
    has_formula: bool,
    /// The value in its attributes. Without one, the text that it shows is its value.
    stored: Option<Cell>,
    shown: String,
    paragraphs: usize,
    is_in_paragraph: bool,
}

fn stored(attributes: Attributes) -> Option<Cell> {
    // LibreOffice marks an error in a second attribute of the same name.
    let kind = attributes.all("value-type").reduce(|first, next| if next == "error" { next } else { first })?;
    Some(match &*kind {
        "error" => Cell::Unusable(Flaw::Error),
        "date" => iso_cell(&attributes.get("date-value")?),
        "time" => iso_cell(&attributes.get("time-value")?),
        "boolean" => {
            Cell::Text(matches!(&*attributes.get("boolean-value")?, "true" | "True" | "TRUE" | "1").to_string())
        }
        "string" => Cell::of_text(&attributes.get("string-value")?),
        _ => match attributes.number::<f64>("value").ok()?? {
            number if number.is_finite() => Cell::Number(number),
            _ => Cell::Unusable(Flaw::Error),
        },
    })
}

/// Such as `#DIV/0!` or `Err:502`.
fn is_error(shown: &str) -> bool {
    shown.starts_with("Err:") || shown == "#N/A" || (shown.starts_with('#') && shown.ends_with(['!', '?']))
}

impl OpenCell {
    fn new(attributes: Attributes, depth: usize) -> Result<OpenCell> {
        Ok(OpenCell {
            depth,
            repeats: further(attributes, "number-columns-repeated")?,
            spans_down: further(attributes, "number-rows-spanned")?,
            spans_right: further(attributes, "number-columns-spanned")?,
            has_formula: attributes.get("formula").is_some(),
            stored: stored(attributes),
            shown: String::new(),
            paragraphs: 0,
            is_in_paragraph: false,
        })
    }

    /// Only the cell's own paragraphs count. Deeper ones belong to comments and drawings.
    fn read(&mut self, node: Node, depth: usize) -> Result<()> {
        match node {
            Node::Open("p", _) if depth == self.depth + 1 => {
                self.is_in_paragraph = true;
                self.paragraphs += 1;
                if self.paragraphs > 1 {
                    append(&mut self.shown, "\n")?;
                }
            }
            Node::Close("p") if depth == self.depth + 1 => self.is_in_paragraph = false,
            _ if !self.is_in_paragraph => {}
            Node::Text(text) => append(&mut self.shown, text)?,
            Node::Open("s", attributes) => {
                let count = attributes.number("c")?.unwrap_or(1);
                append(&mut self.shown, &" ".repeat(SPACES.min(count)))?;
            }
            Node::Open("tab", _) => append(&mut self.shown, "\t")?,
            Node::Open("line-break", _) => append(&mut self.shown, "\n")?,
            _ => {}
        }
        Ok(())
    }

    fn value(self) -> Cell {
        match self.stored {
            // OpenOffice stores an error as 0, and only shows it.
            _ if self.has_formula && is_error(&self.shown) => Cell::Unusable(Flaw::Error),
            // A program that calculates also writes what the result looks like.
            None | Some(Cell::Number(0.0)) if self.has_formula && self.paragraphs == 0 => {
                Cell::Unusable(Flaw::Uncalculated)
            }
            Some(cell) => cell,
            None => Cell::of_text(&self.shown),
        }
    }
}
