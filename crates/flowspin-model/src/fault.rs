//! What is wrong with an input: the place, the cause and the fix.

use std::fmt;
use std::ops::Range;

/// Suggestions are slow to find, and nobody reads more faults than this.
pub(crate) const MOST_FAULTS: usize = 200;

/// One thing that is wrong, or suspect, in an input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    pub message: String,
    pub help: String,
    /// The place in a JSON document, such as `["tracks", "1", "time"]`.
    pub path: Vec<String>,
    /// The bytes of [`InputError::text`] that are at fault.
    pub span: Option<Range<usize>>,
}

impl Fault {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Fault {
        Fault { message: message.into(), help: help.into(), ..Fault::default() }
    }

    /// Some sum of times is beyond what the engines can count.
    pub(crate) fn too_long(what: &str) -> Fault {
        Fault::new(format!("{what} could take more than the limit of 2^59 ticks"), "round the times to fewer digits")
    }

    pub fn at(self, path: &[&dyn fmt::Display]) -> Fault {
        Fault { path: path.iter().map(ToString::to_string).collect(), ..self }
    }

    pub fn spanning(self, span: Range<usize>) -> Fault {
        Fault { span: Some(span), ..self }
    }
}

/// All the faults of one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InputError {
    pub file: String,
    /// The decoded input, or nothing if the faults have no place in it.
    pub text: String,
    pub faults: Vec<Fault>,
}

impl InputError {
    pub fn new(file: &str, text: &str, faults: Vec<Fault>) -> InputError {
        InputError { file: file.into(), text: text.into(), faults }
    }

    /// One fault that has no place in the text.
    pub fn plain(file: &str, message: impl Into<String>, help: impl Into<String>) -> InputError {
        InputError::new(file, "", vec![Fault::new(message, help)])
    }

    /// The line of a fault, from 1.
    pub fn line(&self, fault: &Fault) -> Option<usize> {
        let before = self.text.as_bytes().get(..fault.span.as_ref()?.start)?;
        Some(before.iter().filter(|&&byte| byte == b'\n').count() + 1)
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, fault) in self.faults.iter().enumerate() {
            let line = self.line(fault).map(|line| format!(", line {line}")).unwrap_or_default();
            let separator = if index == 0 { "" } else { "\n" };
            let place = if self.file.is_empty() { String::new() } else { format!("{}{line}: ", self.file) };
            write!(f, "{separator}{place}{} ({})", fault.message, fault.help)?;
        }
        Ok(())
    }
}

impl std::error::Error for InputError {}

/// A user's text on one line, with no control character left to act on a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// A user's name for a message: printable, of bounded length and in backticks.
pub fn quoted(name: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = name.chars().take(LONGEST).collect();
    format!("`{}{}`", printable(&shown), if shown.len() < name.len() { "…" } else { "" })
}

/// Up to eight names for a message.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<String> = names.into_iter().take(MOST + 1).map(quoted).collect();
    if shown.len() > MOST {
        shown[MOST] = "…".into();
    }
    shown.join(", ")
}

/// Help for an unknown name: the nearest known one, or else the choice.
pub fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let fold = |text: &str| text.chars().take(80).collect::<String>().to_lowercase();
    let mut known: Vec<&str> = known.into_iter().collect();
    known.dedup();
    let wanted = fold(name);
    let scored = known.iter().rev().map(|&other| (strsim::jaro_winkler(&wanted, &fold(other)), other));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, nearest)) if score >= 0.75 => format!("did you mean {}?", quoted(nearest)),
        Some(_) => format!("choose from {}", listed(known)),
        None => "define it first: there are none to choose from".into(),
    }
}
