//! Numbers as spreadsheets write them in different countries.

use std::sync::LazyLock;

use flowspin_model::Fault;
use regex::Regex;
use unicode_normalization::UnicodeNormalization;

use crate::grid::trim;

pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

/// Such as 1.500, which is one and a half in one country and fifteen hundred in the next.
static AMBIGUOUS: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[1-9][0-9]{0,2}([.,])[0-9]{3}$"));
static GROUPED: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^[1-9][0-9]{0,2}(?:(?:,[0-9]{2})*(([.,'’\s])[0-9]{3})+)(?:([.,])[0-9]+)?$"));

/// With full-width digits and signs as plain ones.
pub fn narrow(text: &str) -> String {
    let text = trim(text);
    if text.is_ascii() { text.into() } else { text.nfkc().collect::<String>().replace(['−', '–', '—'], "-") }
}

/// A number with no grouping and with a decimal point, and the decimal mark that it shows.
fn ungrouped(text: &str) -> (String, Option<char>) {
    let is_sound = |parts: &regex::Captures| parts.get(3).is_none_or(|mark| mark.as_str() != &parts[2]);
    let Some(parts) = GROUPED.captures(text).filter(is_sound) else {
        return (text.replace(',', "."), ['.', ','].into_iter().find(|&mark| text.matches(mark).count() == 1));
    };
    let mark = parts.get(3).and_then(|mark| mark.as_str().chars().next());
    (text.replace(&parts[2], "").replace(',', "."), mark)
}

fn parse(text: &str) -> Option<f64> {
    let is_numeric = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    text.parse().ok().filter(|number: &f64| is_numeric && number.is_finite())
}

/// The decimal mark of one sheet.
#[derive(Clone, Copy)]
pub struct Notation {
    mark: char,
    /// Whether some number in the sheet can be read in this way only.
    is_shown: bool,
}

impl Notation {
    pub fn of<'a>(texts: impl Iterator<Item = &'a str>, usual_mark: char) -> Notation {
        let shown = |text: &str| {
            let (plain, mark) = ungrouped(&narrow(text));
            mark.filter(|_| parse(&plain).is_some())
        };
        let mut marks: Vec<char> = texts.filter_map(shown).collect();
        marks.dedup();
        match marks[..] {
            [mark] => Notation { mark, is_shown: true },
            _ => Notation { mark: usual_mark, is_shown: false },
        }
    }

    /// Nothing if the text is no number at all. A count has no use for three decimals, so its mark may well group thousands.
    pub fn read(self, text: &str, is_count: bool) -> Result<Option<f64>, Fault> {
        let Some(parts) = AMBIGUOUS.captures(text) else {
            return Ok(parse(text).or_else(|| parse(&ungrouped(text).0)));
        };
        let whole = parse(&text.replace(&parts[1], ""));
        let decimal = parse(&text.replace(',', "."));
        if parts[1].starts_with(self.mark) && (self.is_shown || !is_count) {
            return Ok(decimal);
        }
        if self.is_shown {
            return Ok(whole);
        }
        let message = format!("could be {} or {}", whole.unwrap_or_default(), decimal.unwrap_or_default());
        Err(Fault::new(message, "write it with no thousands mark, or add a fourth decimal 0"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_numbers_settle_a_doubtful_mark() {
        let read =
            |others: &[&str], text| Notation::of(others.iter().copied(), '.').read(&narrow(text), true).ok().flatten();
        assert_eq!(
            [read(&["2,5"], "1.250"), read(&["2.5"], "1.250"), read(&[], "1.250")],
            [Some(1250.0), Some(1.25), None]
        );
        assert_eq!(
            [read(&[], "１２．５"), read(&[], "1 250,5"), read(&[], "1,25,000")],
            [Some(12.5), Some(1250.5), Some(125_000.0)]
        );
        assert_eq!([read(&[], "inf"), read(&[], "NaN"), read(&[], "1e999")], [None; 3]);
    }
}
