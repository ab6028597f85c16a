//! Turns the rows of one routing into steps, each with its alternatives.

use std::collections::HashSet;

use flowspin_model::Fault;
use flowspin_model::fault::quoted;

use super::routings::{Routing, Times, times};
use super::stations::Stations;
use crate::grid::Row;
use crate::tables::cells::number::narrow;
use crate::tables::field::Field;
use crate::tables::options::Steps;
use crate::tables::table::Table;
use crate::tables::values::Scale;

pub struct Alternative<'a> {
    pub row: &'a Row,
    pub station: usize,
    pub times: Times,
}

pub struct Operation<'a> {
    /// Unique within its routing.
    pub id: String,
    pub route: Option<String>,
    pub family: Option<String>,
    pub alternatives: Vec<Alternative<'a>>,
}

/// `0010`, `10.0` or `OP10`.
fn number(label: &str) -> Option<f64> {
    narrow(label).trim_start_matches(|c: char| !c.is_ascii_digit()).replace(',', ".").parse().ok()
}

/// The rows in the order of their steps, those of one step together.
fn grouped<'a>(table: &Table<'a, '_>, routing: &Routing<'a>, steps: Option<Steps>) -> Vec<Vec<&'a Row>> {
    let label = |row: &'a Row| table.text(row, Field::Step);
    let route = |row: &'a Row| table.text(row, Field::Route);
    let labels = || routing.rows.iter().map(|row| label(row)).filter(|label| !label.is_empty());
    let prefixes: HashSet<String> =
        labels().map(|label| label.chars().take_while(|c| !c.is_numeric()).collect()).collect();
    let is_numbered = prefixes.len() == 1 && labels().all(|label| number(&label).is_some());
    // A row with no number stays behind the one above.
    let mut place = 0.0;
    let placed = |&row: &&'a Row| {
        place = number(&label(row)).filter(|_| is_numbered && steps != Some(Steps::Alternatives)).unwrap_or(place);
        (place, row)
    };
    let mut rows: Vec<(f64, &Row)> = routing.rows.iter().map(placed).collect();
    if is_numbered {
        rows.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| route(a.1).cmp(&route(b.1))));
    }
    let is_one_step = |a: &(f64, &'a Row), b: &(f64, &'a Row)| match steps {
        Some(Steps::Rows) => false,
        Some(Steps::Alternatives) => true,
        None => {
            let is_same = if is_numbered { a.0 == b.0 } else { label(a.1) == label(b.1) };
            is_same && !label(a.1).is_empty() && !label(b.1).is_empty() && route(a.1) == route(b.1)
        }
    };
    rows.chunk_by(is_one_step).map(|step| step.iter().map(|entry| entry.1).collect()).collect()
}

fn alternatives<'a>(
    table: &Table<'a, '_>,
    rows: &[&'a Row],
    stations: &mut Stations,
    scale: &Scale,
) -> Vec<Alternative<'a>> {
    let mut found: Vec<Alternative> = Vec::new();
    let mut is_reported = false;
    for &row in rows {
        let named = stations.in_cell(table, row);
        is_reported |= named.is_empty();
        let Some(times) = times(table, row, scale) else {
            if rows.len() > 1 {
                table.note("a station with no time, or with a rate of 0, is no alternative for its step");
            }
            continue;
        };
        for station in named.into_iter().filter(|&station| stations.all[station].count > 0) {
            match found.iter().find(|other| other.station == station) {
                None => found.push(Alternative { row, station, times }),
                Some(other) if other.times == times && other.row.cells == row.cells => {
                    table.note("a row that repeats another is read once")
                }
                Some(other) => {
                    let message = format!(
                        "row {} has the same step at {}",
                        other.row.number,
                        quoted(&stations.all[station].name)
                    );
                    table.fault(
                        row,
                        Field::Station,
                        Fault::new(message, "remove one, or give --steps rows if both are to be done"),
                    );
                }
            }
        }
    }
    if found.is_empty() && !is_reported {
        let field = [Field::Each, Field::Rate].into_iter().find(|&field| table.has(field)).unwrap_or(Field::Time);
        let fault = Fault::new(
            "this step has no time, or no station with a count above 0",
            "give it a time, which may be 0, or remove the row",
        );
        table.fault(rows[0], field, fault);
    }
    found
}

pub fn operations<'a>(
    table: &Table<'a, '_>,
    routing: &Routing<'a>,
    stations: &mut Stations,
    steps: Option<Steps>,
    scale: &Scale,
) -> Vec<Operation<'a>> {
    let mut ids = HashSet::new();
    let mut operations = Vec::new();
    for (position, rows) in (1..).zip(grouped(table, routing, steps)) {
        let alternatives = alternatives(table, &rows, stations, scale);
        if steps.is_none() && rows.len() > 1 {
            table.note("rows with one step number are alternatives; with --steps rows, all of them are done");
        } else if alternatives.len() > rows.len() {
            table.note("several stations in one cell are alternatives");
        }
        if steps.is_none() && position > 1 && !table.has(Field::Step) {
            table.note(
                "the rows of a product are its steps, in their order; with --steps alternatives, one of them is done",
            );
        }
        let family = rows.iter().find_map(|row| table.name(row, Field::Family));
        if let Some(other) =
            rows.iter().find(|row| table.name(row, Field::Family).is_some_and(|other| Some(other) != family))
        {
            table.refuse(
                other,
                Field::Family,
                Fault::new("differs from that of its alternative", "give one step one family"),
            );
        }
        let route = table.name(rows[0], Field::Route).filter(|_| steps != Some(Steps::Alternatives));
        let mut id = table.name(rows[0], Field::Step).unwrap_or_else(|| position.to_string());
        while !ids.insert(id.clone()) {
            id = format!("{id} ({})", route.clone().unwrap_or_else(|| position.to_string()));
        }
        operations.push(Operation { id, route, family, alternatives });
    }
    operations
}
