//! The cells of one `.xlsx` sheet.

use super::archive::{Archive, Attributes, Node, append};
use super::draft::{Area, Draft, Place};
use super::limits::Budget;
use super::refusal::{Result, damaged};
use super::times::{Styles, iso_cell};
use crate::grid::sheet::{Cell, Flaw};

/// What the sheets of a workbook share.
#[derive(Default)]
pub struct Book {
    pub styles: Styles,
    pub texts: Vec<String>,
    /// Its writer does not calculate. It asks for that to be done on opening, and stores 0 or nothing until then.
    pub has_placeholders: bool,
}

/// Joins the runs of a formatted text, without the reading aids of Japanese.
#[derive(Default)]
pub struct RichText {
    text: String,
    is_in_run: bool,
    is_in_reading_aid: bool,
}

impl RichText {
    pub fn read(&mut self, node: &Node) -> Result<()> {
        match node {
            Node::Open("t", _) => self.is_in_run = true,
            Node::Close("t") => self.is_in_run = false,
            Node::Open("rPh", _) => self.is_in_reading_aid = true,
            Node::Close("rPh") => self.is_in_reading_aid = false,
            Node::Text(text) if self.is_in_run && !self.is_in_reading_aid => append(&mut self.text, text)?,
            _ => {}
        }
        Ok(())
    }

    pub fn take(&mut self) -> String {
        let text = unescaped(&self.text);
        self.text.clear();
        text
    }
}

/// Excel writes a character that XML cannot hold as in `_x000D_`.
fn unescaped(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some((before, after)) = text.split_once("_x") {
        plain.push_str(before);
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_'));
        match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(character) => {
                plain.push(character);
                text = &after[5..];
            }
            None => {
                plain.push_str("_x");
                text = after;
            }
        }
    }
    plain + text
}

/// As in `B7`.
fn place(name: &str) -> Result<Place> {
    let parse = || {
        let (letters, digits) = name.split_at(name.bytes().take_while(u8::is_ascii_alphabetic).count());
        let add =
            |sum: u32, letter: u8| sum.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'@'));
        let column = letters.bytes().try_fold(0, add)?;
        Some(Place { row: digits.parse::<u32>().ok()?.checked_sub(1)?, column: column.checked_sub(1)? })
    };
    parse().ok_or_else(|| damaged(format!("there is no cell `{name}`")))
}

/// As in `B7:C9`.
fn area(name: &str) -> Result<Area> {
    let name = name.replace('$', "");
    let (first, last) = name.split_once(':').unwrap_or((&name, &name));
    Ok(Area { first: place(first)?, last: place(last)? })
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Number,
    SharedText,
    Text,
    Boolean,
    Iso,
    Error,
}

/// What is known of the cell that is being read.
#[derive(Default)]
struct OpenCell {
    place: Place,
    kind: Kind,
    style: usize,
    has_formula: bool,
    /// What its formula fills, if that is an array formula.
    array: Option<Area>,
    has_value: bool,
}

impl OpenCell {
    fn new(attributes: Attributes, next: Place) -> Result<OpenCell> {
        let kind = match attributes.get("t").as_deref() {
            Some("s") => Kind::SharedText,
            Some("str" | "inlineStr") => Kind::Text,
            Some("b") => Kind::Boolean,
            Some("d") => Kind::Iso,
            Some("e") => Kind::Error,
            _ => Kind::Number,
        };
        let place = attributes.get("r").map_or(Ok(next), |name| place(&name))?;
        let style = if kind == Kind::Number { attributes.number("s").ok().flatten().unwrap_or(0) } else { 0 };
        Ok(OpenCell { place, kind, style, ..OpenCell::default() })
    }

    fn is_uncalculated(&self, value: &str, book: &Book) -> bool {
        self.has_formula
            && match self.kind {
                Kind::Text => value.is_empty() && (book.has_placeholders || !self.has_value),
                Kind::Number => value.is_empty() || (book.has_placeholders && value.trim().parse() == Ok(0.0)),
                _ => value.is_empty(),
            }
    }

    fn close(&self, value: &str, book: &Book, draft: &mut Draft, budget: &mut Budget) -> Result<()> {
        let trimmed = value.trim();
        let cell = match self.kind {
            _ if self.is_uncalculated(value, book) => {
                if let Some(area) = self.array {
                    draft.leave_uncalculated(area, budget)?;
                }
                Cell::Unusable(Flaw::Uncalculated)
            }
            _ if trimmed.is_empty() => Cell::Empty,
            Kind::Number => trimmed.parse().map_or_else(|_| Cell::of_text(value), |n| book.styles.cell(n, self.style)),
            Kind::SharedText => {
                let text = trimmed.parse().ok().and_then(|index: usize| book.texts.get(index));
                return draft.put_shared(
                    self.place,
                    text.ok_or_else(|| damaged("the text of a cell is missing"))?,
                    budget,
                );
            }
            Kind::Text => Cell::of_text(&unescaped(value)),
            Kind::Boolean => Cell::Text((trimmed == "1" || trimmed.eq_ignore_ascii_case("true")).to_string()),
            Kind::Iso => iso_cell(value),
            Kind::Error => Cell::Unusable(Flaw::Error),
        };
        draft.put(self.place, cell, budget)
    }
}

pub fn read_cells(archive: &mut Archive, part: &str, book: &Book, budget: &mut Budget) -> Result<Draft> {
    let mut draft = Draft::default();
    // Rows and cells need not say where they are. They then follow the one before.
    let mut next = Place::default();
    let mut open: Option<OpenCell> = None;
    let mut value = String::new();
    let mut is_in_value = false;
    let mut inline = RichText::default();
    let mut is_in_data = false;
    archive.walk(part, |node, _| {
        match (node, &mut open) {
            (Node::Open("sheetData", _), None) => is_in_data = true,
            (Node::Close("sheetData"), None) => is_in_data = false,
            (Node::Open("row", attributes), None) if is_in_data => {
                next.row = attributes.number("r")?.map_or(next.row, |number: u32| number.saturating_sub(1));
                next.column = 0;
                if attributes.is_set("hidden") || attributes.get("ht").is_some_and(|height| height == "0") {
                    draft.hide(next.row..=next.row, budget)?;
                }
            }
            (Node::Close("row"), None) => next.row = next.row.saturating_add(1),
            (Node::Open("mergeCell", attributes), None) => draft.merge(area(&attributes.text("ref"))?, budget)?,
            (Node::Open("c", attributes), None) if is_in_data => open = Some(OpenCell::new(attributes, next)?),
            (Node::Open("f", attributes), Some(cell)) => {
                cell.has_formula = true;
                if attributes.get("t").is_some_and(|kind| kind == "array") {
                    cell.array = area(&attributes.text("ref")).ok();
                }
            }
            (Node::Open("v", _), Some(cell)) => {
                cell.has_value = true;
                is_in_value = true;
            }
            (Node::Close("v"), _) => is_in_value = false,
            (Node::Text(text), Some(_)) if is_in_value => append(&mut value, text)?,
            (Node::Close("is"), Some(cell)) => {
                cell.kind = Kind::Text;
                cell.has_value = true;
                value = std::mem::take(&mut inline.text);
            }
            (Node::Close("c"), Some(cell)) => {
                cell.close(&value, book, &mut draft, budget)?;
                next.column = cell.place.column.saturating_add(1);
                value.clear();
                open = None;
            }
            (node, Some(_)) => inline.read(&node)?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(draft)
}
