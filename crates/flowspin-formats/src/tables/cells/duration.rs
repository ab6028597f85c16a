//! Durations that carry their own unit, and times of day.

use std::sync::LazyLock;

use flowspin_model::Fault;
use regex::Regex;

use super::number::{Notation, pattern};
use crate::tables::words;

static CLOCK: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?i)^([0-9]{1,6})(?:[:h]([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?)?\s*(?:([ap])\.?m\.?|uhr|h)?$")
});
static PART: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\s*([0-9][0-9.,]*)\s*(\p{L}+)\.?"));

/// `6:30`, `6h30`, `06:30:15` or `6:30 PM`, in seconds. A bare number is none.
pub fn clock(text: &str) -> Option<f64> {
    let parts = CLOCK.captures(text).filter(|_| !text.bytes().all(|byte| byte.is_ascii_digit()))?;
    let number =
        |index: usize| parts.get(index).map_or(Some(0.0), |part| part.as_str().replace(',', ".").parse::<f64>().ok());
    let mut hours = number(1)?;
    if let Some(half) = parts.get(4) {
        let offset = if half.as_str().eq_ignore_ascii_case("p") { 12.0 } else { 0.0 };
        hours = (hours <= 12.0).then_some(hours % 12.0 + offset)?;
    }
    Some(hours * 3600.0 + number(2)? * 60.0 + number(3)?)
}

/// `1:30`, `90 min`, `1h 30m`, `0 days 01:30:00` or `PT1H30M`, in seconds. Nothing for any other text.
pub fn with_unit(text: &str, notation: Notation) -> Result<Option<f64>, Fault> {
    let mut rest = text.strip_prefix("PT").unwrap_or(text);
    let mut seconds = None;
    while !rest.is_empty() {
        if let Some(last) = clock(rest.trim()) {
            return Ok(Some(seconds.unwrap_or(0.0) + last));
        }
        let Some(parts) = PART.captures(rest) else {
            return Ok(None);
        };
        let word = words::split(&parts[2]).concat();
        let unit = if word == "m" { Some(60) } else { words::unit(&word) };
        let Some((number, unit)) = notation.read(&parts[1], false)?.zip(unit) else {
            return Ok(None);
        };
        seconds = Some(seconds.unwrap_or(0.0) + number * unit as f64);
        rest = &rest[parts[0].len()..];
    }
    Ok(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_hour_and_a_half_has_many_spellings() {
        let read = |text| with_unit(text, Notation::of([].into_iter(), '.')).unwrap();
        for text in ["1:30", "01:30:00", "1h30", "90 min", "1,5 Std.", "1h 30m", "PT1H30M", "0 days 01:30:00", "90分钟"]
        {
            assert_eq!(read(text), Some(5400.0), "{text}");
        }
        assert_eq!([read("90"), read("3 pcs"), read("1:75"), read("")], [None; 4]);
        assert_eq!([clock("12:15 AM"), clock("2 pm")], [Some(900.0), Some(50_400.0)]);
    }
}
