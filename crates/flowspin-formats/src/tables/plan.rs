//! Reads the six tables as a layout.

use std::collections::HashMap;

use flowspin_model::fault::quoted;
use flowspin_model::layout::Capacity;
use flowspin_model::{Fault, InputError, Layout, Objective, limits};

use super::field::{Field, Kind};
use super::floor::{self, Demand, NODE, Recipe};
use super::gather::{Tables, gather};
use super::log::Log;
use super::meaning::orders::{self, Line};
use super::meaning::routings::{Routings, settle_times};
use super::meaning::setups::{self, Families};
use super::meaning::stations::Stations;
use super::meaning::{calendars, days_across, steps};
use super::options::Options;
use super::scale;
use super::table::Table;
use super::values::Scale;
use crate::grid::Sheet;

/// The layout's `notes` say what was read, and how.
pub fn read_plan(name: &str, sheets: &[Sheet], options: &Options) -> Result<Layout, InputError> {
    let log = Log::default();
    let time_unit = Some(options.time_unit.clone().unwrap_or_else(|| "min".into()));
    let mut layout =
        Layout { name: name.into(), time_unit, start: NODE.into(), goal: NODE.into(), ..Layout::default() };
    if let Some(mut tables) = gather(sheets, options, &log) {
        fill(&mut layout, &mut tables, options);
        tables.describe();
    }
    if !log.has_faults() {
        layout.faults().into_iter().for_each(|fault| log.fault(fault));
    }
    layout.notes = log.finish()?;
    Ok(layout)
}

fn clock(layout: &mut Layout, tables: &mut Tables, options: &Options) -> Scale {
    let dates = scale::dates(&tables.all(), layout, options);
    tables.orders.also_read = days_across::columns(&tables.orders, &dates);
    let has_days = !tables.orders.also_read.is_empty();
    orders::tidy(&mut tables.orders, has_days);
    let begins = options.begins.is_none().then(|| scale::first_moment(&tables.orders, &tables.all(), has_days, &dates));
    scale::set_clock(layout, begins.flatten(), dates, options, tables.orders.log)
}

/// Each order with its lots, and the number of its routing in place of a recipe's.
fn demands<'a>(table: &Table<'a, '_>, lines: Vec<Line<'a>>, routings: &Routings, options: &Options) -> Vec<Demand<'a>> {
    let demand = |line: Line<'a>| {
        let field = if line.product.is_some() || !table.has(Field::Order) { Field::Product } else { Field::Order };
        let recipe = routings.of(&line).map_err(|fault| table.fault(line.row, field, fault)).ok()?;
        let lots = orders::split(line.quantity, line.lot.filter(|&lot| lot > 0.0).or(options.lot_size));
        let too_many =
            || Fault::new(format!("is not within the limit of {} pieces", limits::PIECES), "count in another unit");
        let lots = table.checked(line.row, Field::Quantity, lots.ok_or_else(too_many).map(Some))?;
        Some(Demand { line, recipe, lots })
    };
    lines.into_iter().take_while(|_| !table.log.is_full()).filter_map(demand).collect()
}

/// Reads the routings that are ordered, and points each demand to its own. A fault in any other does no harm.
fn recipes<'a>(
    table: &Table<'a, '_>,
    routings: &Routings<'a>,
    demands: &mut [Demand],
    stations: &mut Stations,
    options: &Options,
    scale: &Scale,
) -> Vec<Recipe<'a>> {
    let mut recipes: Vec<Recipe> = Vec::new();
    let mut numbers = HashMap::new();
    for demand in demands {
        let routing = &routings.all[demand.recipe];
        demand.recipe = *numbers.entry(demand.recipe).or_insert_with(|| {
            let operations = steps::operations(table, routing, stations, options.steps, scale);
            let product =
                routing.product.as_ref().or(demand.line.product.as_ref()).map_or(routing.name(), String::as_str);
            recipes.push(Recipe {
                product: product.into(),
                order: routing.order.clone(),
                operations,
                sizes: Default::default(),
            });
            recipes.len() - 1
        });
        recipes[demand.recipe].sizes.extend(demand.lots.iter().map(|lots| lots.pieces));
    }
    for number in (0..routings.all.len()).filter(|number| numbers.contains_key(number)) {
        for other in routings.lookalikes(number).into_iter().filter(|other| !numbers.contains_key(other)) {
            let message = format!("this routing may be part of that of {}", quoted(routings.all[number].name()));
            table.fault(
                routings.all[other].rows[0],
                Field::Product,
                Fault::new(message, "spell the two names alike, or less alike"),
            );
        }
    }
    recipes
}

/// Learns the stations and families of routings that are not ordered, as other tables may name them.
fn learn_the_rest<'a>(
    table: &Table<'a, '_>,
    routings: &Routings<'a>,
    stations: &mut Stations,
    families: &mut Families,
) {
    for routing in &routings.all {
        for &row in &routing.rows {
            if !table.text(row, Field::Station).is_empty() {
                stations.in_cell(table, row);
            }
            let family = table.text(row, Field::Family);
            families.know(if family.is_empty() { routing.name() } else { &family });
        }
    }
}

fn fill(layout: &mut Layout, tables: &mut Tables, options: &Options) {
    let log = tables.orders.log;
    let scale = clock(layout, tables, options);
    let is_one_table = std::ptr::eq(tables.orders.sheet, tables.routings.sheet);
    let days = days_across::days(&tables.orders, &scale);
    let lines = orders::lines(&tables.orders, &days, is_one_table, &scale);
    settle_times(&mut tables.routings, lines.iter().any(|line| line.quantity != 1.0));
    if is_one_table || tables.routings.has(Field::Order) {
        orders::drop_finished(&mut tables.routings);
    }

    let table = &tables.routings;
    let routings = Routings::new(table, &lines);
    let mut demands = demands(&tables.orders, lines, &routings, options);
    let lots = demands.iter().flat_map(|demand| &demand.lots).fold(0, |sum, lots| lots.count.saturating_add(sum));
    if lots > limits::ITEMS as u64 {
        let fault = Fault::new(
            format!("the orders are {lots} lots, which is more than the limit of {} items", limits::ITEMS),
            "plan fewer orders at a time, or larger lots",
        );
        return log.fault_in(tables.orders.sheet, None, None, fault);
    }
    let mut stations = Stations::new(tables.get(Kind::Stations));
    let mut recipes = recipes(table, &routings, &mut demands, &mut stations, options, &scale);
    let alternatives =
        || recipes.iter().flat_map(|recipe| &recipe.operations).flat_map(|operation| &operation.alternatives);
    alternatives().for_each(|alternative| stations.all[alternative.station].is_used = true);
    stations
        .check_unlisted(table, &|station| alternatives().find(|other| other.station == station).map(|other| other.row));

    let mut families = Families::default();
    floor::set_families(table, &mut recipes, &mut stations, &mut families);
    if !tables.optional.is_empty() {
        learn_the_rest(table, &routings, &mut stations, &mut families);
    }
    if let Some(table) = tables.get(Kind::Setups) {
        setups::apply(table, &families, &mut stations, &scale);
    }
    layout.calendars = tables.get(Kind::Shifts).map(|table| calendars::calendars(table, &scale)).unwrap_or_default();
    calendars::assign(&layout.calendars, &mut stations, tables.get(Kind::Stations), tables.get(Kind::Shifts));
    if let Some(table) = tables.get(Kind::Closed) {
        calendars::close(table, &mut stations, &scale);
    }
    let machines = floor::add_tracks(layout, &stations, options.buffer.unwrap_or(Capacity::Unlimited));
    floor::add_orders(table, layout, &recipes, &demands, &machines);
    layout.objective = layout.has_due_dates().then_some(Objective::TardinessThenMakespan);
}
