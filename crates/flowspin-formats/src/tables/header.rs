//! Finds a sheet's header, and which column is which field.

use std::collections::HashMap;

use super::field::{Field, Kind};
use super::heading::Heading;
use super::names::fold;
use super::options::Options;
use super::words::Fit;
use crate::grid::{Cell, Row, Sheet};

/// A title block above the header is never longer.
const HIGHEST_ROWS: usize = 100;
/// No export has more columns, and a row of more would be slow to match.
const MOST_COLUMNS: usize = 1024;

#[derive(Clone, Debug)]
pub struct Column {
    pub field: Field,
    pub index: usize,
    pub fit: Fit,
    pub heading: Heading,
    /// Other columns that fit as well.
    pub rivals: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Header {
    /// Its place among the sheet's rows.
    pub row: usize,
    pub columns: Vec<Column>,
}

impl Header {
    pub fn get(&self, field: Field) -> Option<&Column> {
        self.columns.iter().find(|column| column.field == field)
    }

    pub fn has(&self, field: Field) -> bool {
        self.get(field).is_some()
    }

    /// The first group of fields of which it has none.
    pub fn lacks(&self, kind: Kind) -> Option<&'static [Field]> {
        kind.needs().iter().copied().find(|group| !group.iter().any(|&field| self.has(field)))
    }
}

/// The top of a sheet, with each cell read as if it were a heading.
pub struct Top<'a> {
    pub sheet: &'a Sheet,
    headings: HashMap<&'a str, Heading>,
}

fn texts(row: &Row) -> impl Iterator<Item = (usize, &str)> {
    row.cells.iter().take(MOST_COLUMNS).enumerate().filter_map(|(index, cell)| match cell {
        Cell::Text(text) => Some((index, text.as_str())),
        _ => None,
    })
}

fn width(row: &Row) -> usize {
    row.cells.iter().filter(|cell| !cell.is_empty()).count()
}

impl<'a> Top<'a> {
    pub fn new(sheet: &'a Sheet) -> Top<'a> {
        let mut headings = HashMap::new();
        for (_, text) in sheet.rows.iter().take(HIGHEST_ROWS).flat_map(texts) {
            if text.contains(char::is_alphabetic) {
                headings.entry(text).or_insert_with(|| Heading::new(text));
            }
        }
        headings.retain(|_, heading| heading.is_known());
        Top { sheet, headings }
    }

    /// `fields` are those of `kind` that are wanted.
    fn columns(&self, row: &Row, kind: Kind, fields: &[Field], options: &Options) -> Vec<Column> {
        let mut columns: Vec<Column> = Vec::new();
        let mut open = fields.to_vec();
        // A choice that names its table comes first.
        let for_this = options.columns.iter().filter(|choice| choice.table == Some(kind));
        for choice in for_this.chain(options.columns.iter().filter(|choice| choice.table.is_none())) {
            let is_named = |cell: &Cell| !cell.is_empty() && fold(&cell.shown()) == fold(&choice.header);
            let index = row.cells.iter().take(MOST_COLUMNS).position(is_named);
            if open.contains(&choice.field) && (index.is_some() || choice.header.is_empty()) {
                open.retain(|&field| field != choice.field);
                let heading = Heading::new(&choice.header);
                columns.extend(index.map(|index| Column {
                    field: choice.field,
                    index,
                    fit: Fit::Told,
                    heading,
                    rivals: Vec::new(),
                }));
            }
        }
        let mut fits = Vec::new();
        for &field in &open {
            for (index, heading) in texts(row).filter_map(|(index, text)| Some((index, self.headings.get(text)?))) {
                fits.extend(heading.fit(kind, field).map(|fit| (fit, field, index, heading)));
            }
        }
        fits.sort_by_key(|&(fit, ..)| std::cmp::Reverse(fit));
        for (fit, field, index, heading) in fits {
            if columns.iter().any(|column| column.index == index) {
                continue;
            }
            match columns.iter_mut().find(|column| column.field == field) {
                Some(column) => column.rivals.extend((column.fit == fit).then_some(index)),
                None => columns.push(Column { field, index, fit, heading: heading.clone(), rivals: Vec::new() }),
            }
        }
        columns.sort_by_key(|column| column.index);
        columns
    }

    /// A lone known word below full rows is a cell of their table.
    fn is_data(&self, header: &Header) -> bool {
        let rows = &self.sheet.rows;
        let full = width(&rows[header.row]);
        let above = rows[..header.row].iter().rev().take_while(|row| width(row) >= full).count();
        let has_numbers = rows[header.row].cells.iter().any(|cell| cell.shown().parse::<f64>().is_ok());
        header.columns.len() == 1 && full > 1 && (above >= 2 || (above == 1 && has_numbers))
    }

    /// The first row with the most known fields, and with all that the table needs if any row has.
    pub fn header(&self, kind: Kind, fields: &[Field], options: &Options) -> Option<Header> {
        let rows = self.sheet.rows.iter().take(HIGHEST_ROWS).enumerate().rev();
        let headers = rows.map(|(index, row)| Header { row: index, columns: self.columns(row, kind, fields, options) });
        let merit = |header: &Header| {
            let best_fit = header.columns.iter().map(|column| column.fit.min(Fit::Usual)).max();
            let is_wide = width(&self.sheet.rows[header.row]) > 1;
            (header.lacks(kind).is_none(), header.columns.len(), best_fit, is_wide)
        };
        headers.filter(|header| !header.columns.is_empty() && !self.is_data(header)).max_by_key(merit)
    }

    /// Its first row that is as wide as any: what a user would call the header.
    pub fn widest(&self) -> Option<&'a Row> {
        self.sheet.rows.iter().take(HIGHEST_ROWS).rev().max_by_key(|row| width(row))
    }
}
