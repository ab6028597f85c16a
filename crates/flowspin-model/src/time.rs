//! Exact decimal times.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// A time or a duration in the layout's unit, exact to three decimals.
///
/// ```
/// # use flowspin_model::Time;
/// let tenth: Time = "0.1".parse().unwrap();
/// assert_eq!((tenth + tenth + tenth).to_string(), "0.3");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i128);

/// Why some text is not a [`Time`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeError {
    NotANumber,
    Negative,
    TooPrecise,
    TooLarge,
}

impl Time {
    pub const ZERO: Time = Time(0);

    pub const fn from_thousandths(thousandths: i128) -> Time {
        Time(thousandths)
    }

    pub const fn whole(units: i64) -> Time {
        Time(units as i128 * 1000)
    }

    pub const fn thousandths(self) -> i128 {
        self.0
    }

    /// The nearest float, for drawing and percentages.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / 1000.0
    }

    /// The value, if it has no fraction.
    pub fn to_whole(self) -> Option<u64> {
        (self.0 % 1000 == 0).then(|| u64::try_from(self.0 / 1000).unwrap_or(u64::MAX))
    }
}

impl FromStr for Time {
    type Err = TimeError;

    fn from_str(text: &str) -> Result<Time, TimeError> {
        const MOST_DIGITS: i64 = 30;
        let text = text.trim();
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().map_err(|_| TimeError::NotANumber)?),
            None => (unsigned, 0),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(TimeError::NotANumber);
        }
        let without_tail = digits.trim_end_matches('0');
        let shift = i64::from(exponent) + 3 - fraction.len() as i64 + (digits.len() - without_tail.len()) as i64;
        let significant = without_tail.trim_start_matches('0');
        if significant.is_empty() {
            Ok(Time::ZERO)
        } else if text.starts_with('-') {
            Err(TimeError::Negative)
        } else if shift < 0 {
            Err(TimeError::TooPrecise)
        } else if significant.len() as i64 + shift > MOST_DIGITS {
            Err(TimeError::TooLarge)
        } else {
            let value: i128 = significant.parse().map_err(|_| TimeError::TooLarge)?;
            Ok(Time(value * 10i128.pow(shift as u32)))
        }
    }
}

impl TimeError {
    /// What to write instead.
    pub fn help(self) -> &'static str {
        match self {
            TimeError::NotANumber => "write a number such as 4 or 1.5, without a unit",
            TimeError::Negative => "times count from 0",
            TimeError::TooPrecise => "round it to three decimals, or use a smaller time unit",
            TimeError::TooLarge => "use a larger time unit",
        }
    }
}

impl fmt::Display for TimeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            TimeError::NotANumber => "is not a number",
            TimeError::Negative => "is negative",
            TimeError::TooPrecise => "has more than three decimals",
            TimeError::TooLarge => "is too large",
        })
    }
}

impl std::error::Error for TimeError {}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let text = format!("{sign}{}.{:03}", self.0.abs() / 1000, self.0.abs() % 1000);
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Writes a JSON number with all its digits, which a float could not hold.
impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl Add for Time {
    type Output = Time;
    fn add(self, other: Time) -> Time {
        Time(self.0 + other.0)
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Time) {
        self.0 += other.0;
    }
}

impl Sub for Time {
    type Output = Time;
    fn sub(self, other: Time) -> Time {
        Time(self.0 - other.0)
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Time>>(times: I) -> Time {
        times.fold(Time::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling_exactly() {
        let spellings = [("4.0", "4"), ("1e9", "1000000000"), ("15E-1", "1.5"), ("-0", "0"), ("0.0010", "0.001")];
        for (text, shown) in spellings.into_iter().chain([("100", "100"), ("999999999.999", "999999999.999")]) {
            assert_eq!(text.parse::<Time>().unwrap().to_string(), shown);
        }
    }

    #[test]
    fn names_what_is_wrong() {
        use TimeError::*;
        for (text, error) in [("", NotANumber), ("4 s", NotANumber), ("-1", Negative), ("0.0001", TooPrecise)] {
            assert_eq!(text.parse::<Time>(), Err(error), "{text}");
        }
        assert_eq!("1e999".parse::<Time>(), Err(TooLarge));
    }
}
