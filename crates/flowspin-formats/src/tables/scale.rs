//! Works out the unit, the clock and the order of day and month for a set of tables.

use flowspin_model::clock::{seconds_in, written};
use flowspin_model::fault::quoted;
use flowspin_model::{Fault, Layout};
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::cells::date::{Dates, order_shown};
use super::cells::number::narrow;
use super::field::{Field, Kind};
use super::log::Log;
use super::options::Options;
use super::table::Table;
use super::values::Scale;

const DATED: [Field; 5] = [Field::Release, Field::Due, Field::From, Field::To, Field::Date];

/// One date such as 25/1/2027 settles all the others, unless another contradicts it.
pub fn dates(tables: &[&Table], layout: &Layout, options: &Options) -> Dates {
    let headers = tables.iter().flat_map(|table| &table.header_row().cells).map(|cell| narrow(&cell.shown()));
    let texts = tables.iter().filter(|table| table.kind != Kind::Setups).flat_map(|table| table.texts(&DATED));
    let mut shown: Vec<_> = texts.chain(headers).filter_map(|text| order_shown(&text)).collect();
    shown.dedup();
    let zone = layout.time_zone.as_ref().or(options.time_zone.as_ref()).and_then(|name| TimeZone::get(name).ok());
    Dates { order: options.dates.or(shown.first().copied().filter(|_| shown.len() == 1)), zone }
}

/// Time 0 for tables with no `--begins`. Nothing if they have no use for a clock.
pub fn first_moment<'a, 'b>(
    orders: &Table<'a, 'b>,
    others: &[&Table<'a, 'b>],
    has_days: bool,
    dates: &Dates,
) -> Option<String> {
    let releases = orders.rows.iter().filter_map(|row| orders.date_in(orders.cell(row, Field::Release), dates)?.ok());
    if let Some(earliest) = releases.map(|date| date.local).min().map(written) {
        orders.log.note(format!("the plan begins at the earliest release, {earliest}; --begins sets another start"));
        return Some(earliest);
    }
    let is_dated = |table: &&Table| match table.kind {
        Kind::Shifts => !table.rows.is_empty(),
        Kind::Setups => false,
        _ => table
            .rows
            .iter()
            .any(|row| DATED.iter().any(|&field| table.date_in(table.cell(row, field), dates).is_some())),
    };
    if !has_days && !others.iter().chain([&orders]).any(is_dated) {
        return None;
    }
    let today = dates.zone.clone().unwrap_or_else(TimeZone::system).to_datetime(Timestamp::now()).date();
    orders.log.note(format!("the plan begins at the start of today, {today}; --begins sets another start"));
    Some(written(today.into()))
}

/// Gives a layout the unit and the clock that the options name. `begins` stands in for `--begins`.
pub fn set_clock(layout: &mut Layout, begins: Option<String>, dates: Dates, options: &Options, log: &Log) -> Scale {
    let begins = options.begins.as_ref().or(begins.as_ref()).and_then(|text| {
        let date =
            dates.read(&narrow(text)).unwrap_or_else(|| Err(Fault::new("is no date", "write it as 2027-01-04 06:00")));
        let refuse =
            |fault: Fault| log.fault(Fault::new(format!("--begins: {} {}", quoted(text), fault.message), fault.help));
        date.map(|date| written(date.local)).map_err(refuse).ok()
    });
    let before = layout.clone();
    layout.time_unit = before.time_unit.clone().or(options.time_unit.clone());
    layout.begins = before.begins.clone().or(begins.clone());
    if layout.begins.is_some() {
        layout.time_unit.get_or_insert_with(|| "min".into());
        layout.time_zone = before.time_zone.clone().or(options.time_zone.clone().filter(|_| before.begins.is_none()));
    }
    let unit = layout.time_unit.as_deref().and_then(seconds_in);
    let start = |begins: &String| flowspin_model::clock::local_time(begins, flowspin_model::clock::DayEnd::Start).ok();
    for (option, differs) in [
        (
            "--time-unit",
            options.time_unit.as_ref().is_some_and(|told| seconds_in(told).is_none() || seconds_in(told) != unit),
        ),
        ("--begins", begins.is_some_and(|told| layout.begins.as_ref().and_then(start) != start(&told))),
        (
            "--time-zone",
            before.begins.is_some() && options.time_zone.is_some() && options.time_zone != before.time_zone,
        ),
    ] {
        if differs {
            log.fault(Fault::new(
                format!("{option} differs from what the layout has, or is not known"),
                "leave it out, or change the layout",
            ));
        }
    }
    let clock = layout.begins.as_ref().and_then(|begins| {
        let clock = flowspin_model::Clock::new(begins, layout.time_zone.as_deref(), layout.time_unit.as_deref());
        clock.map_err(|fault| log.fault(fault)).ok()
    });
    Scale { unit, clock, dates }
}
