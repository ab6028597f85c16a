//! Decimal numbers as whole multiples of a power of ten.

use std::cmp::Ordering;

/// An `i128` holds 38 digits. This leaves room to add many numbers.
const MOST_DIGITS: i64 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreadable {
    NotANumber,
    TooLarge,
}

/// A number that was read to so many decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// In units of the last decimal, rounded half to even.
    pub value: i128,
    pub is_exact: bool,
}

pub fn parse(text: &str, decimals: u32) -> Result<Reading, Unreadable> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().map_err(|_| Unreadable::NotANumber)?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Unreadable::NotANumber);
    }
    let without_tail = digits.trim_end_matches('0');
    let significant = without_tail.trim_start_matches('0');
    if significant.is_empty() {
        return Ok(Reading { value: 0, is_exact: true });
    }
    // The value is `significant` times ten to this.
    let zeros = (digits.len() - without_tail.len()) as i64;
    let shift = i64::from(exponent) + i64::from(decimals) - fraction.len() as i64 + zeros;
    let length = significant.len() as i64 + shift;
    if length > MOST_DIGITS {
        return Err(Unreadable::TooLarge);
    }
    let (kept, dropped) = significant.split_at(length.clamp(0, significant.len() as i64) as usize);
    let mut value = kept.parse::<i128>().unwrap_or(0) * 10i128.pow(shift.max(0) as u32);
    // Digits with no zeros at their end compare as the fractions that they stand for.
    if length >= 0 && rounds_up(value, dropped.cmp("5")) {
        value += 1;
    }
    Ok(Reading { value: if text.starts_with('-') { -value } else { value }, is_exact: dropped.is_empty() })
}

fn rounds_up(below: i128, rest_against_half: Ordering) -> bool {
    rest_against_half.then(if below % 2 == 0 { Ordering::Less } else { Ordering::Greater }).is_gt()
}

/// The quotient, rounded half to even. The divisor is positive.
pub fn divide(dividend: i128, divisor: i128) -> i128 {
    let below = dividend.div_euclid(divisor);
    below + i128::from(rounds_up(below, (2 * dividend.rem_euclid(divisor)).cmp(&divisor)))
}

/// The shortest text for `value` units of the last decimal.
pub fn format(value: i128, decimals: u32) -> String {
    let sign = if value < 0 { "-" } else { "" };
    let one = 10i128.pow(decimals);
    let width = decimals as usize;
    let text = format!("{sign}{}.{:0width$}", value.abs() / one, value.abs() % one);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// Writes a JSON number with all its digits, which a float could not hold.
pub fn serialize<S: serde::Serializer>(text: String, serializer: S) -> Result<S::Ok, S::Error> {
    use serde::Serialize;
    serde_json::value::RawValue::from_string(text).map_err(serde::ser::Error::custom)?.serialize(serializer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_rounded_half_to_even() {
        let cases =
            [("14.285714", 14286), ("0.0005", 0), ("0.0015", 2), ("0.00251", 3), ("-1.2345", -1234), ("9e-5", 0)];
        for (text, value) in cases {
            assert_eq!(parse(text, 3), Ok(Reading { value, is_exact: false }), "{text}");
        }
        assert_eq!(parse("-2.50", 3), Ok(Reading { value: -2500, is_exact: true }));
    }

    #[test]
    fn a_quotient_is_rounded_half_to_even() {
        assert_eq!([5, 7, -5, -7, 6].map(|dividend| divide(dividend, 2)), [2, 4, -2, -4, 3]);
        assert_eq!([1, 2].map(|dividend| divide(dividend, 3)), [0, 1]);
    }
}
