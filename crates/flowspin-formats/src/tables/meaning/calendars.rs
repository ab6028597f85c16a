//! The `shifts` and `closed` tables, and which stations they hold for.

use std::collections::BTreeMap;
use std::ops::Range;

use flowspin_model::clock::DayEnd;
use flowspin_model::fault::quoted;
use flowspin_model::layout::Calendar;
use flowspin_model::{Fault, Moment, Time};

use super::shifts::Shifts;
use super::stations::Stations;
use crate::grid::{Cell, Row};
use crate::tables::cells::date::Written;
use crate::tables::cells::number::narrow;
use crate::tables::cells::{duration, weekdays};
use crate::tables::field::Field;
use crate::tables::names::Names;
use crate::tables::table::Table;
use crate::tables::values::Scale;
use crate::tables::words::SECONDS_PER_DAY as DAY;

/// The name of the calendar whose rows give none.
const FOR_ALL: &str = "all stations";
/// A dated shift further from the plan is a slip of the pen, and each week up to it would be written out.
const MOST_YEARS: i16 = 20;

/// Seconds from midnight. A number is hours, such as 16.5.
fn time_of_day<'a>(table: &Table<'a, '_>, row: &'a Row, field: Field, scale: &Scale) -> Result<Option<i64>, Fault> {
    let cell = table.cell(row, field);
    let seconds = match (cell, table.date_in(cell, &scale.dates)) {
        (Cell::Seconds(seconds), _) => Some(*seconds),
        (_, Some(date)) => Some(date?.local.time().duration_since(jiff::civil::Time::midnight()).as_secs_f64()),
        _ => match duration::clock(&narrow(&cell.shown())) {
            Some(seconds) => Some(seconds),
            None => table.number_in(cell, false)?.map(|hours| hours * 3600.0),
        },
    };
    let within_a_day = |seconds: f64| match (0.0..=DAY as f64).contains(&seconds) {
        true => Ok(seconds.round() as i64),
        false => Err(Fault::new("is no time of day", "write one from 0:00 to 24:00, such as 16:30 or 16.5")),
    };
    seconds.map(within_a_day).transpose()
}

/// Nothing for a day off. A shift that ends no later than it begins ends on the next day.
fn hours<'a>(table: &Table<'a, '_>, row: &'a Row, scale: &Scale) -> Option<Range<i64>> {
    let [from, to] =
        [Field::From, Field::To].map(|field| table.checked(row, field, time_of_day(table, row, field, scale)));
    if let Some(field) =
        [Field::From, Field::To].into_iter().find(|&field| from.or(to).is_some() && table.cell(row, field).is_empty())
    {
        table.refuse(row, field, Fault::new("is empty", "give both ends of the shift"));
    }
    let from = from? % DAY;
    Some(from..if to? <= from { to? + DAY } else { to? })
}

/// A spreadsheet keeps 06:00 as 0.25, and shows that if the format is lost.
fn refuse_fractions(table: &Table) {
    let is_fraction = |row: &Row| {
        let ends = table.header.columns.iter().filter(|column| matches!(column.field, Field::From | Field::To));
        ends.map(|column| table.number_in(row.cell(column.index), false))
            .all(|number| number.is_ok_and(|number| number.is_some_and(|number| number <= 1.0)))
    };
    if let Some(first) = table.rows.first().filter(|_| table.rows.iter().all(|row| is_fraction(row))) {
        table.refuse(
            first,
            Field::To,
            Fault::new("could be hours, or a fraction of the day", "format the column as times, such as 14:00"),
        );
    }
}

fn add_row<'a>(table: &Table<'a, '_>, row: &'a Row, shifts: &mut Shifts, scale: &Scale) {
    let hours = hours(table, row, scale);
    let field =
        if table.cell(row, Field::Date).is_empty() && table.has(Field::Days) { Field::Days } else { Field::Date };
    let first_year = scale.clock.as_ref().and_then(|clock| clock.local(Time::ZERO)).map_or(0, |local| local.year());
    let days = weekdays::read(&table.text(row, field));
    match (table.date_in(table.cell(row, field), &scale.dates), days) {
        (Some(Ok(date)), _) if date.local.year() - first_year > MOST_YEARS => {
            table.refuse(
                row,
                field,
                Fault::new(format!("is more than the limit of {MOST_YEARS} years ahead"), "check its year"),
            );
        }
        (Some(Ok(date)), _) => shifts.add_dated(date.local.date(), hours),
        (Some(Err(rest)), days) if days.is_none() || table.text(row, field).contains(char::is_numeric) => {
            table.refuse(row, field, rest)
        }
        (_, Some(days)) => {
            hours.iter().for_each(|hours| (0..7).filter(|&day| days[day]).for_each(|day| shifts.add_weekly(day, hours)))
        }
        _ => table.refuse(
            row,
            field,
            Fault::new("names no weekday and no date", "write days such as Mon-Fri or Sat,Sun, or a date"),
        ),
    }
}

/// By name. An empty name repeats the one above.
pub fn calendars(table: &Table, scale: &Scale) -> BTreeMap<String, Calendar> {
    refuse_fractions(table);
    let mut names = Names::default();
    let mut all: Vec<(Shifts, &Row)> = Vec::new();
    let mut name = FOR_ALL.to_string();
    for &row in table.rows.iter().take_while(|_| !table.log.is_full()) {
        match table.name(row, Field::Calendar) {
            Some(own) => name = own,
            None if name != FOR_ALL => table.note("a row with no calendar belongs to the one above"),
            None => {}
        }
        let number = names.get(&name).unwrap_or_else(|| names.add(&name));
        if number == all.len() {
            all.push((Shifts::default(), row));
        }
        add_row(table, row, &mut all[number].0, scale);
    }
    let calendar = |(name, (shifts, row)): (String, (Shifts, &Row))| {
        if shifts.repeats() {
            table.note("after the last dated shift, the last week of them repeats");
        }
        let calendar = shifts.calendar(scale.clock.as_ref()?);
        if calendar.is_none() && !table.log.has_faults() {
            table.fault(
                row,
                Field::From,
                Fault::new(format!("the calendar {} has no shift that recurs", quoted(&name)), "add one"),
            );
        }
        Some((name, calendar.unwrap_or_default()))
    };
    names.all.into_iter().zip(all).filter_map(calendar).collect()
}

/// A station has the calendar that it names, or else the one with its own name, or else the one for all.
pub fn assign(
    calendars: &BTreeMap<String, Calendar>,
    stations: &mut Stations,
    listed: Option<&Table>,
    shifts: Option<&Table>,
) {
    let names = Names::of(calendars.keys().map(String::as_str));
    let named = |name: &str| names.get(name).map(|number| names.all[number].clone());
    for (index, station) in stations.all.iter_mut().enumerate() {
        let told = station.calendar.take();
        station.calendar =
            told.as_ref().map_or_else(|| named(&station.name).or_else(|| named(FOR_ALL)), |told| named(told));
        if let Some((told, table)) = told.zip(listed).filter(|_| station.calendar.is_none() && station.is_used) {
            table.fault(
                table.rows[index],
                Field::Calendar,
                names.why_not(&told, format!("the calendar {} has no shifts", quoted(&told))),
            );
        }
    }
    let Some(table) = shifts.filter(|_| !calendars.is_empty()) else { return };
    if stations.all.iter().all(|station| station.calendar.is_none()) {
        if let [only] = &names.all[..] {
            table.note(&format!("no station names a calendar, so {} holds for all", quoted(only)));
            stations.all.iter_mut().for_each(|station| station.calendar = Some(only.clone()));
        } else {
            let help = "give each station its `calendar` in a table of stations; with --column shifts.calendar= all rows hold for all";
            table.fault(
                table.header_row(),
                Field::Calendar,
                Fault::new("no station names any of these calendars", help),
            );
        }
    }
    let always: Vec<&str> = stations
        .all
        .iter()
        .filter(|station| station.is_used && station.calendar.is_none())
        .map(|station| station.name.as_str())
        .collect();
    if !always.is_empty() {
        table.note(&format!(
            "these stations have no calendar, and are always open: {}",
            flowspin_model::fault::listed(always)
        ));
    }
}

/// With a `date`, the two ends are times of that day. With no `to`, a date is closed all day.
fn period<'a>(table: &Table<'a, '_>, row: &'a Row, scale: &Scale) -> Option<[Moment; 2]> {
    let moment = |field: Field, end: DayEnd| table.checked(row, field, table.moment(row, field, end, scale));
    let is_given = |field: Field| !table.cell(row, field).is_empty();
    if is_given(Field::Date) && is_given(Field::From) {
        let date = table
            .date_in(table.cell(row, Field::Date), &scale.dates)
            .unwrap_or_else(|| Err(Fault::new("is no date", "write one such as 2027-01-04")));
        let day = table.checked(row, Field::Date, date.map(Some))?.local.start_of_day();
        let at = |seconds: i64| {
            scale.moment(
                Written { local: day.saturating_add(jiff::SignedDuration::from_secs(seconds)), has_time: true },
                DayEnd::Start,
            )
        };
        let hours = hours(table, row, scale)?;
        return table.checked(row, Field::Date, at(hours.start).and_then(|from| Ok(Some([from, at(hours.end)?]))));
    }
    let first = if is_given(Field::Date) { Field::Date } else { Field::From };
    let last = if is_given(Field::To) { Field::To } else { first };
    if !is_given(first) {
        table.refuse(row, first, Fault::new("is empty", "say from when it is closed"));
    }
    let [from, to] = [moment(first, DayEnd::Start)?, moment(last, DayEnd::End)?];
    if to.time < from.time || (first == last && to.time == from.time) {
        table.fault(
            row,
            Field::To,
            Fault::new("this closed period has no end, or ends before it begins", "check `from` and `to`"),
        );
    }
    Some([from, to])
}

pub fn close(table: &Table, stations: &mut Stations, scale: &Scale) {
    for &row in table.rows.iter().take_while(|_| !table.log.is_full()) {
        let period = period(table, row, scale);
        for station in stations.of_row(table, row) {
            stations.all[station].closed.extend(period.clone());
        }
    }
}
