//! The `orders` table, for a plan and for `--orders` alike.

use std::collections::{BTreeSet, HashMap, HashSet};

use flowspin_model::clock::DayEnd;
use flowspin_model::fault::{listed, quoted};
use flowspin_model::layout::Order;
use flowspin_model::{Fault, Moment, Pieces, Time, limits};

use super::days_across::Day;
use crate::grid::{Cell, Row};
use crate::tables::field::Field;
use crate::tables::table::Table;
use crate::tables::values::Scale;
use crate::tables::words::{self, Fit};

/// One order, as the table has it.
#[derive(Clone)]
pub struct Line<'a> {
    pub row: &'a Row,
    pub id: Option<String>,
    pub product: Option<String>,
    pub quantity: f64,
    pub pieces: Option<f64>,
    pub lot: Option<f64>,
    release: Option<Moment>,
    due: Option<Moment>,
    weight: Option<u64>,
}

/// So many equal lots.
#[derive(Clone, Copy)]
pub struct Lots {
    pub count: u64,
    pub pieces: Pieces,
}

/// Whole lots and a rest. Nothing if a lot would be past the limit of pieces.
pub fn split(quantity: f64, size: Option<f64>) -> Option<Vec<Lots>> {
    // Twelve decimals drop the noise of binary fractions, so that 0.3 is three lots of 0.1.
    let tidy = |number: f64| format!("{:.*}", if number < 1e3 { 12 } else { 6 }, number);
    let size = size.filter(|&size| size > 0.0 && size < quantity).unwrap_or(quantity);
    let count = tidy(quantity / size).parse::<f64>().ok()?.floor();
    let rest = Pieces::parse(&format!("{:.6}", quantity - count * size)).map(|pieces| Lots { count: 1, pieces });
    Some([Lots { count: count as u64, pieces: Pieces::parse(&tidy(size))? }].into_iter().chain(rest).collect())
}

impl Line<'_> {
    pub fn order(&self, product: &str, count: u64, pieces: Option<Pieces>) -> Order {
        let mut release = self.release.clone().unwrap_or_default();
        if release.time == Time::ZERO {
            release = Moment::default();
        }
        Order {
            id: self.id.clone(),
            release,
            due: self.due.clone(),
            weight: self.weight,
            pieces,
            ..Order::of(product, count)
        }
    }
}

/// Drops the rows that are finished or cancelled. SAP lists several states in one cell.
pub fn drop_finished(table: &mut Table) {
    let is_over = |text: &str| {
        let is_code = |word: &str| word.len() <= 4 && word.bytes().all(|byte| byte.is_ascii_uppercase());
        let has_code = text.split_whitespace().all(is_code)
            && text.split_whitespace().any(|word| word != "DONE" && words::means("finished", word));
        has_code || words::means("finished", text.trim_matches(|c: char| !c.is_alphabetic()))
    };
    let (over, open): (Vec<&Row>, Vec<&Row>) =
        table.rows.iter().partition(|row| is_over(&table.text(row, Field::Status)));
    if !over.is_empty() {
        let states: BTreeSet<_> = over.iter().map(|row| table.text(row, Field::Status)).collect();
        table.note(&format!(
            "rows with the status {} are left out: {}",
            listed(states.iter().map(|state| &**state)),
            over.len()
        ));
    }
    table.rows = open;
}

fn weight<'a>(table: &Table<'a, '_>, row: &'a Row) -> Result<Option<u64>, Fault> {
    let whole = |weight: f64| match weight.fract() == 0.0 && (1.0..=limits::WEIGHT as f64).contains(&weight) {
        true => Ok(weight as u64),
        false => Err(Fault::new(
            format!("is no whole number from 1 to {}", limits::WEIGHT),
            "a weight says how much lateness counts; --column weight= leaves it out",
        )),
    };
    table.number(row, Field::Weight)?.map(whole).transpose()
}

/// The first cell of a column that cannot be read, if any.
pub fn first_fault(table: &Table, field: Field, scale: &Scale) -> Option<Fault> {
    table.rows.iter().find_map(|row| {
        let fault = match field {
            Field::Release | Field::Due => table.moment(row, field, DayEnd::Start, scale).err(),
            Field::Weight => weight(table, row).err(),
            _ => table.number(row, field).err(),
        };
        fault.map(|rest| table.about(row, field, rest))
    })
}

/// A library such as pandas writes a date alone with midnight after it.
fn are_dates_alone(table: &Table, scale: &Scale) -> bool {
    let dates = || table.rows.iter().filter_map(|row| table.date_in(table.cell(row, Field::Due), &scale.dates)?.ok());
    let is_so =
        dates().any(|date| date.has_time) && dates().all(|date| date.local.time() == jiff::civil::Time::midnight());
    let is_so = is_so && !table.texts(&[Field::Due]).iter().any(|text| text.contains("24:00"));
    if is_so {
        table.note("all due dates are at 00:00, so each stands for its whole day");
    }
    is_so
}

fn quantity<'a>(table: &Table<'a, '_>, row: &'a Row) -> Result<Option<f64>, Fault> {
    // What is left may be below 0, where more was made than ordered.
    let is_remainder = table.header.get(Field::Quantity).is_some_and(|column| column.fit == Fit::Preferred);
    let read = if is_remainder { Table::number } else { Table::amount };
    let quantity = read(table, row, Field::Quantity)?;
    if quantity.is_none() && table.has(Field::Quantity) {
        table.note(&format!("an empty {} is taken as 1", table.title(Field::Quantity)));
    }
    Ok(quantity)
}

fn line<'a>(table: &Table<'a, '_>, row: &'a Row, are_dates_alone: bool, scale: &Scale) -> Line<'a> {
    let amount = |field: Field| table.checked(row, field, table.amount(row, field));
    let due = match table.date_in(table.cell(row, Field::Due), &scale.dates) {
        Some(Ok(mut date)) if are_dates_alone => {
            date.has_time = false;
            scale.moment(date, DayEnd::End).map(Some)
        }
        _ => table.moment(row, Field::Due, DayEnd::End, scale),
    };
    Line {
        row,
        id: table.name(row, Field::Order),
        product: table.name(row, Field::Product),
        quantity: table.checked(row, Field::Quantity, quantity(table, row)).unwrap_or(1.0)
            - amount(Field::Made).unwrap_or(0.0),
        pieces: amount(Field::Pieces),
        lot: amount(Field::Lot),
        release: table.checked(row, Field::Release, table.moment(row, Field::Release, DayEnd::Start, scale)),
        due: table.checked(row, Field::Due, due),
        weight: table.checked(row, Field::Weight, weight(table, row)),
    }
}

/// The last row, if it names nothing and holds the sum of the quantities.
fn drop_bare_sum(table: &mut Table) {
    let Some((last, others)) = table.rows.split_last() else { return };
    let quantity = |row: &Row| {
        table
            .number_in(table.header.get(Field::Quantity).map_or(&Cell::Empty, |column| row.cell(column.index)), true)
            .ok()
            .flatten()
    };
    let sum: f64 = others.iter().filter_map(|row| quantity(row)).sum();
    let is_bare = [Field::Order, Field::Product, Field::Station, Field::Step]
        .iter()
        .all(|&field| table.cell(last, field).is_empty());
    if is_bare && quantity(last).is_some_and(|last| sum > 0.0 && (last - sum).abs() < 1e-6) {
        table.note(&format!("row {} is a sum, and is ignored", last.number));
        table.rows.pop();
    }
}

/// Leaves out the columns that would have no effect, and says what will be assumed.
pub fn tidy(table: &mut Table, has_days: bool) {
    drop_bare_sum(table);
    drop_finished(table);
    let needs_made = table.header.get(Field::Quantity).is_some_and(|column| column.fit != Fit::Preferred);
    table.header.columns.retain(|column| column.field != Field::Made || needs_made || column.fit == Fit::Told);
    if table.has(Field::Weight) && !table.has(Field::Due) && !has_days {
        table.leave_out(
            Field::Weight,
            &Fault::new("no order is due", "a weight says how much an order's lateness counts"),
        );
    }
}

/// Joins the rows of an export that has one for each step of an order.
fn once_each<'a>(table: &Table<'a, '_>, lines: Vec<Line<'a>>, is_routing: bool) -> Vec<Line<'a>> {
    let mut orders: Vec<Line> = Vec::new();
    let mut latest: HashMap<_, (usize, HashSet<_>)> = HashMap::new();
    let mut above: Option<Line> = None;
    let rows = lines.len();
    for mut line in lines {
        if let Some(above) = above.filter(|above| line.id.is_none() || line.id == above.id) {
            if line.product.is_none() || (line.id.is_none() && line.product == above.product) {
                line.id = above.id;
            }
            line.product = line.product.or(above.product);
        }
        above = Some(line.clone());
        let step = [Field::Step, Field::Station].map(|field| table.text(line.row, field));
        let key = (line.id.clone(), line.product.clone());
        match latest.get_mut(&key).filter(|(_, steps)| is_routing || !steps.contains(&step)) {
            Some((index, steps)) => {
                steps.insert(step);
                join(table, &mut orders[*index], line);
            }
            None => {
                latest.insert(key, (orders.len(), HashSet::from([step])));
                orders.push(line);
            }
        }
    }
    if orders.len() < rows {
        table.note(&format!("it has a row for each step, so its {rows} rows are {} orders", orders.len()));
    }
    orders
}

fn join<'a>(table: &Table<'a, '_>, order: &mut Line<'a>, line: Line<'a>) {
    let is_given = |line: &Line<'a>| !table.cell(line.row, Field::Quantity).is_empty();
    if is_given(&line) && line.quantity != order.quantity {
        table.note("where the steps of an order differ in quantity, the largest is taken");
        order.quantity = if is_given(order) { order.quantity.max(line.quantity) } else { line.quantity };
    }
    let both = |one: &Option<Moment>, other: Option<Moment>| one.clone().into_iter().chain(other);
    order.release = both(&order.release, line.release).min_by_key(|moment| moment.time);
    order.due = both(&order.due, line.due).max_by_key(|moment| moment.time);
    order.weight = order.weight.max(line.weight);
    order.lot = order.lot.or(line.lot);
}

fn by_day<'a>(table: &Table<'a, '_>, line: &Line<'a>, day: &Day) -> Option<Line<'a>> {
    let cell = line.row.cell(day.column);
    let refuse = |rest: Fault| {
        let fault = Fault::new(format!("the quantity {} {}", quoted(&cell.shown()), rest.message), rest.help);
        table.log.fault_in(table.sheet, Some(line.row), Some(day.column), fault);
    };
    let quantity = table.number_in(cell, true).map_err(refuse).ok()??;
    (quantity > 0.0).then(|| Line { quantity, due: day.due.clone(), ..line.clone() })
}

/// The orders with something left to make. `is_routing` says that the same rows are their steps.
pub fn lines<'a>(table: &Table<'a, '_>, days: &[Day], is_routing: bool, scale: &Scale) -> Vec<Line<'a>> {
    let are_dates_alone = are_dates_alone(table, scale);
    let rows = table.rows.iter().take_while(|_| !table.log.is_full());
    let mut lines: Vec<Line> = rows.map(|row| line(table, row, are_dates_alone, scale)).collect();
    if is_routing || table.has(Field::Step) || (table.has(Field::Order) && table.has(Field::Station)) {
        lines = once_each(table, lines, is_routing);
    }
    if !days.is_empty() {
        let what = if scale.clock.is_some() {
            "an order that is due on that day"
        } else {
            "an order; with --begins it would be due on that day"
        };
        let titles: Vec<_> = days.iter().map(|day| table.header_row().cell(day.column).shown()).collect();
        table.note(&format!("each number under {} is {what}", listed(titles.iter().map(|title| &**title))));
        lines = lines.iter().flat_map(|line| days.iter().filter_map(|day| by_day(table, line, day))).collect();
    } else if !table.has(Field::Quantity)
        && !table.has(Field::Pieces)
        && table.header_row().cells.len() > table.header.columns.len()
    {
        table.note("no column is a quantity, so each order is for 1; --column quantity=HEADER names one");
    }
    let count = lines.len();
    lines.retain(|line| line.quantity > 0.0 && line.pieces != Some(0.0));
    if lines.len() < count {
        table.note(&format!("orders with nothing left to make are skipped: {}", count - lines.len()));
    }
    if lines.is_empty() && !table.log.has_faults() {
        let fault = Fault::new("there is nothing to make: no orders", "add a row below the header");
        table.log.fault_in(table.sheet, Some(table.header_row()), None, fault);
    }
    lines
}
