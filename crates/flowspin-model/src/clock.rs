//! Between dates on a wall clock and times from 0.

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use serde::{Serialize, Serializer};

use crate::decimal;
use crate::fault::{Fault, quoted, suggest};
use crate::time::Time;

const DATE_HELP: &str = "write a date such as 2027-01-04, or 2027-01-04 14:30";

/// A point in time, which remembers if it was written as a date.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    pub time: Time,
    pub written: Option<String>,
}

/// Which end of its day a date with no time stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DayEnd {
    Start,
    /// For a due date, and for the end of a closed period.
    End,
}

/// What `begins`, `time_zone` and `time_unit` come to.
#[derive(Clone, Debug)]
pub struct Clock {
    pub zone: TimeZone,
    /// Time 0.
    pub begins: Timestamp,
    pub seconds_per_unit: i64,
}

impl From<Time> for Moment {
    fn from(time: Time) -> Moment {
        Moment { time, written: None }
    }
}

impl Serialize for Moment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.written {
            Some(text) => serializer.serialize_str(text),
            None => self.time.serialize(serializer),
        }
    }
}

/// The seconds in a unit that a clock can count in.
pub fn seconds_in(unit: &str) -> Option<i64> {
    match unit.trim().to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1),
        "min" | "mins" | "minute" | "minutes" => Some(60),
        "h" | "hr" | "hrs" | "hour" | "hours" => Some(3600),
        _ => None,
    }
}

/// Reads `2027-01-04`, perhaps with `14:30` or `14:30:15` after a space or a `T`. `24:00` is the end of the day.
/// The fault is worded as the rest of a sentence about the text.
pub fn local_time(text: &str, end: DayEnd) -> Result<DateTime, Fault> {
    let no_date = || Fault::new("is no date", DATE_HELP);
    let numbers = |part: &str, mark: char| -> Option<Vec<i16>> {
        let number = |digits: &str| digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
        part.trim().split(mark).map(number).collect()
    };
    let text = text.trim();
    let (date, time) = text.split_once([' ', 'T', 't']).map_or((text, None), |(date, time)| (date, Some(time)));
    let Some(&[year @ 1000..=9999, month @ ..100, day @ ..100]) = numbers(date, '-').as_deref() else {
        return Err(no_date());
    };
    let date = Date::new(year, month as i8, day as i8)
        .map_err(|_| Fault::new("is no date, as there is no such day", "write the year, the month and then the day"))?;
    let [hour, minute, second] = match time.map(|time| numbers(time, ':')).as_ref().map(Option::as_deref) {
        None if end == DayEnd::Start => [0, 0, 0],
        None | Some(Some([24, 0] | [24, 0, 0])) => [24, 0, 0],
        Some(Some(&[hour @ ..24, minute @ ..60])) => [hour, minute, 0],
        Some(Some(&[hour @ ..24, minute @ ..60, second @ ..60])) => [hour, minute, second],
        Some(None) if time.is_some_and(|time| time.contains(['Z', 'z', '+', '-'])) => {
            return Err(Fault::new(
                "is a date with an offset",
                "write the local time, and name the zone in `time_zone`",
            ));
        }
        Some(_) => return Err(no_date()),
    };
    let seconds = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second);
    DateTime::from(date).checked_add(SignedDuration::from_secs(seconds)).map_err(|_| no_date())
}

/// `2027-01-04 14:30`, with seconds only if there are any.
pub fn written(local: DateTime) -> String {
    local.strftime(if local.second() == 0 { "%Y-%m-%d %H:%M" } else { "%Y-%m-%d %H:%M:%S" }).to_string()
}

fn zone_named(name: &str) -> Result<TimeZone, Fault> {
    let found = TimeZone::get(name.trim()).ok().filter(|zone| !zone.is_unknown());
    found.ok_or_else(|| {
        let mut known: Vec<String> = jiff::tz::db().available().map(|name| name.to_string()).collect();
        known.sort();
        let help = format!("use an IANA name; {}", suggest(name, known.iter().map(String::as_str)));
        Fault::new(format!("the time zone {} is unknown", quoted(name)), help).at(&[&"time_zone"])
    })
}

impl Clock {
    /// With no zone, no clock ever changes. The fault has the path of the layout's key.
    pub fn new(begins: &str, zone: Option<&str>, unit: Option<&str>) -> Result<Clock, Fault> {
        let seconds_per_unit = unit.and_then(seconds_in).ok_or_else(|| {
            let key = if unit.is_some() { "time_unit" } else { "begins" };
            let message = "with `begins`, the `time_unit` must be seconds, minutes or hours";
            Fault::new(message, "write \"time_unit\": \"s\", \"min\" or \"h\"").at(&[&key])
        })?;
        let zone = zone.map_or(Ok(TimeZone::UTC), zone_named)?;
        let refuse = |problem: &str, help: &str| {
            Fault::new(format!("`begins` ({}) {problem}", quoted(begins)), help).at(&[&"begins"])
        };
        let local = local_time(begins, DayEnd::Start).map_err(|fault| refuse(&fault.message, &fault.help))?;
        let begins = zone.to_timestamp(local).map_err(|_| refuse("is too late a date", DATE_HELP))?;
        Ok(Clock { zone, begins, seconds_per_unit })
    }

    /// So many seconds in the layout's unit.
    pub fn duration(&self, seconds: i64) -> Time {
        Time::from_thousandths(decimal::divide(i128::from(seconds) * 1000, self.seconds_per_unit.into()))
    }

    pub fn since_begin(&self, instant: Timestamp) -> Time {
        self.duration(instant.as_second() - self.begins.as_second())
    }

    /// A local time that occurs twice is the first. One that does not exist moves forward by the length of the gap.
    pub fn time_of(&self, local: DateTime) -> Time {
        // Only the last hours of the year 9999 have no timestamp.
        self.since_begin(self.zone.to_timestamp(local).unwrap_or(Timestamp::MAX))
    }

    /// Reads a date. The fault is worded as the rest of a sentence about the text.
    pub fn moment(&self, text: &str, end: DayEnd) -> Result<Moment, Fault> {
        Ok(Moment { time: self.time_of(local_time(text, end)?), written: Some(text.trim().into()) })
    }

    /// What a wall clock shows at a time. Nothing past the year 9999.
    pub fn local(&self, time: Time) -> Option<DateTime> {
        let milliseconds = time.thousandths().checked_mul(self.seconds_per_unit.into())?;
        let mut seconds = i64::try_from(decimal::divide(milliseconds, 1000)).ok()?;
        // A thousandth of an hour is 3.6 s, so 10:20 is stored as 10:19:59. A whole minute that fits the time wins.
        let past_minute = (self.begins.as_second().checked_add(seconds)?).rem_euclid(60);
        let nearest_minute = seconds - past_minute + if past_minute < 30 { 0 } else { 60 };
        if self.duration(nearest_minute) == time {
            seconds = nearest_minute;
        }
        Some(self.zone.to_datetime(self.begins.checked_add(SignedDuration::from_secs(seconds)).ok()?))
    }

    /// A time as people read it: `2027-01-04 14:30`, or its number if it has no date.
    pub fn show(&self, time: Time) -> String {
        self.local(time).map_or_else(|| time.to_string(), written)
    }

    /// A time as a date, if that reads back as exactly the same time, and otherwise as its number.
    pub fn as_moment(&self, time: Time) -> Moment {
        Moment { time, written: self.local(time).filter(|&local| self.time_of(local) == time).map(written) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn berlin(begins: &str) -> Clock {
        Clock::new(begins, Some("Europe/Berlin"), Some("hours")).unwrap()
    }

    fn hours(clock: &Clock, text: &str, end: DayEnd) -> String {
        clock.moment(text, end).unwrap().time.to_string()
    }

    #[test]
    fn a_date_alone_is_the_start_or_the_end_of_its_day() {
        let clock = berlin("2027-01-04 06:00");
        assert_eq!(hours(&clock, "2027-01-04", DayEnd::Start), "-6");
        assert_eq!(hours(&clock, "2027-01-04", DayEnd::End), "18");
        assert_eq!(hours(&clock, "2027-01-04T00:00", DayEnd::End), "-6");
        assert_eq!(hours(&clock, "2027-01-04 24:00", DayEnd::Start), "18");
        assert_eq!(hours(&clock, "2027-01-04 10:20:00", DayEnd::End), "4.333");
    }

    #[test]
    fn times_are_elapsed_time_across_daylight_saving() {
        let spring = berlin("2027-03-28 00:00");
        assert_eq!(hours(&spring, "2027-03-28 02:30", DayEnd::Start), "2.5");
        assert_eq!(hours(&spring, "2027-03-28 04:00", DayEnd::Start), "3");
        let autumn = berlin("2027-10-31 00:00");
        assert_eq!(hours(&autumn, "2027-10-31 02:30", DayEnd::Start), "2.5");
        assert_eq!(hours(&autumn, "2027-10-31 03:00", DayEnd::Start), "4");
        // The second 02:30 has no name of its own.
        assert_eq!(autumn.as_moment("3.5".parse().unwrap()).written, None);
    }

    #[test]
    fn a_rounded_time_is_shown_as_it_was_written() {
        assert_eq!(berlin("2027-01-04 06:00").show("4.333".parse().unwrap()), "2027-01-04 10:20");
    }

    #[test]
    fn what_is_no_date_is_refused() {
        for text in
            ["2027-02-30", "04.01.2027", "27-01-04", "2027-01-04 25:00", "2027-01-04 10", "2027-01-04 10:00Z", ""]
        {
            assert!(local_time(text, DayEnd::Start).is_err(), "{text}");
        }
    }
}
