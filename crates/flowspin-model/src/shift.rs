//! A weekly shift, such as `Mon-Fri 06:00-14:00`.

use jiff::civil::Weekday;
use serde::{Serialize, Serializer};

use crate::fault::{Fault, quoted};

const DAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
pub const SECONDS_PER_DAY: i64 = 86_400;
const HELP: &str = "write days and hours, such as \"Mon-Fri 06:00-14:00\" or \"Sat,Sun 22:00-06:00\"";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shift {
    written: String,
    /// By day from Monday: whether the shift begins on it.
    days: [bool; 7],
    /// Seconds from the midnight that begins such a day.
    pub from: i64,
    /// The same, and so past a day's length if the shift ends on the next.
    pub to: i64,
}

/// A day's name, or its first three or more letters.
fn day(name: &str) -> Result<usize, Fault> {
    let word = name.trim().to_lowercase();
    let found = DAYS.iter().position(|day| word.len() >= 3 && day.starts_with(&word));
    found.ok_or_else(|| Fault::new(format!("is no shift, as {} is no day", quoted(name.trim())), HELP))
}

fn time_of_day(text: &str) -> Option<i64> {
    let parts: Option<Vec<u8>> = text.trim().split(':').map(|part| part.parse().ok()).collect();
    let [hour, minute, second] = match parts?[..] {
        [hour, minute @ ..60] => [hour, minute, 0],
        [hour, minute @ ..60, second @ ..60] => [hour, minute, second],
        _ => return None,
    };
    Some(i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second)).filter(|&time| time <= SECONDS_PER_DAY)
}

impl Shift {
    /// The fault is worded as the rest of a sentence about the text.
    pub fn parse(text: &str) -> Result<Shift, Fault> {
        // Word processors put a dash for a hyphen.
        let plain = text.replace(['–', '—', '−'], "-");
        let unreadable = || Fault::new("is no shift", HELP);
        let (names, hours) = plain.split_at(plain.find(|c: char| c.is_ascii_digit()).ok_or_else(unreadable)?);
        let mut days = [false; 7];
        for part in names.split(',') {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let first = day(first)?;
            let more = (day(last)? + 7 - first) % 7;
            (first..=first + more).for_each(|day| days[day % 7] = true);
        }
        let (from, to) = hours.split_once('-').ok_or_else(unreadable)?;
        let from = time_of_day(from).filter(|&from| from < SECONDS_PER_DAY).ok_or_else(unreadable)?;
        let to = time_of_day(to).ok_or_else(unreadable)?;
        Ok(Shift { written: text.trim().into(), days, from, to: if to <= from { to + SECONDS_PER_DAY } else { to } })
    }

    pub fn begins_on(&self, day: Weekday) -> bool {
        self.days[day.to_monday_zero_offset() as usize]
    }
}

impl Serialize for Shift {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.written)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_may_wrap_round_the_week_and_hours_round_midnight() {
        let shift = Shift::parse("Wed, Saturday – Mon 22:00 - 6:30").unwrap();
        assert_eq!(shift.days, [true, false, true, false, false, true, true]);
        assert_eq!([shift.from, shift.to], [22 * 3600, 30 * 3600 + 1800]);
        assert_eq!(Shift::parse("mon-sun 00:00-24:00").unwrap().to, SECONDS_PER_DAY);
    }

    #[test]
    fn what_is_no_shift_is_refused() {
        for text in ["Mon-Fri", "06:00-14:00", "Mo 06:00-14:00", "Mon 6-14", "Mon 06:00-24:01", "Mon 06:60-14:00"] {
            assert!(Shift::parse(text).is_err(), "{text}");
        }
    }
}
