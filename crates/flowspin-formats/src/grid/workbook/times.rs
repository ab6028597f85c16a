//! Dates and times in cells. Excel stores them as numbers of days, which only their format tells from other numbers.

use std::collections::HashMap;

use jiff::civil::{Date, DateTime, Time, date};
use jiff::{SignedDuration, Span, SpanRelativeTo, Unit};

use crate::grid::sheet::{Cell, Flaw};

const DAY: f64 = 86_400.0;
/// Under a format such as `hh:mm`, this many days (27 years) are no duration, but a date of which only the time shows.
const DAYS_OF_A_DATE: f64 = 10_000.0;
/// Excel counts a 29 February 1900, which never was.
const FALSE_LEAP_DAY: f64 = 60.0;

/// What a number format shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shown {
    Number,
    Date,
    DateAndTime,
    Time,
    /// As in `[h]:mm`.
    Elapsed,
}

impl Shown {
    /// The formats that files name by number alone, with those of East Asian and Thai editions.
    fn built_in(id: u32) -> Shown {
        match id {
            14..=17 | 27..=31 | 36 | 50..=54 | 57 | 58 | 71..=74 | 81 => Shown::Date,
            22 | 77 => Shown::DateAndTime,
            18..=21 | 32..=35 | 45 | 47 | 55 | 56 | 75 | 76 | 78 | 80 => Shown::Time,
            46 | 79 => Shown::Elapsed,
            _ => Shown::Number,
        }
    }

    pub fn of_code(code: &str) -> Shown {
        let code = code.to_ascii_lowercase();
        let mut characters = code.chars();
        let mut symbols = String::new();
        while let Some(character) = characters.next() {
            match character {
                ';' => break,
                '"' => _ = characters.find(|&c| c == '"'),
                '\\' | '_' | '*' => _ = characters.next(),
                '[' => {
                    let inside: String = characters.by_ref().take_while(|&c| c != ']').collect();
                    if matches!(inside.as_str(), "h" | "hh" | "m" | "mm" | "s" | "ss") {
                        return Shown::Elapsed;
                    }
                }
                _ => symbols.push(character),
            }
        }
        let before_fraction_of_second = symbols.split("s.0").next().unwrap_or_default();
        if before_fraction_of_second.contains(['0', '#', '?']) || symbols.contains("general") || symbols == "standard" {
            return Shown::Number;
        }
        match (symbols.contains(['y', 'd']), symbols.contains(['h', 's'])) {
            (true, true) => Shown::DateAndTime,
            (true, false) => Shown::Date,
            (false, true) => Shown::Time,
            (false, false) if symbols.contains('m') => Shown::Date,
            (false, false) => Shown::Number,
        }
    }
}

/// What an Excel workbook says about its numbers.
#[derive(Default)]
pub struct Styles {
    pub counts_from_1904: bool,
    /// The workbook's own formats, by their id.
    pub formats: HashMap<u32, Shown>,
    /// The format id of each cell style.
    pub format_ids: Vec<u32>,
}

impl Styles {
    pub fn cell(&self, number: f64, style: usize) -> Cell {
        let id = self.format_ids.get(style).copied().unwrap_or(0);
        match self.formats.get(&id).copied().unwrap_or_else(|| Shown::built_in(id)) {
            _ if !number.is_finite() => Cell::Unusable(Flaw::Error),
            Shown::Number => Cell::Number(number),
            Shown::Elapsed => seconds(number * DAY),
            Shown::Time if number < DAYS_OF_A_DATE => seconds(number * DAY),
            Shown::DateAndTime if (0.0..1.0).contains(&number) => seconds(number * DAY),
            _ => self.date(number).map_or(Cell::Unusable(Flaw::Error), Cell::Date),
        }
    }

    fn date(&self, days: f64) -> Option<DateTime> {
        let day_zero = match days {
            ..0.0 => return None,
            _ if self.counts_from_1904 => date(1904, 1, 1),
            ..FALSE_LEAP_DAY => date(1899, 12, 31),
            _ => date(1899, 12, 30),
        };
        DateTime::from(day_zero).checked_add(SignedDuration::from_secs((days * DAY).round() as i64)).ok()
    }
}

/// Rounded to milliseconds, the finest that spreadsheets show, to drop the noise of fractions of a day.
fn seconds(seconds: f64) -> Cell {
    let rounded = (seconds * 1000.0).round() / 1000.0;
    if rounded.is_finite() { Cell::Seconds(rounded) } else { Cell::Unusable(Flaw::Error) }
}

/// A date, a time or a duration in ISO 8601. Anything else stays text.
pub fn iso_cell(text: &str) -> Cell {
    // Spreadsheets know no time zones, and show the clock time as it is written.
    let local = text.trim().trim_end_matches('Z');
    let moment = || local.parse::<DateTime>().or_else(|_| local.parse::<Date>().map(DateTime::from)).ok();
    let time = || Some(local.parse::<Time>().ok()?.duration_since(Time::midnight()).as_secs_f64());
    let duration = || local.parse::<Span>().ok()?.total((Unit::Second, SpanRelativeTo::days_are_24_hours())).ok();
    match moment().and_then(|moment| moment.round(Unit::Second).ok()) {
        Some(moment) => Cell::Date(moment),
        None => time().or_else(duration).map_or_else(|| Cell::of_text(text), seconds),
    }
}
