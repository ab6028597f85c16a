//! The words of a line, and the numbers that they spell.

use std::borrow::Cow;
use std::ops::Range;

use flowspin_model::fault::quoted;
use flowspin_model::time::TimeError;
use flowspin_model::{Fault, Time, limits};

#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    offset: usize,
}

/// A line of numbers. It is never empty.
pub type Row<'a> = Vec<Word<'a>>;

/// The ASCII character for a full-width one, as East Asian keyboards type them.
fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from(b'!' + (c as u32 - '！' as u32) as u8),
        '−' => '-',
        _ => c,
    }
}

impl Word<'_> {
    fn span(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }

    pub fn plain(&self) -> Cow<'_, str> {
        if self.text.is_ascii() { self.text.into() } else { self.text.chars().map(narrow).collect() }
    }

    pub fn fault(&self, message: impl Into<String>, help: impl Into<String>) -> Fault {
        Fault::new(message, help).spanning(self.span())
    }

    pub fn whole(&self, what: &str) -> Result<usize, Fault> {
        let number = self.plain().parse::<Time>().ok().and_then(Time::to_whole);
        let fault = || self.fault(format!("{what} {} is not a whole number", quoted(self.text)), "correct it");
        number.map(|number| usize::try_from(number).unwrap_or(usize::MAX)).ok_or_else(fault)
    }

    /// The time, to three decimals.
    pub fn time(&self) -> Result<Time, Fault> {
        let text = self.plain();
        let time = match text.parse::<Time>() {
            Err(TimeError::TooPrecise) => Time::rounded(&text).map(|(time, _)| time),
            other => other,
        };
        match time {
            Ok(time) if time <= Time::whole(limits::TIME) => Ok(time),
            Ok(_) => {
                Err(self.fault(format!("this time is above the limit of {}", limits::TIME), "use a larger time unit"))
            }
            Err(error) => Err(self.fault(format!("the time {} {error}", quoted(self.text)), error.help())),
        }
    }

    pub fn is_rounded(&self) -> bool {
        self.plain().parse::<Time>() == Err(TimeError::TooPrecise)
    }

    pub fn looks_numeric(&self) -> bool {
        let text = self.plain();
        let is_part = |c: char| c.is_ascii_digit() || "+-.,".contains(c);
        text.contains(|c: char| c.is_ascii_digit()) && (text.chars().all(is_part) || Time::rounded(&text).is_ok())
    }
}

/// The words of a `line`, which is a part of `text`.
pub fn words<'a>(text: &'a str, line: &'a str) -> Row<'a> {
    // Between digits, on a line that has other separators too, a comma may be a decimal one. It then stays in its word.
    let has = |marks: &str| line.trim().contains(|c| marks.contains(narrow(c)));
    let commas_separate = has("([") || !has(" \t;|\u{a0}\u{3000}");
    let separates =
        |c: char| c.is_whitespace() || ";:=|()[]\"".contains(narrow(c)) || (commas_separate && narrow(c) == ',');
    line.split(separates)
        .map(|word| word.trim_end_matches([',', '，']))
        .filter(|word| !word.is_empty())
        .map(|word| Word { text: word, offset: word.as_ptr() as usize - text.as_ptr() as usize })
        .collect()
}
