//! The size of a lot.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::time::Time;
use crate::{decimal, limits};

/// As many as a computed number in a spreadsheet has, so that a size is rounded only after it is multiplied.
const DECIMALS: u32 = 15;
const ONE: i128 = 10i128.pow(DECIMALS);

/// How many pieces one item stands for: a number above 0, such as 40 or 283.6.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pieces(i128);

impl Pieces {
    pub const ONE: Pieces = Pieces(ONE);

    /// Nothing unless the text is a number above 0, and at most 1,000,000,000.
    pub fn parse(text: &str) -> Option<Pieces> {
        let value = decimal::parse(text, DECIMALS).ok()?.value;
        (1..=i128::from(limits::PIECES) * ONE).contains(&value).then_some(Pieces(value))
    }

    /// The time for all the pieces, rounded to three decimals, half to even.
    pub fn times(self, each: Time) -> Time {
        Time::from_thousandths(decimal::divide(each.thousandths().saturating_mul(self.0), ONE))
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / ONE as f64
    }
}

impl fmt::Display for Pieces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&decimal::format(self.0, DECIMALS))
    }
}

impl fmt::Debug for Pieces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Pieces {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        decimal::serialize(self.to_string(), serializer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lot_is_multiplied_first_and_rounded_after() {
        let time = |pieces, each: &str| Pieces::parse(pieces).unwrap().times(each.parse().unwrap()).to_string();
        assert_eq!(time("283.6", "0.125"), "35.45");
        assert_eq!(time("0.5", "0.005"), "0.002");
        assert_eq!(time("0.5", "0.007"), "0.004");
        assert_eq!(time("0.0004", "1000"), "0.4");
        assert_eq!(["0", "-1", "1e10", "many"].map(Pieces::parse), [None; 4]);
    }
}
