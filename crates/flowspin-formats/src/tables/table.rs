//! A sheet that is known to be a table: its rows of data, and its cells by field.

use std::borrow::Cow;
use std::collections::BTreeMap;

use flowspin_model::Fault;
use flowspin_model::fault::{listed, quoted};

use super::cells::number::{Notation, narrow};
use super::field::{Field, Kind};
use super::header::{Column, Header};
use super::heading::Heading;
use super::log::{Log, called, letters};
use super::names::Names;
use super::words::{self, Fit};
use crate::grid::{Cell, Row, Sheet};

pub struct Table<'a, 'b> {
    pub sheet: &'a Sheet,
    pub kind: Kind,
    pub header: Header,
    pub rows: Vec<&'a Row>,
    pub notation: Notation,
    pub log: &'b Log<'a>,
    /// Columns that are read, but as no field.
    pub also_read: Vec<usize>,
}

/// Such as `Total`, `Total (5):` or `peg total`. Only the first two are sure.
fn is_total(text: &str, is_sure: bool) -> bool {
    let mut all = words::split(text);
    all.retain(|word| word.parse::<u64>().is_err());
    if is_sure {
        words::is("total", &all.concat()) && !text.ends_with(|c: char| c.is_ascii_digit())
    } else {
        words::has("total", &all)
    }
}

impl<'a, 'b> Table<'a, 'b> {
    /// A row that starts with one of `known` is data, even if that is `Total`.
    pub fn new(sheet: &'a Sheet, kind: Kind, header: Header, known: &Names, log: &'b Log<'a>) -> Table<'a, 'b> {
        let usual_mark = if sheet.separator == Some(b';') { ',' } else { '.' };
        let rows: Vec<&Row> = sheet.rows[header.row + 1..].iter().collect();
        let numeric = || header.columns.iter().filter(|column| column.field.holds_numbers());
        let texts =
            rows.iter().flat_map(|row| numeric().map(|column| row.cell(column.index))).filter_map(|cell| match cell {
                Cell::Text(text) => Some(text.as_str()),
                _ => None,
            });
        let notation = Notation::of(texts, usual_mark);
        let mut table = Table { sheet, kind, header, rows, notation, log, also_read: Vec::new() };
        table.take_units();
        table.keep_data(known);
        table
    }

    pub fn header_row(&self) -> &'a Row {
        &self.sheet.rows[self.header.row]
    }

    /// A row such as `pcs, min` under the header.
    fn take_units(&mut self) {
        let Some(row) = self.rows.first() else { return };
        let is_unit = |cell: &Cell| {
            let all = words::split(&cell.shown());
            let is_measure = |word: &String| {
                words::unit(word).is_some()
                    || ["piece", "per", "batch", "mass"].iter().any(|section| words::is(section, word))
            };
            let is_format =
                all.iter().any(|word| ["yyyy", "jjjj", "aaaa", "hh", "dd", "date"].contains(&word.as_str()));
            !all.is_empty() && (is_format || all.iter().all(is_measure))
        };
        let is_numeric = |column: &&Column| {
            column.field.holds_numbers() || matches!(column.field, Field::From | Field::To | Field::Date)
        };
        let cells = || self.header.columns.iter().filter(is_numeric).map(|column| row.cell(column.index));
        let is_blank = |cell: &Cell| words::split(&cell.shown()).is_empty() && !matches!(cell, Cell::Unusable(_));
        if !cells().any(is_unit) || !cells().all(|cell| is_blank(cell) || is_unit(cell)) {
            return;
        }
        self.note(&format!("row {} holds the units", row.number));
        let header_row = self.header_row();
        for column in self.header.columns.iter_mut().filter(|column| is_unit(row.cell(column.index))) {
            let unit = row.cell(column.index).shown();
            column.heading = Heading::new(&format!("{} ({unit})", header_row.cell(column.index).shown()));
            if column.field == Field::Time
                && column.fit != Fit::Told
                && column.heading.fit(self.kind, Field::Each) == Some(Fit::Usual)
            {
                column.field = Field::Each;
            }
        }
        self.rows.remove(0);
    }

    fn keep_data(&mut self, known: &Names) {
        let mut rows = std::mem::take(&mut self.rows);
        let header = self.header_row();
        let indices = || self.header.columns.iter().map(|column| column.index);
        let is_unknown = |row: &'a Row| known.get(&self.text(row, Field::Product)).is_none();
        let label = |row: &'a Row| row.cells.iter().find(|cell| !cell.is_empty()).map(Cell::shown).unwrap_or_default();
        rows.retain(|row| {
            let is_rule = row.cells.iter().all(|cell| cell.shown().chars().all(|c| "-–=_`".contains(c)));
            let has_flaw = row.cells.iter().any(|cell| matches!(cell, Cell::Unusable(_)));
            let is_comment = (label(row).starts_with("# ") || (is_rule && !has_flaw)) && is_unknown(row);
            let is_header = indices().all(|index| row.cell(index).shown() == header.cell(index).shown());
            !is_comment && !is_header && indices().any(|index| !row.cell(index).is_empty())
        });
        let mut sums = Vec::new();
        rows.retain(|row| {
            let naming = [Field::Order, Field::Product, Field::Station].into_iter().filter(|&field| self.has(field));
            let has_gap = naming.clone().any(|field| self.cell(row, field).is_empty());
            let has_no_subject = naming.filter(|&field| !self.cell(row, field).is_empty()).count() <= 1;
            let is_sum =
                is_total(&label(row), !(has_gap && has_no_subject)) || is_total(&self.text(row, Field::Product), true);
            let is_left_out = is_sum && is_unknown(row) && (has_no_subject || self.kind == Kind::Orders);
            sums.extend(is_left_out.then_some(row.number));
            !is_left_out
        });
        if let Some(first) = sums.first() {
            let more = if sums.len() > 1 { format!(", as are {} more", sums.len() - 1) } else { String::new() };
            self.note(&format!("row {first} is a sum, and is ignored{more}"));
        }
        if let Some(first) = rows.iter().find(|row| row.is_hidden) {
            let count = rows.iter().filter(|row| row.is_hidden).count();
            self.note(&format!("hidden rows are read too: {count}, from row {}", first.number));
        }
        rows.retain(|row| !self.is_shifted(row));
        self.rows = rows;
    }

    /// An unquoted decimal comma splits a number, and pushes all that follows one column on.
    fn is_shifted(&self, row: &Row) -> bool {
        let extra = row.cells.get(self.header_row().cells.len()..).filter(|_| row.span.is_some()).unwrap_or_default();
        let is_digits = |index: usize| row.cell(index).shown().parse::<u32>().is_ok();
        let is_split = |column: &Column| {
            let may_have_decimals = column.field.holds_numbers() && column.field != Field::Quantity;
            self.sheet.separator == Some(b',')
                && may_have_decimals
                && is_digits(column.index)
                && is_digits(column.index + 1)
        };
        let is_shifted = extra.iter().any(|cell| !cell.is_empty() || self.header.columns.iter().any(is_split));
        if is_shifted {
            let fault =
                Fault::new("this row has more cells than the header", "put quotes round a name or number with a comma");
            self.log.fault_in(self.sheet, Some(row), None, fault);
        }
        is_shifted
    }

    /// Refuses rival columns that differ. `may_drop` tells the fields that are left out with a note instead.
    pub fn settle_rivals(&mut self, may_drop: &dyn Fn(&Column) -> bool) {
        for column in self.header.columns.clone() {
            let differs = |&rival: &usize| self.rows.iter().any(|row| row.cell(rival) != row.cell(column.index));
            if !column.rivals.iter().any(differs) {
                continue;
            }
            let names: Vec<Cow<str>> = [column.index]
                .iter()
                .chain(&column.rivals)
                .map(|&index| self.header_row().cell(index).shown())
                .collect();
            let message = format!("the columns {} mean the same", listed(names.iter().map(|name| &**name)));
            let fault = Fault::new(message, format!("choose one with --column {}.{}=HEADER", self.kind, column.field));
            // An order's step and station only show that it has several rows, so any of their columns will do.
            if self.kind == Kind::Orders && matches!(column.field, Field::Step | Field::Station) {
                continue;
            }
            if may_drop(&column) {
                self.leave_out(column.field, &fault);
            } else {
                self.log.fault_in(self.sheet, Some(self.header_row()), Some(column.index), fault);
            }
        }
    }

    pub fn leave_out(&mut self, field: Field, why: &Fault) {
        self.note(&format!("the column {} is ignored, as {}; {}", self.title(field), why.message, why.help));
        self.header.columns.retain(|column| column.field != field);
    }

    pub fn has(&self, field: Field) -> bool {
        self.header.has(field)
    }

    /// The header of a field's column, in backticks.
    pub fn title(&self, field: Field) -> String {
        quoted(&self.cell(self.header_row(), field).shown())
    }

    pub fn cell(&self, row: &'a Row, field: Field) -> &'a Cell {
        self.header.get(field).map_or(&Cell::Empty, |column| row.cell(column.index))
    }

    pub fn text(&self, row: &'a Row, field: Field) -> Cow<'a, str> {
        self.cell(row, field).shown()
    }

    /// Nothing for an empty cell. One with no value is reported.
    pub fn name(&self, row: &'a Row, field: Field) -> Option<String> {
        if let Cell::Unusable(flaw) = self.cell(row, field) {
            self.refuse(row, field, flaw.fault());
        }
        Some(self.text(row, field).into_owned()).filter(|name| !name.is_empty())
    }

    /// The text cells of some fields, with plain digits.
    pub fn texts(&self, fields: &[Field]) -> Vec<String> {
        let cells = self.rows.iter().flat_map(|row| fields.iter().map(|&field| self.cell(row, field)));
        cells.filter(|cell| matches!(cell, Cell::Text(_))).map(|cell| narrow(&cell.shown())).collect()
    }

    pub fn fault(&self, row: &Row, field: Field, fault: Fault) {
        self.log.fault_in(self.sheet, Some(row), self.header.get(field).map(|column| column.index), fault);
    }

    /// Makes a sentence about a cell from the rest of one.
    pub fn about(&self, row: &'a Row, field: Field, rest: Fault) -> Fault {
        let text = self.text(row, field);
        let shown = if text.is_empty() { String::new() } else { format!("{} ", quoted(&text)) };
        let subject = if matches!(field, Field::From | Field::To | Field::Each) {
            format!("`{field}` cell")
        } else {
            field.to_string()
        };
        Fault::new(format!("the {subject} {shown}{}", rest.message), rest.help)
    }

    pub fn refuse(&self, row: &'a Row, field: Field, rest: Fault) {
        self.fault(row, field, self.about(row, field, rest));
    }

    pub fn note(&self, text: &str) {
        self.log.note_on(self.sheet, text);
    }

    /// Says which column became which field. `other` is a second table on the same sheet.
    pub fn describe(&self, other: Option<&Table<'a, 'b>>) {
        let tables = || [self].into_iter().chain(other);
        let mut fields: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for column in tables().flat_map(|table| &table.header.columns) {
            let names = fields.entry(column.index).or_default();
            names.extend(Some(column.field.to_string()).filter(|name| !names.contains(name)));
        }
        let title = |index: usize| match self.header_row().cell(index) {
            Cell::Empty => format!("column {}", letters(index)),
            cell => quoted(&cell.shown()),
        };
        let read: Vec<String> =
            fields.iter().map(|(&index, names)| format!("{} as {}", title(index), names.join(" and "))).collect();
        let is_left =
            |index: &usize| !fields.contains_key(index) && !tables().any(|table| table.also_read.contains(index));
        let left: Vec<String> = (0..self.header_row().cells.len())
            .filter(|&index| !self.header_row().cell(index).is_empty())
            .filter(is_left)
            .map(title)
            .collect();
        let left = if left.is_empty() { String::new() } else { format!("; left out: {}", left.join(", ")) };
        let kinds: Vec<String> = tables().map(|table| table.kind.to_string()).collect();
        let row = self.header_row().number;
        self.log.note(format!(
            "read {} from {}, header in row {row}: {}{left}",
            kinds.join(" and "),
            called(self.sheet),
            read.join(", ")
        ));
        self.sheet.notes.iter().for_each(|note| self.note(note));
    }
}
