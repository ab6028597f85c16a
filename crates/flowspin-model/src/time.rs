//! Exact decimal times.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::decimal::{self, Unreadable};

const DECIMALS: u32 = 3;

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

    /// Reads any number, also a negative one, to three decimals. Tells too whether it had no more.
    #[doc(hidden)]
    pub fn rounded(text: &str) -> Result<(Time, bool), TimeError> {
        match decimal::parse(text, DECIMALS) {
            Ok(reading) => Ok((Time(reading.value), reading.is_exact)),
            Err(Unreadable::NotANumber) => Err(TimeError::NotANumber),
            Err(Unreadable::TooLarge) => Err(TimeError::TooLarge),
        }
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
        match Time::rounded(text)? {
            (time, is_exact) if time.0 < 0 || (!is_exact && text.trim().starts_with('-')) => Err(TimeError::Negative),
            (_, false) => Err(TimeError::TooPrecise),
            (time, true) => Ok(time),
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
        f.pad(&decimal::format(self.0, DECIMALS))
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        decimal::serialize(self.to_string(), serializer)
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
