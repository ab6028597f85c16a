//! The stations: those of the `stations` table, and those that routings name.

use flowspin_model::fault::{listed, quoted};
use flowspin_model::layout::Setup;
use flowspin_model::{Fault, Moment, limits};

use crate::grid::Row;
use crate::tables::field::Field;
use crate::tables::names::{Names, fold};
use crate::tables::table::Table;
use crate::tables::words;

/// Two names that are this alike, from 0 to 1, are more likely one with a slip than two.
const LIKENESS: f64 = 0.7;

#[derive(Default)]
pub struct Station {
    pub name: String,
    pub count: u64,
    pub calendar: Option<String>,
    pub pauses: bool,
    pub setup: Setup,
    pub closed: Vec<[Moment; 2]>,
    pub is_used: bool,
}

#[derive(Default)]
pub struct Stations {
    /// Those of the `stations` table come first, one for each of its rows.
    pub all: Vec<Station>,
    names: Names,
    listed: usize,
}

fn count<'a>(table: &Table<'a, '_>, row: &'a Row) -> Result<Option<u64>, Fault> {
    let whole = |count: f64| match count.fract() == 0.0 && count < limits::TRACKS as f64 {
        true => Ok(count as u64),
        false => {
            Err(Fault::new(format!("is no whole number below {}", limits::TRACKS), "give the number of equal machines"))
        }
    };
    table.amount(row, Field::Count)?.map(whole).transpose()
}

fn pauses<'a>(table: &Table<'a, '_>, row: &'a Row) -> bool {
    let text = table.name(row, Field::Pauses).unwrap_or_default();
    if !text.is_empty() && !words::means("yes", &text) && !words::means("no", &text) {
        table.refuse(
            row,
            Field::Pauses,
            Fault::new("is neither yes nor no", "write no if its work must not be interrupted"),
        );
    }
    !words::means("no", &text)
}

impl Stations {
    pub fn new(table: Option<&Table>) -> Stations {
        let mut stations = Stations::default();
        for (table, &row) in table.iter().flat_map(|table| table.rows.iter().map(move |row| (table, row))) {
            let name = table.name(row, Field::Station).unwrap_or_default();
            if name.is_empty() {
                table.fault(row, Field::Station, Fault::new("this row has no station", "name one, or remove the row"));
            } else if stations.names.all.contains(&name) {
                table.refuse(
                    row,
                    Field::Station,
                    Fault::new("is listed twice", "remove one row; `count` says how many there are"),
                );
            }
            if stations.names.add(&name) < stations.all.len() || stations.all.len() > limits::TRACKS {
                break;
            }
            let count = table.checked(row, Field::Count, count(table, row)).unwrap_or(1);
            stations.all.push(Station {
                name,
                count,
                calendar: table.name(row, Field::Calendar),
                pauses: pauses(table, row),
                ..Station::default()
            });
        }
        stations.listed = stations.all.len();
        stations
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.names.get(name).filter(|&number| number < self.all.len())
    }

    /// The stations in a cell: one, or several with `;`, `,`, `|` or `or` between them.
    fn split(&self, text: &str) -> Vec<String> {
        let is_listed = |name: &str| self.get(name).is_some_and(|number| number < self.listed);
        if is_listed(text) {
            return vec![text.into()];
        }
        let bare = text
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
            .unwrap_or(text)
            .replace(" or ", ";")
            .replace(" / ", ";");
        let has_slashes = bare.contains('/') && bare.split('/').all(|part| self.get(part).is_some());
        let parts = bare.split(|c: char| ";,|\n；，、".contains(c) || (c == '/' && has_slashes));
        parts.map(|part| part.trim().trim_matches(['\'', '"']).to_string()).filter(|part| !part.is_empty()).collect()
    }

    /// The stations of a routing's row. None is a fault, and is reported.
    pub fn in_cell<'a>(&mut self, table: &Table<'a, '_>, row: &'a Row) -> Vec<usize> {
        let names = self.split(&table.name(row, Field::Station).unwrap_or_default());
        if names.is_empty() {
            table.fault(row, Field::Station, Fault::new("this row has no station", "name one, or remove the row"));
        }
        let mut known = |name: String| {
            self.get(&name).unwrap_or_else(|| {
                self.all.push(Station { name: name.clone(), count: 1, pauses: true, ..Station::default() });
                self.names.add(&name).min(self.all.len() - 1)
            })
        };
        names.into_iter().map(&mut known).collect()
    }

    /// The stations that a row of set-ups or closed periods holds for: all, if it names none.
    pub fn of_row<'a>(&self, table: &Table<'a, '_>, row: &'a Row) -> Vec<usize> {
        let Some(text) = table
            .name(row, Field::Station)
            .filter(|text| self.get(text).is_some() || (text != "*" && !words::means("daily", text)))
        else {
            return (0..self.all.len()).collect();
        };
        let known = |name: &String| {
            let found = self.get(name);
            if found.is_none() && !table.log.is_full() {
                table.fault(
                    row,
                    Field::Station,
                    self.names.why_not(name, format!("the station {} is unknown", quoted(name))),
                );
            }
            found
        };
        self.split(&text).iter().filter_map(known).collect()
    }

    /// A `stations` table may list only the special ones. But a station is unknown if the table has most others, or one like it.
    /// `first_row` gives the routing's row that first names a station.
    pub fn check_unlisted<'a>(&self, routings: &Table<'a, '_>, first_row: &dyn Fn(usize) -> Option<&'a Row>) {
        let (known, others) = self.all.split_at(self.listed);
        let unlisted: Vec<(usize, &Station)> =
            (self.listed..).zip(others).filter(|(_, station)| station.is_used).collect();
        if known.is_empty() || unlisted.is_empty() {
            return;
        }
        let is_meant_for_all = known.iter().filter(|station| station.is_used).count() > unlisted.len();
        let names = Names::of(known.iter().map(|station| station.name.as_str()));
        for &(number, station) in unlisted.iter().take_while(|_| !routings.log.is_full()) {
            let is_alike = |other: &Station| {
                !other.is_used
                    && strsim::normalized_damerau_levenshtein(&fold(&other.name), &fold(&station.name)) >= LIKENESS
            };
            if let Some(row) = first_row(number).filter(|_| is_meant_for_all || known.iter().any(is_alike)) {
                let unknown = format!("the station {} is unknown to the table of stations", quoted(&station.name));
                routings.fault(row, Field::Station, names.why_not(&station.name, unknown));
            }
        }
        let names = listed(unlisted.iter().map(|(_, station)| station.name.as_str()));
        routings.note(&format!("the table of stations lacks {names}, so each is one machine"));
    }
}
