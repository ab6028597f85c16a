//! A table's cells as amounts, durations and moments. A fault is worded as the rest of a sentence about the cell.

use std::ops::Range;

use flowspin_model::clock::{DayEnd, written};
use flowspin_model::{Clock, Fault, Moment, Time, limits};
use jiff::civil;

use super::cells::date::{Dates, Written};
use super::cells::duration;
use super::cells::number::narrow;
use super::field::Field;
use super::table::Table;
use super::words;
use crate::grid::{Cell, Row};

pub const DATE_HELP: &str = "give --begins, or write a number: the time from the start of the batch";
/// The years 2020 to 2050, as a spreadsheet counts days.
const SERIAL_DATES: Range<f64> = 43_831.0..55_153.0;

/// What times are counted in, and from.
#[derive(Clone, Default)]
pub struct Scale {
    /// In seconds. A layout need not have a real unit.
    pub unit: Option<i64>,
    pub clock: Option<Clock>,
    pub dates: Dates,
}

/// Nine decimals drop the noise of binary fractions before the rounding to three.
pub fn time(units: f64) -> Result<Time, Fault> {
    let time = Time::rounded(&format!("{units:.9}"))
        .ok()
        .map(|(time, _)| time)
        .filter(|time| time.to_f64().abs() <= limits::TIME as f64);
    time.ok_or_else(|| Fault::new(format!("is above the limit of {}", limits::TIME), "choose a larger --time-unit"))
}

fn is_blank(text: &str) -> bool {
    ["-", "--", "n/a", "#n/a", "na", "nan", "nat", "null", "none"].iter().any(|blank| text.eq_ignore_ascii_case(blank))
}

fn not_a_number() -> Fault {
    Fault::new("is not a number", "write one such as 12 or 2.5")
}

fn not_negative(number: f64) -> Result<f64, Fault> {
    if number < 0.0 { Err(Fault::new("is negative", "write a number from 0")) } else { Ok(number) }
}

impl Scale {
    pub fn of_seconds(&self, seconds: f64) -> Result<f64, Fault> {
        let unknown = || Fault::new("has a unit of time, and the layout has none", "give --time-unit");
        Ok(seconds / self.unit.ok_or_else(unknown)? as f64)
    }

    pub fn moment(&self, date: Written, end: DayEnd) -> Result<Moment, Fault> {
        let clock = self.clock.as_ref().ok_or_else(|| Fault::new("is a date or a clock time", DATE_HELP))?;
        let moment =
            clock.moment(&if date.has_time { written(date.local) } else { date.local.date().to_string() }, end)?;
        time(moment.time.to_f64()).map(|_| moment)
    }
}

impl<'a> Table<'a, '_> {
    /// A number, perhaps with a word such as `pcs`. Nothing for an empty cell.
    pub fn number_in(&self, cell: &Cell, is_count: bool) -> Result<Option<f64>, Fault> {
        let text = match cell {
            Cell::Empty => return Ok(None),
            Cell::Number(number) => return Ok(Some(*number)),
            Cell::Unusable(flaw) => return Err(flaw.fault()),
            Cell::Date(_) | Cell::Seconds(_) => {
                return Err(Fault::new("is a date or a clock time", "format it as a number"));
            }
            Cell::Text(text) => narrow(text),
        };
        if is_blank(&text) && !is_count {
            return Ok(None);
        }
        let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
        let is_counted = is_count && words::means("piece", &text[digits.len()..]);
        self.notation.read(if is_counted { digits } else { &text }, is_count)?.ok_or_else(not_a_number).map(Some)
    }

    pub fn number(&self, row: &'a Row, field: Field) -> Result<Option<f64>, Fault> {
        let is_count = matches!(field, Field::Quantity | Field::Made | Field::Count | Field::Lot | Field::Base);
        self.number_in(self.cell(row, field), is_count)
    }

    pub fn amount(&self, row: &'a Row, field: Field) -> Result<Option<f64>, Fault> {
        self.number(row, field)?.map(not_negative).transpose()
    }

    /// How many of the layout's units a plain number in a column stands for.
    pub fn factor(&self, field: Field, scale: &Scale) -> Result<f64, Fault> {
        match self.header.get(field).map(|column| &column.heading) {
            Some(heading) if heading.unit.is_none() && heading.has("no-unit") => {
                Err(Fault::new("is in a unit of no fixed length", "convert the column to seconds, minutes or hours"))
            }
            heading => heading.and_then(|heading| heading.unit).map_or(Ok(1.0), |unit| scale.of_seconds(unit as f64)),
        }
    }

    /// In the layout's unit, and not rounded.
    pub fn duration_in(&self, cell: &Cell, field: Field, scale: &Scale) -> Result<Option<f64>, Fault> {
        let seconds = match cell {
            Cell::Seconds(seconds) => Some(*seconds),
            Cell::Text(text) => duration::with_unit(&narrow(text), self.notation)?,
            _ => None,
        };
        let units = match seconds {
            Some(seconds) => Some(scale.of_seconds(seconds)?),
            None => self
                .number_in(cell, false)?
                .map(|number| self.factor(field, scale).map(|factor| number * factor))
                .transpose()?,
        };
        units.map(not_negative).transpose()
    }

    pub fn duration(&self, row: &'a Row, field: Field, scale: &Scale) -> Result<Option<f64>, Fault> {
        self.duration_in(self.cell(row, field), field, scale)
    }

    /// Nothing if the cell does not look like a date.
    pub fn date_in(&self, cell: &Cell, dates: &Dates) -> Option<Result<Written, Fault>> {
        match cell {
            Cell::Date(local) => Some(Ok(Written { local: *local, has_time: local.time() != civil::Time::midnight() })),
            Cell::Text(_) | Cell::Number(_) => dates.read(&narrow(&cell.shown())),
            _ => None,
        }
    }

    pub fn moment(&self, row: &'a Row, field: Field, end: DayEnd, scale: &Scale) -> Result<Option<Moment>, Fault> {
        let cell = self.cell(row, field);
        match self.date_in(cell, &scale.dates) {
            Some(_) if scale.clock.is_none() => return Err(Fault::new("is a date or a clock time", DATE_HELP)),
            Some(date) => return scale.moment(date?, end).map(Some),
            None => {}
        }
        if matches!(cell, Cell::Seconds(_)) || cell.shown().contains(':') {
            return Err(Fault::new(
                "is a date or a clock time, with no day",
                "write a number, or a date with the time",
            ));
        }
        let heading = self.header.get(field).map(|column| &column.heading);
        let is_undated =
            heading.is_some_and(|heading| heading.unit.is_none() && (heading.has("date") || scale.clock.is_some()));
        if is_undated
            && self
                .number_in(cell, false)
                .is_ok_and(|number| number.is_some_and(|number| SERIAL_DATES.contains(&number)))
        {
            return Err(Fault::new(
                "could be a spreadsheet's number for a date",
                "format the column as dates, or put a unit in its header",
            ));
        }
        let no_date = |fault: Fault| match fault == not_a_number() {
            true => Fault::new(
                "is neither a date nor a number",
                "write a date such as 2027-01-04 14:30, or a time from the start",
            ),
            false => fault,
        };
        self.duration(row, field, scale).map_err(no_date)?.map(|units| time(units).map(Moment::from)).transpose()
    }

    /// Reports a fault, and gives nothing for it.
    pub fn checked<T>(&self, row: &'a Row, field: Field, value: Result<Option<T>, Fault>) -> Option<T> {
        value.unwrap_or_else(|rest| {
            self.refuse(row, field, rest);
            None
        })
    }
}
