//! Numbers as spreadsheets write them in different countries.

use std::sync::LazyLock;

use flowspin_model::Time;
use flowspin_model::fault::quoted;
use regex::Regex;

use super::table::{Cell, Problem};

pub const DATE: (&str, &str) =
    ("is a date or a clock time", "write a number: the time from the start of the batch, in the layout's time unit");

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

/// Such as 1.500, which is one and a half in one country and fifteen hundred in the next.
static AMBIGUOUS: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[1-9][0-9]{0,2}([.,])[0-9]{3}$"));
static GROUPED: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[1-9][0-9]{0,2}(([.,'’\s])[0-9]{3})+(?:([.,])[0-9]+)?$"));
static DATE_LIKE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)[0-9]:[0-9]|[0-9]/[0-9]|[0-9]-[0-9]|^[0-9]{1,2}\.[0-9]{1,2}\.|[0-9]\s*[ap]m$|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec",
    )
});

/// The decimal mark of one file.
#[derive(Clone, Copy)]
pub struct Notation {
    mark: char,
    /// Whether some number in the file can be read in this way only.
    shown: bool,
}

/// The number with no grouping and with a decimal point, and the decimal mark that it shows.
fn plain(text: &str) -> (String, Option<char>) {
    let Some(parts) = GROUPED.captures(text).filter(|parts| parts.get(3).is_none_or(|mark| mark.as_str() != &parts[2]))
    else {
        return (text.replace(',', "."), ['.', ','].into_iter().find(|&mark| text.matches(mark).count() == 1));
    };
    let mark = parts.get(3).and_then(|mark| mark.as_str().chars().next());
    (text.replace(&parts[2], "").replace(',', "."), mark)
}

impl Notation {
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell>, usual_mark: char) -> Notation {
        let texts = cells.filter(|cell| matches!(cell, Cell::Text(_))).map(Cell::text);
        let mut marks: Vec<char> = texts.filter_map(|text| plain(text).1).collect();
        marks.dedup();
        if let [mark] = marks[..] {
            Notation { mark, shown: true }
        } else {
            Notation { mark: usual_mark, shown: false }
        }
    }

    /// Nothing for an empty cell.
    pub fn number(self, column: &str, cell: &Cell) -> Result<Option<Time>, Problem> {
        let text = cell.text();
        let problem = |cause: &str, help: &str| (format!("the {column} {} {cause}", quoted(text)), help.into());
        let number = match (cell, AMBIGUOUS.captures(text)) {
            (Cell::Empty, _) => return Ok(None),
            (Cell::Unusable(cause, help), _) => return Err((format!("the {column} {cause}"), (*help).into())),
            (Cell::Number(_), _) => text.into(),
            (_, None) => plain(text).0,
            // A count has no use for three decimals, so there the mark may well group thousands.
            (_, Some(parts)) if parts[1].starts_with(self.mark) && (self.shown || column != "count") => {
                text.replace(',', ".")
            }
            (_, Some(parts)) if self.shown => text.replace(&parts[1], ""),
            (_, Some(parts)) => {
                let (whole, decimal) = (text.replace(&parts[1], ""), text.replace(',', "."));
                let decimal = decimal.parse::<Time>().unwrap_or_default();
                return Err(problem(
                    &format!("could be {whole} or {decimal}"),
                    "write it with no thousands mark, or add a fourth decimal 0",
                ));
            }
        };
        match number.parse::<Time>() {
            Ok(time) => Ok(Some(time)),
            Err(flowspin_model::time::TimeError::NotANumber) if DATE_LIKE.is_match(text) => {
                Err(problem(DATE.0, DATE.1))
            }
            Err(error) => Err(problem(&error.to_string(), error.help())),
        }
    }
}
