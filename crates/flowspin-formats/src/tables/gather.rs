//! Finds the six tables among some sheets.

use flowspin_model::Fault;
use flowspin_model::fault::quoted;

use super::choose::Chooser;
use super::field::{Field, Kind};
use super::header::{Column, Header};
use super::heading::Heading;
use super::log::Log;
use super::names::{Names, fold};
use super::options::Options;
use super::table::Table;
use super::words::Fit;
use crate::grid::Sheet;

pub struct Tables<'a, 'b> {
    pub orders: Table<'a, 'b>,
    pub routings: Table<'a, 'b>,
    pub optional: Vec<Table<'a, 'b>>,
}

impl<'a, 'b> Tables<'a, 'b> {
    pub fn all(&self) -> Vec<&Table<'a, 'b>> {
        [&self.orders, &self.routings].into_iter().chain(&self.optional).collect()
    }

    pub fn get(&self, kind: Kind) -> Option<&Table<'a, 'b>> {
        self.optional.iter().find(|table| table.kind == kind)
    }

    pub fn describe(&self) {
        if std::ptr::eq(self.orders.sheet, self.routings.sheet) {
            self.orders.describe(Some(&self.routings));
        } else {
            self.orders.describe(None);
            self.routings.describe(None);
        }
        self.optional.iter().for_each(|table| table.describe(None));
    }
}

/// Refuses a `--column` that no table could use.
pub fn check_choices(tables: &[&Table], options: &Options, log: &Log) {
    for choice in options.columns.iter().filter(|choice| !choice.header.is_empty()) {
        let is_used = |table: &&Table| {
            let is_named = fold(&table.text(table.header_row(), choice.field)) == fold(&choice.header);
            is_named && choice.table.is_none_or(|kind| kind == table.kind)
        };
        if !tables.iter().any(is_used) {
            let message =
                format!("--column: no table with a field `{}` has a column {}", choice.field, quoted(&choice.header));
            let headers: Vec<_> =
                tables.iter().flat_map(|table| &table.header_row().cells).map(|cell| cell.shown()).collect();
            log.fault(Fault::new(
                message,
                flowspin_model::fault::suggest(&choice.header, headers.iter().map(|header| &**header)),
            ));
        }
    }
}

/// Set-ups with the old family down the side, and the same names as new ones across the top.
fn matrix<'a, 'b>(sheet: &'a Sheet, log: &'b Log<'a>) -> Option<Table<'a, 'b>> {
    let row = sheet.rows.iter().position(|row| row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1)?;
    let top = &sheet.rows[row];
    let side = sheet.rows.get(row + 1)?.cells.iter().position(|cell| !cell.is_empty())?;
    let olds: Vec<_> = sheet.rows[row + 1..].iter().map(|row| row.cell(side).shown()).collect();
    let olds = Names::of(olds.iter().map(|name| &**name));
    let news: Vec<usize> = (side + 1..top.cells.len()).filter(|&index| !top.cell(index).is_empty()).collect();
    news.iter().any(|&index| olds.get(&top.cell(index).shown()).is_some()).then(|| {
        let corner = Heading::new(&top.cell(side).shown());
        let column = Column { field: Field::From, index: side, fit: Fit::Usual, heading: corner, rivals: Vec::new() };
        let mut table = Table::new(sheet, Kind::Setups, Header { row, columns: vec![column] }, &Names::default(), log);
        table.note("a matrix of set-ups is read from row to column");
        table.also_read = news;
        table
    })
}

/// Nothing if the orders or the routings are missing, which is reported.
pub fn gather<'a, 'b>(sheets: &'a [Sheet], options: &'b Options, log: &'b Log<'a>) -> Option<Tables<'a, 'b>> {
    let table =
        |kind: Kind, (sheet, header): (&'a Sheet, Header)| Table::new(sheet, kind, header, &Names::default(), log);
    let mut chooser = Chooser::new(sheets, options, log);
    let routings = chooser.take(Kind::Routings, Kind::Routings.fields(), |_| true);
    // A plan's quantities are pieces already.
    let fields: Vec<Field> = Kind::Orders.fields().iter().copied().filter(|&field| field != Field::Pieces).collect();
    let mut orders = chooser.take(Kind::Orders, &fields, |header| header.columns.len() > 1);
    orders = orders.or_else(|| chooser.take(Kind::Orders, &fields, |_| true));
    if let Some(sheet) = orders.is_none().then(|| chooser.take_named(Kind::Orders)).flatten() {
        chooser.explain(sheet, Kind::Orders);
    } else if let Some((sheet, _)) = routings.as_ref().filter(|_| orders.is_none()) {
        let is_whole = |header: &Header| sheets.len() == 1 || header.has(Field::Order) || header.has(Field::Quantity);
        orders = chooser.header_of(sheet, Kind::Orders, &fields).filter(is_whole).map(|header| (*sheet, header));
    }
    let mut optional = Vec::new();
    for kind in [Kind::Shifts, Kind::Setups, Kind::Closed, Kind::Stations] {
        if let Some(found) = chooser.take(kind, kind.fields(), |_| true) {
            optional.push(table(kind, found));
        } else if let Some(sheet) = chooser.take_named(kind) {
            match matrix(sheet, log).filter(|_| kind == Kind::Setups) {
                Some(matrix) => optional.push(matrix),
                None => chooser.explain(sheet, kind),
            }
        }
    }
    if orders.is_none() && !log.has_faults() {
        chooser.miss(Kind::Orders);
    }
    match (&routings, &orders) {
        (None, Some((sheet, header))) if sheets.len() == 1 && header.has(Field::Station) => {
            chooser.explain(sheet, Kind::Routings)
        }
        (None, _) => chooser.miss(Kind::Routings),
        _ => {}
    }
    chooser.note_the_rest();
    let mut tables =
        Tables { orders: table(Kind::Orders, orders?), routings: table(Kind::Routings, routings?), optional };
    for table in [&mut tables.orders, &mut tables.routings].into_iter().chain(&mut tables.optional) {
        table.settle_rivals(&|_| false);
    }
    check_choices(&tables.all(), options, log);
    Some(tables)
}
