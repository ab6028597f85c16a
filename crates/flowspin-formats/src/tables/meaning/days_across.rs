//! An order list with a column of quantities for each day.

use flowspin_model::clock::DayEnd;
use flowspin_model::{Fault, Moment, Time};
use jiff::ToSpan;

use crate::grid::Cell;
use crate::tables::cells::date::{Dates, Written};
use crate::tables::field::Field;
use crate::tables::table::Table;
use crate::tables::values::Scale;
use crate::tables::words;

pub struct Day {
    pub column: usize,
    /// Nothing if the plan has no clock.
    pub due: Option<Moment>,
}

fn weekday(cell: &Cell) -> Option<usize> {
    words::weekday(&words::split(&cell.shown()).concat())
}

/// The columns that are headed by a date or a weekday, unless the table has quantities of its own.
pub fn columns(table: &Table, dates: &Dates) -> Vec<usize> {
    let cells = &table.header_row().cells;
    let is_free = |index: usize| table.header.columns.iter().all(|column| column.index != index);
    let is_day = |&index: &usize| {
        is_free(index) && (weekday(&cells[index]).is_some() || table.date_in(&cells[index], dates).is_some())
    };
    (0..cells.len()).filter(|_| !table.has(Field::Quantity)).filter(is_day).collect()
}

/// A weekday is the next one of its name, from the start of the plan or after the column before.
pub fn days(table: &Table, scale: &Scale) -> Vec<Day> {
    let mut next = scale.clock.as_ref().and_then(|clock| clock.local(Time::ZERO)).map(|local| local.date());
    let mut day = |column: usize| {
        let cell = table.header_row().cell(column);
        let named = weekday(cell).zip(next).map(|(weekday, from)| {
            let ahead = (weekday as i64 + 7 - i64::from(from.weekday().to_monday_zero_offset())) % 7;
            let date = from.saturating_add(ahead.days());
            next = date.tomorrow().ok();
            Ok(Written { local: date.into(), has_time: false })
        });
        let date = named.or_else(|| table.date_in(cell, &scale.dates)).filter(|_| scale.clock.is_some());
        let refuse = |rest: Fault| {
            let fault = Fault::new(format!("the day `{}` {}", cell.shown(), rest.message), rest.help);
            table.log.fault_in(table.sheet, Some(table.header_row()), Some(column), fault);
        };
        let due = date.and_then(|date| date.and_then(|date| scale.moment(date, DayEnd::End)).map_err(refuse).ok());
        Day { column, due }
    };
    columns(table, &scale.dates).into_iter().map(&mut day).collect()
}
