//! The `routings` table: whose rows are whose, and what one row says.

use std::collections::{HashMap, HashSet};

use flowspin_model::Fault;
use flowspin_model::fault::quoted;

use super::orders::Line;
use crate::grid::Row;
use crate::tables::field::Field;
use crate::tables::names::{Names, fold};
use crate::tables::table::Table;
use crate::tables::values::Scale;
use crate::tables::words::Fit;

/// The rows of one product, or of one order.
pub struct Routing<'a> {
    pub order: Option<String>,
    pub product: Option<String>,
    pub rows: Vec<&'a Row>,
}

pub struct Routings<'a> {
    pub all: Vec<Routing<'a>>,
    products: Names,
    orders: Names,
    /// By the number of a product's name.
    of_product: HashMap<usize, usize>,
    /// By the number of an order's name: one for each of its products.
    of_order: HashMap<usize, Vec<usize>>,
}

/// The times of one row, in the layout's unit and not rounded.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Times {
    pub each: f64,
    pub per_lot: f64,
    pub setup: Option<f64>,
}

impl<'a> Routings<'a> {
    /// An empty cell repeats the product or the order above. So does another spelling of the product, if the row has a
    /// new step number and `lines` do not order both.
    pub fn new(table: &Table<'a, '_>, lines: &[Line]) -> Routings<'a> {
        let mut routings = Routings {
            all: Vec::new(),
            products: Names::default(),
            orders: Names::default(),
            of_product: HashMap::new(),
            of_order: HashMap::new(),
        };
        let mut numbers = HashMap::new();
        let mut above: (Option<String>, Option<String>) = (None, None);
        let ordered: HashSet<&String> = lines.iter().filter_map(|line| line.product.as_ref()).collect();
        for &row in &table.rows {
            let order = table.name(row, Field::Order);
            let is_slip = |name: &String| {
                let Some(other) = above.1.as_ref().filter(|other| *other != name && fold(other) == fold(name)) else {
                    return false;
                };
                let rows = numbers.get(&above).map_or(&[][..], |&number: &usize| &routings.all[number].rows);
                let is_new_step =
                    rows.iter().all(|earlier| table.text(earlier, Field::Step) != table.text(row, Field::Step));
                is_new_step && order == above.0 && !(ordered.contains(name) && ordered.contains(other))
            };
            let product = table.name(row, Field::Product).filter(|name| !is_slip(name));
            let goes_on = (order.is_none() || order == above.0) && (product.is_none() || product == above.1);
            if !goes_on {
                above = (order, product);
            }
            if above == (None, None) {
                table.fault(row, Field::Product, Fault::new("this row has no product", "name one, or remove the row"));
                continue;
            }
            let number =
                *numbers.entry(above.clone()).or_insert_with(|| routings.add(above.0.clone(), above.1.clone()));
            routings.all[number].rows.push(row);
        }
        routings
    }

    fn add(&mut self, order: Option<String>, product: Option<String>) -> usize {
        let number = self.all.len();
        if let Some(order) = &order {
            self.of_order.entry(self.orders.add(order)).or_default().push(number);
        } else if let Some(product) = &product {
            self.of_product.insert(self.products.add(product), number);
        }
        self.all.push(Routing { order, product, rows: Vec::new() });
        number
    }

    /// An order's own routing, or else its product's.
    pub fn of(&self, line: &Line) -> Result<usize, Fault> {
        let own = line.id.as_ref().and_then(|id| self.orders.get(id)).map_or(&[][..], |order| &self.of_order[&order]);
        let folded = line.product.as_deref().map(fold);
        let for_product = own.iter().find(|&&number| self.all[number].product.as_deref().map(fold) == folded);
        let for_any =
            own.first().filter(|&&only| own.len() == 1 && (folded.is_none() || self.all[only].product.is_none()));
        let shared =
            || line.product.as_ref().and_then(|name| self.products.get(name)).map(|product| &self.of_product[&product]);
        for_product.or(for_any).or_else(shared).copied().ok_or_else(|| match (&line.product, &line.id) {
            (Some(product), id) if id.is_none() || !self.products.all.is_empty() => {
                self.products.why_not(product, format!("the product {} has no routing", quoted(product)))
            }
            (_, Some(id)) if !self.orders.all.is_empty() => {
                self.orders.why_not(id, format!("the order {} has no routing", quoted(id)))
            }
            _ => Fault::new(
                "this row has no product",
                "name one, or remove the row; --column product=HEADER names the column",
            ),
        })
    }

    /// Other routings whose names differ from this one's only as a slip would make them.
    pub fn lookalikes(&self, number: usize) -> Vec<usize> {
        let others: Vec<usize> = match &self.all[number] {
            Routing { order: Some(order), .. } => {
                let spellings = self.orders.spellings(order).iter().filter(|&&other| self.orders.all[other] != *order);
                spellings.flat_map(|other| self.of_order[other].clone()).collect()
            }
            Routing { product, .. } => product
                .iter()
                .flat_map(|name| self.products.spellings(name))
                .map(|other| self.of_product[other])
                .collect(),
        };
        others.into_iter().filter(|&other| other != number).collect()
    }
}

impl Routing<'_> {
    pub fn name(&self) -> &str {
        self.product.as_ref().or(self.order.as_ref()).map_or("", String::as_str)
    }
}

/// Settles whether a column such as `Processing time` is for a piece or for a lot, and says so where it matters.
pub fn settle_times(table: &mut Table, has_lots: bool) {
    let is_by_order = table.has(Field::Order) && !table.has(Field::Time) && !table.has(Field::Base);
    let is_vague = |column: &crate::tables::header::Column| column.fit != Fit::Told && !column.heading.is_explicit();
    for column in table.header.columns.iter_mut().filter(|column| is_vague(column)) {
        if column.field == Field::Each && is_by_order {
            column.field = Field::Time;
        }
    }
    if table.has(Field::Base) && !table.has(Field::Each) {
        table
            .header
            .columns
            .iter_mut()
            .filter(|column| column.field == Field::Time && column.fit != Fit::Told)
            .for_each(|column| column.field = Field::Each);
    }
    // Beside a time for each piece, a vague one is as likely their product as a time of its own.
    let is_doubtful =
        table.header.get(Field::Time).is_some_and(|column| is_vague(column) && column.heading.has("total"));
    if is_doubtful && (table.has(Field::Each) || table.has(Field::Rate)) {
        table.leave_out(
            Field::Time,
            &Fault::new("it may be the sum for all pieces", "--column time=HEADER adds it to each lot"),
        );
    }
    for (field, what, other) in [(Field::Each, "each piece", Field::Time), (Field::Time, "a whole lot", Field::Each)] {
        if has_lots && table.header.get(field).is_some_and(is_vague) {
            table.note(&format!(
                "{} is taken as the time for {what}; if it is not, give --column {other}=HEADER",
                table.title(field)
            ));
        }
    }
    if table.header.get(Field::Rate).is_some_and(|column| column.heading.unit.is_none()) {
        table.note(&format!("{} has no unit, so it is taken as pieces per hour", table.title(Field::Rate)));
    }
}

/// The time for one piece at a rate. Nothing for a rate of 0.
fn at_rate<'a>(table: &Table<'a, '_>, row: &'a Row, scale: &Scale) -> Result<Option<f64>, Fault> {
    let Some(rate) = table.amount(row, Field::Rate)?.filter(|&rate| rate > 0.0) else {
        return Ok(None);
    };
    let has_unit = table.header.get(Field::Rate).is_some_and(|column| column.heading.unit.is_some());
    let period = table.factor(Field::Rate, scale)? * if has_unit { 1.0 } else { scale.of_seconds(3600.0)? };
    Ok(Some(period / rate))
}

/// Nothing if the row gives no time for its work. Its faults are reported, and count as a time of 0.
pub fn times<'a>(table: &Table<'a, '_>, row: &'a Row, scale: &Scale) -> Option<Times> {
    let checked = |field: Field, value: Result<Option<f64>, Fault>| {
        let stand_in = value.is_err().then_some(0.0);
        table.checked(row, field, value).or(stand_in)
    };
    let duration = |field: Field| checked(field, table.duration(row, field, scale));
    let in_header = table.header.get(Field::Each).map_or(1.0, |column| column.heading.pieces());
    let base = checked(Field::Base, table.amount(row, Field::Base)).filter(|&base| base > 0.0).unwrap_or(in_header);
    let given = duration(Field::Each).map(|each| each / base);
    let each = given.filter(|&each| each > 0.0).or_else(|| checked(Field::Rate, at_rate(table, row, scale))).or(given);
    let per_lot = duration(Field::Time);
    let setup = duration(Field::Setup);
    each.or(per_lot).map(|_| Times { each: each.unwrap_or(0.0), per_lot: per_lot.unwrap_or(0.0), setup })
}
