//! The `setups` table, as a list or as a matrix.

use std::collections::{BTreeSet, HashMap};

use flowspin_model::fault::{listed, quoted};
use flowspin_model::{Fault, Time};

use super::stations::Stations;
use crate::grid::{Cell, Row};
use crate::tables::field::Field;
use crate::tables::names::Names;
use crate::tables::table::Table;
use crate::tables::values::{Scale, time};

/// The names that a set-up may use, and the layout's families that each stands for.
#[derive(Default)]
pub struct Families {
    names: Names,
    /// By the number of a name, and by station. A family that nobody ordered has none.
    members: HashMap<(usize, usize), BTreeSet<String>>,
}

impl Families {
    pub fn know(&mut self, name: &str) -> usize {
        self.names.get(name).unwrap_or_else(|| self.names.add(name))
    }

    /// The first spelling of a name.
    pub fn spelling(&mut self, name: &str) -> String {
        let number = self.know(name);
        self.names.all[number].clone()
    }

    pub fn add(&mut self, name: &str, station: usize, family: &str) {
        let number = self.know(name);
        self.members.entry((number, station)).or_default().insert(family.into());
    }
}

/// One time of the table. No family means any.
struct Change<'a> {
    row: &'a Row,
    from: Option<String>,
    to: Option<String>,
    time: Time,
}

fn changes<'a>(table: &Table<'a, '_>, scale: &Scale) -> Vec<Change<'a>> {
    let mut changes = Vec::new();
    for &row in table.rows.iter().take_while(|_| !table.log.is_full()) {
        let family = |field: Field| table.name(row, field).filter(|name| name != "*");
        let read = |cell: &Cell| table.duration_in(cell, Field::Time, scale)?.map(time).transpose();
        if table.has(Field::Time) {
            let time = table.checked(row, Field::Time, read(table.cell(row, Field::Time)));
            if time.is_none() {
                table.note("rows with no time are left out");
            }
            changes.extend(time.map(|time| Change { row, from: family(Field::From), to: family(Field::To), time }));
        }
        for &column in &table.also_read {
            let to = Some(table.header_row().cell(column).shown().into_owned());
            match read(row.cell(column)) {
                Ok(time) => changes.extend(time.map(|time| Change { row, from: family(Field::From), to, time })),
                Err(rest) => {
                    let fault = Fault::new(
                        format!("the time {} {}", quoted(&row.cell(column).shown()), rest.message),
                        rest.help,
                    );
                    table.log.fault_in(table.sheet, Some(row), Some(column), fault);
                }
            }
        }
    }
    changes
}

/// A row for one station beats one for all, and a row with `from` beats one without.
pub fn apply(table: &Table, families: &Families, stations: &mut Stations, scale: &Scale) {
    let mut changes = changes(table, scale);
    changes.sort_by_key(|change| {
        (!table.cell(change.row, Field::Station).is_empty(), change.from.is_some(), change.to.is_some())
    });
    let mut seen = HashMap::new();
    let mut unknown = BTreeSet::new();
    let mut is_any_known = false;
    for Change { row, from, to, time } in &changes {
        let other = seen.insert((table.text(row, Field::Station), from, to), (*time, row.number));
        if let Some((_, number)) = other.filter(|other| other.0 != *time) {
            table.fault(
                row,
                Field::Time,
                Fault::new(format!("row {number} has another time for this set-up"), "remove one"),
            );
        }
        let named = stations.of_row(table, row);
        let strangers: Vec<&String> = from.iter().chain(to).filter(|name| families.names.get(name).is_none()).collect();
        is_any_known |= strangers.is_empty();
        unknown.extend(strangers);
        for station in named {
            let members = |name: &String| {
                families.names.get(name).and_then(|name| families.members.get(&(name, station))).into_iter().flatten()
            };
            let setup = &mut stations.all[station].setup;
            match (from, to) {
                (None, None) => setup.default = Some(*time),
                (None, Some(to)) => setup.to.extend(members(to).map(|new| (new.clone(), *time))),
                (Some(from), _) => {
                    let news: Vec<&String> = match to {
                        Some(to) => members(to).collect(),
                        None => families.names.all.iter().filter(|name| *name != from).flat_map(members).collect(),
                    };
                    for old in members(from).filter(|_| !news.is_empty()) {
                        setup.from.entry(old.clone()).or_default().extend(news.iter().map(|&new| (new.clone(), *time)));
                    }
                }
            }
        }
    }
    match changes.first().zip(unknown.first()) {
        Some((change, name)) if !is_any_known => {
            let message = format!("no routing has the family or product {}, nor any pair in this table", quoted(name));
            table.fault(change.row, Field::To, families.names.why_not(name, message));
        }
        Some(_) => table.note(&format!(
            "no routing has the families {}, so their set-ups are left out",
            listed(unknown.iter().map(|name| name.as_str()))
        )),
        None => {}
    }
}
