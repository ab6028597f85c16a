//! The prose that belongs to an instance: its name, its sizes, headings, and the labels of rows.

use super::format::Rows;
use super::word::{Row, Word};

/// What headings inside an instance are made of. Ruiz puts `SSD` and `M0` above set-up times.
const HEADING_WORDS: &str = "processing time times duration durations dur machine machines m job j stage stages op \
    operation ssd sdst setup setups set-up sequence dependent sequence-dependent matrix for on per";

/// What may stand beside `jobs` or `machines` in the label of a size.
const SIZE_WORDS: [&str; 9] = ["", "number", "num", "nb", "no", "nr", "of", "total", "the"];

/// A line such as `Number of jobs: 4`.
pub struct Size<'a> {
    pub of: Rows,
    /// Nothing if it is left to the next line.
    pub value: Option<Word<'a>>,
}

/// A word in lower case, without the number at its end.
fn stem(word: &Word) -> String {
    word.plain().trim_end_matches(|c: char| c.is_ascii_digit()).trim_matches(['#', '.', '_', '-']).to_lowercase()
}

/// The name in a line such as `instance ft06`, which may be a comment.
pub fn instance_name(line: &str) -> Option<&str> {
    match line.trim_start().trim_start_matches('#').split_whitespace().collect::<Vec<_>>()[..] {
        [keyword, name] if keyword.trim_end_matches(':').eq_ignore_ascii_case("instance") => Some(name),
        _ => None,
    }
}

pub fn is_heading(row: &[Word]) -> bool {
    let mut prose = row.iter().filter(|word| !word.looks_numeric()).map(stem).peekable();
    prose.peek().is_some() && prose.all(|stem| HEADING_WORDS.split(' ').any(|known| known == stem))
}

/// Whether a line underlines the one above.
pub fn is_rule(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || "-=_|".contains(c))
}

pub fn size<'a>(row: &[Word<'a>]) -> Option<Size<'a>> {
    let mut numbers = row.iter().filter(|word| word.looks_numeric());
    let value = numbers.next().copied();
    let label: Vec<String> =
        row.iter().filter(|word| !word.looks_numeric()).map(|word| word.plain().to_lowercase()).collect();
    let parts = label.iter().flat_map(|word| word.split(['#', '.', '_']));
    let mut meanings = parts.filter(|part| !SIZE_WORDS.contains(part)).map(|part| match part {
        "jobs" | "n" => Some(Rows::Jobs),
        "machines" | "stages" | "m" => Some(Rows::Machines),
        _ => None,
    });
    // The last word decides, as in `n_machines`.
    let of = meanings.next_back()??;
    let is_plain = meanings.all(|meaning| meaning.is_some()) && numbers.next().is_none();
    let names_both = label.iter().any(|word| word == "jobs") && of == Rows::Machines;
    (is_plain && !names_both).then_some(Size { of, value })
}

/// Removes a label such as `J1` or `Machine 2` from before a row of numbers, and tells what it calls the row.
pub fn take_row_label(row: &mut Row) -> Option<Rows> {
    let first = row.first()?;
    let of = match stem(first).as_str() {
        "j" | "job" => Rows::Jobs,
        "m" | "machine" | "stage" => Rows::Machines,
        _ => return None,
    };
    let length = if first.plain().ends_with(|c: char| c.is_ascii_digit()) { 1 } else { 2 };
    row.get(length).filter(|word| word.looks_numeric())?;
    row.drain(..length);
    Some(of)
}
