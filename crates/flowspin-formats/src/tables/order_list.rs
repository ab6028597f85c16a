//! Reads the `orders` table alone, for a layout that has its own floor.

use flowspin_model::fault::{listed, quoted};
use flowspin_model::layout::Order;
use flowspin_model::{Fault, InputError, Layout, limits};

use super::choose::Chooser;
use super::field::{Field, Kind};
use super::gather::check_choices;
use super::header::Column;
use super::log::Log;
use super::meaning::days_across;
use super::meaning::orders::{self, Line};
use super::names::Names;
use super::options::Options;
use super::scale;
use super::table::Table;
use super::values::Scale;
use super::words::Fit;
use crate::grid::{Cell, Sheet};

const AS_PIECES: &str = "if it counts pieces and not items, give --column pieces=HEADER";

/// Replaces a layout's orders, and gives it the options' clock if it has none. The notes say what was read, and how.
pub fn read_orders(layout: &mut Layout, sheets: &[Sheet], options: &Options) -> Result<Vec<String>, InputError> {
    let log = Log::default();
    let products = Names::of(layout.products.iter().map(|product| product.id.as_str()));
    let mut chooser = Chooser::new(sheets, options, &log);
    match chooser.take(Kind::Orders, Kind::Orders.fields(), |header| header.has(Field::Product)) {
        Some((sheet, header)) => {
            fill(layout, Table::new(sheet, Kind::Orders, header, &products, &log), &products, options)
        }
        None => chooser.miss(Kind::Orders),
    }
    chooser.note_the_rest();
    log.finish()
}

/// The three columns that lists have always had, or one that the user named. A fault in these is never passed over.
fn is_firm(column: &Column) -> bool {
    column.fit == Fit::Told
        || (column.fit == Fit::Exact && matches!(column.field, Field::Product | Field::Quantity | Field::Release))
}

/// A list with a `product` column must open whatever its other columns hold, and so must dates with no clock.
fn leave_out_unreadable(table: &mut Table, is_plain: bool, scale: &Scale) {
    for column in table.header.columns.clone().iter().filter(|column| column.field.holds_numbers() && !is_firm(column))
    {
        let may_go = match column.field {
            Field::Release | Field::Due => scale.clock.is_none(),
            Field::Quantity | Field::Pieces => is_plain,
            _ => true,
        };
        if let Some(fault) = orders::first_fault(table, column.field, scale).filter(|_| may_go) {
            table.leave_out(column.field, &fault);
        }
    }
}

fn fill(layout: &mut Layout, mut table: Table, products: &Names, options: &Options) {
    check_choices(&[&table], options, table.log);
    let dates = scale::dates(&[&table], layout, options);
    let scale = scale::set_clock(layout, None, dates, options, table.log);
    let is_plain = table.header.get(Field::Product).is_some_and(|column| column.fit == Fit::Exact);
    table.settle_rivals(&|column| is_plain && !is_firm(column));
    leave_out_unreadable(&mut table, is_plain, &scale);

    let mut days = days_across::days(&table, &scale);
    if is_plain && scale.clock.is_none() && !days.is_empty() {
        let titles: Vec<_> = days.drain(..).map(|day| table.header_row().cell(day.column).shown()).collect();
        let titles = listed(titles.iter().map(|title| &**title));
        table.note(&format!(
            "the days {titles} are ignored, as the layout has no `begins`; give --begins to read them as orders"
        ));
    }
    table.also_read = days.iter().map(|day| day.column).collect();
    orders::tidy(&mut table, !days.is_empty());
    let splits_quantity = options.lot_size.is_some() || table.header.get(Field::Lot).is_some_and(is_firm);
    if table.has(Field::Lot) && !table.has(Field::Pieces) && !splits_quantity {
        table.leave_out(Field::Lot, &Fault::new("a quantity counts items", AS_PIECES));
    }

    let lines = orders::lines(&table, &days, false, &scale);
    let of_line = |line: &Line<'_>| of_line(&table, line, products, splits_quantity, options).unwrap_or_default();
    layout.orders = lines.iter().take_while(|_| !table.log.is_full()).flat_map(of_line).collect();
    table.describe(None);
}

fn of_line(
    table: &Table,
    line: &Line,
    products: &Names,
    splits_quantity: bool,
    options: &Options,
) -> Option<Vec<Order>> {
    let refuse = |field: Field, fault: Fault| {
        table.fault(line.row, field, fault);
        None
    };
    let Some(name) = &line.product else {
        return refuse(Field::Product, Fault::new("this row has no product", "name one as text, or remove the row"));
    };
    let as_typed = table.header.get(Field::Product).and_then(|column| match line.row.cell(column.index) {
        Cell::Text(text) => products.get(text),
        _ => None,
    });
    let Some(product) = as_typed.or_else(|| products.get(name)).map(|number| &products.all[number]) else {
        return refuse(Field::Product, products.why_not(name, format!("the product {} is unknown", quoted(name))));
    };
    let is_pieces = line.pieces.is_none() && splits_quantity;
    let count = if is_pieces { 1.0 } else { line.quantity };
    // A computed count may be a hair from whole.
    if (count - count.round()).abs() > 1e-6 {
        return refuse(Field::Quantity, Fault::new(format!("the count `{count}` is not a whole number"), AS_PIECES));
    }
    let count = count.round() as u64;
    let Some(pieces) = line.pieces.or(is_pieces.then_some(line.quantity)) else {
        return Some(vec![line.order(product, count, None)]);
    };
    match orders::split(pieces, line.lot.filter(|&lot| lot > 0.0).or(options.lot_size)) {
        Some(all) => Some(
            all.iter().map(|lots| line.order(product, lots.count.saturating_mul(count), Some(lots.pieces))).collect(),
        ),
        None => refuse(
            Field::Pieces,
            Fault::new(format!("the pieces are not within the limit of {}", limits::PIECES), "count in another unit"),
        ),
    }
}
