//! Dates as people write them.

use std::sync::LazyLock;

use flowspin_model::Fault;
use jiff::civil::{Date, DateTime};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};
use regex::Regex;

use super::duration::clock;
use super::number::pattern;
use crate::tables::options::DateOrder;
use crate::tables::words::{self, SECONDS_PER_DAY};

const HELP: &str = "write a date such as 2027-01-04, or 2027-01-04 14:30";

/// A time of day at the end, perhaps with an offset.
static TIME: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)[\sT,]+([0-9]{1,2}(?:[:h][0-9]{2}[0-9:.,]*\s*(?:[ap]\.?m\.?|uhr)?|\s*[ap]\.?m\.?))\s*(Z|UTC|[+-][0-9]{2}:?[0-9]{2})?$",
    )
});
static NUMBERS: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^(?:\p{L}+\.?,?\s+)?([0-9]{1,4})\s*([-/.年])\s*([0-9]{1,2})\s*[-/.月]\s*([0-9]{1,4})[日.]?$")
});
static COMPACT: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(20[0-9]{2})([01][0-9])([0-3][0-9])$"));

/// A date, and its time of day if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Written {
    pub local: DateTime,
    pub has_time: bool,
}

#[derive(Clone, Default)]
pub struct Dates {
    pub order: Option<DateOrder>,
    pub zone: Option<TimeZone>,
}

/// The order that a date shows, as 25/1/2027 does.
pub fn order_shown(text: &str) -> Option<DateOrder> {
    let parts = NUMBERS.captures(TIME.split(text).next()?).filter(|parts| parts[1].len() <= 2)?;
    match (parts[1].parse::<u8>().ok()?, parts[3].parse::<u8>().ok()?) {
        (13..=31, ..=12) => Some(DateOrder::DayFirst),
        (..=12, 13..=31) => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

fn day(year: &str, month: &str, day: &str) -> Result<Date, Fault> {
    let century = if year.len() == 2 { 2000 } else { 0 };
    let year = year.parse::<i16>().ok().map(|year| year + century).filter(|year| (1000..=9999).contains(year));
    let date = || Date::new(year?, month.parse().ok()?, day.parse().ok()?).ok();
    date().ok_or_else(|| Fault::new("is no date, as there is no such day", HELP))
}

/// Such as `Mon, 4 Jan 2027` or `January 4th, 2027`.
fn with_month_name(text: &str) -> Option<Result<Date, Fault>> {
    let all = words::split(text);
    let month = all.iter().rev().find_map(|word| words::month(word))?.to_string();
    let numbers: Vec<&String> = all.iter().filter(|word| word.bytes().all(|byte| byte.is_ascii_digit())).collect();
    match numbers[..] {
        [year, number] if year.len() == 4 => Some(day(year, &month, number)),
        [number, year] => Some(day(year, &month, number)),
        _ => Some(Err(Fault::new("lacks its day or its year", HELP))),
    }
}

impl Dates {
    fn date(&self, text: &str) -> Option<Result<Date, Fault>> {
        if let Some(parts) = COMPACT.captures(text) {
            return day(&parts[1], &parts[2], &parts[3]).ok().map(Ok);
        }
        let Some(parts) = NUMBERS.captures(text) else {
            return with_month_name(text);
        };
        if parts[1].len() > 2 || &parts[2] == "年" {
            return Some(day(&parts[1], &parts[3], &parts[4]));
        }
        let day_first = day(&parts[4], &parts[3], &parts[1]);
        let month_first = day(&parts[4], &parts[1], &parts[3]);
        // No country writes the month first with dots.
        let order = self.order.or((&parts[2] == ".").then_some(DateOrder::DayFirst));
        Some(match (order, day_first, month_first) {
            (Some(DateOrder::DayFirst), date, _) | (Some(DateOrder::MonthFirst), _, date) => date,
            (None, Ok(one), Ok(other)) if one != other => {
                Err(Fault::new(format!("could be {one} or {other}"), "give --dates dmy or --dates mdy"))
            }
            (None, one, other) => one.or(other),
        })
    }

    fn in_own_zone(&self, local: DateTime, offset: &str) -> Result<DateTime, Fault> {
        let zone =
            self.zone.as_ref().ok_or_else(|| Fault::new("has an offset", "name the floor's zone with --time-zone"))?;
        let digits: i32 = offset.replace(':', "").parse().unwrap_or(0);
        let offset = Offset::from_seconds(digits / 100 * 3600 + digits % 100 * 60);
        let instant: Result<Timestamp, _> = offset.and_then(|offset| offset.to_timestamp(local));
        instant.map(|instant| zone.to_datetime(instant)).map_err(|_| Fault::new("is no date", HELP))
    }

    /// Nothing if the text does not look like a date.
    pub fn read(&self, text: &str) -> Option<Result<Written, Fault>> {
        let Some(time) = TIME.captures(text) else {
            return Some(self.date(text)?.map(|date| Written { local: date.into(), has_time: false }));
        };
        let date = self.date(&text[..text.len() - time[0].len()])?;
        Some(date.and_then(|date| {
            let seconds = clock(time[1].trim()).filter(|&seconds| seconds <= SECONDS_PER_DAY as f64);
            let since =
                |seconds: f64| DateTime::from(date).checked_add(SignedDuration::from_secs(seconds.round() as i64)).ok();
            let local = seconds.and_then(since).ok_or_else(|| Fault::new("has no such time of day", HELP))?;
            let local = time.get(2).map_or(Ok(local), |offset| self.in_own_zone(local, offset.as_str()))?;
            Ok(Written { local, has_time: true })
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> String {
        let dates = Dates { order: None, zone: TimeZone::get("Europe/Berlin").ok() };
        dates
            .read(text)
            .map_or("none".into(), |read| read.map_or_else(|fault| fault.message, |date| date.local.to_string()))
    }

    #[test]
    fn one_day_has_many_spellings() {
        for text in [
            "2027-01-14",
            "2027/1/14",
            "14.01.27",
            "1/14/2027",
            "14-Jan-27",
            "Thu, January 14th, 2027",
            "2027年1月14日",
            "20270114",
            "14 de enero de 2027",
        ] {
            assert_eq!(read(text), "2027-01-14T00:00:00", "{text}");
        }
        for text in [
            "2027-01-14T14:30",
            "14.1.2027 14:30 Uhr",
            "1/14/2027 2:30:00 PM",
            "2027-01-14T13:30:00.000Z",
            "14/01/2027 14h30",
        ] {
            assert_eq!(read(text), "2027-01-14T14:30:00", "{text}");
        }
    }

    #[test]
    fn doubtful_dates_are_refused() {
        assert_eq!(read("1/5/2027"), "could be 2027-05-01 or 2027-01-05");
        assert_eq!(read("2027-02-30"), "is no date, as there is no such day");
        assert_eq!(read("4 Jan"), "lacks its day or its year");
        assert_eq!([read("Friday"), read("12.5"), read("8:30")], ["none"; 3]);
    }
}
