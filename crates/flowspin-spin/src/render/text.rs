//! Names and numbers as text for C and Promela.

use std::fmt::Display;

/// `FS_NONE` of the C headers.
pub const NONE: i64 = -1;
/// So many small numbers keep a line of a header about as wide as a screen.
pub const NUMBERS_PER_LINE: usize = 24;

/// A user's name for a comment. Only characters that mean nothing to Spin or to C's preprocessor are kept.
pub fn comment(name: &str) -> String {
    /// Enough to tell names apart, and far below the lengths at which Spin's lexer crashes.
    const LONGEST: usize = 60;
    let kept = |c: char| if c.is_alphanumeric() || " -_.,:+=&()[]<>".contains(c) { c } else { '_' };
    let cut_mark = name.chars().nth(LONGEST).map(|_| '~');
    name.chars().take(LONGEST).map(kept).chain(cut_mark).collect()
}

/// The entries of a C array, a few to a line. C allows no empty array.
pub fn entries(values: impl IntoIterator<Item = String>, per_line: usize) -> String {
    let values: Vec<String> = values.into_iter().collect();
    let lines: Vec<String> = values.chunks(per_line).map(|line| format!("\t{},", line.join(", "))).collect();
    if lines.is_empty() { "\t0".into() } else { lines.join("\n") }
}

/// A row of a table, or `FS_NONE`.
pub fn row_or_none(row: Option<usize>) -> i64 {
    row.map_or(NONE, |row| row as i64)
}

/// The entries of a C array, on one line.
pub fn list(values: impl IntoIterator<Item = impl Display>) -> String {
    let values: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
    if values.is_empty() { "0".into() } else { values.join(", ") }
}
