//! Separates a benchmark file's numbers from its prose.

use std::ops::Range;

use flowspin_model::fault::quoted;
use flowspin_model::{Fault, Time, limits};

#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    offset: usize,
}

/// A line of numbers. It is never empty.
pub type Row<'a> = Vec<Word<'a>>;

/// Rows with no prose between them: one instance, or several.
#[derive(Default)]
pub struct Block<'a> {
    pub name: Option<String>,
    pub rows: Vec<Row<'a>>,
}

impl Word<'_> {
    pub fn span(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }

    pub fn fault(&self, message: impl Into<String>, help: impl Into<String>) -> Fault {
        Fault::new(message, help).spanning(self.span())
    }

    pub fn whole(&self, what: &str) -> Result<usize, Fault> {
        let number = self.text.parse::<Time>().ok().and_then(Time::to_whole);
        let fault = || self.fault(format!("{what} {} is not a whole number", quoted(self.text)), "correct it");
        number.map(|number| usize::try_from(number).unwrap_or(usize::MAX)).ok_or_else(fault)
    }

    pub fn time(&self) -> Result<Time, Fault> {
        match self.text.parse::<Time>() {
            Ok(time) if time <= Time::whole(limits::TIME) => Ok(time),
            Ok(_) => {
                Err(self.fault(format!("this time is above the limit of {}", limits::TIME), "use a larger time unit"))
            }
            Err(error) => Err(self.fault(format!("the time {} {error}", quoted(self.text)), error.help())),
        }
    }

    fn looks_numeric(&self) -> bool {
        self.text.contains(|c: char| c.is_ascii_digit())
            && self.text.chars().all(|c| c.is_ascii_digit() || "+-.,".contains(c))
    }
}

fn words<'a>(text: &'a str, line: &'a str) -> Row<'a> {
    line.split_whitespace()
        .map(|word| Word { text: word, offset: word.as_ptr() as usize - text.as_ptr() as usize })
        .collect()
}

/// The name in a line such as `instance ft06`, which may be a comment.
fn instance_name(line: &str) -> Option<&str> {
    match line.trim_start().trim_start_matches('#').split_whitespace().collect::<Vec<_>>()[..] {
        [keyword, name] if keyword.trim_end_matches(':').eq_ignore_ascii_case("instance") => Some(name),
        _ => None,
    }
}

/// The headings that Taillard puts inside an instance.
fn is_heading(line: &str) -> bool {
    let line = line.trim().trim_end_matches([':', ' ', '\t']).to_lowercase();
    ["processing times", "times", "machines"].contains(&line.split_whitespace().collect::<Vec<_>>().join(" ").as_str())
}

pub fn blocks(text: &str) -> Vec<Block<'_>> {
    let mut blocks = vec![Block::default()];
    for line in text.lines() {
        let row = words(text, line.split('#').next().unwrap_or_default());
        // A row with a typing error stays a row, so that the error is reported and not skipped as prose.
        let numbers = row.iter().filter(|word| word.looks_numeric()).count();
        let block = blocks.last_mut().expect("there is always a block");
        if let Some(name) = instance_name(line) {
            blocks.push(Block { name: Some(name.into()), rows: Vec::new() });
        } else if 3 * numbers > 2 * row.len() {
            block.rows.push(row);
        } else if !row.is_empty() && !is_heading(line) && !block.rows.is_empty() {
            // A lone line of numbers before a named instance's header was part of its description.
            let name = block.name.take_if(|_| block.rows.len() == 1);
            block.rows.truncate(if name.is_some() { 0 } else { usize::MAX });
            blocks.push(Block { name, rows: Vec::new() });
        }
    }
    blocks.retain(|block| !block.rows.is_empty());
    // Prose may hold a line of numbers, such as a year or a page range. A lone header is an instance that is cut off.
    let could_be_header = |row: &Row| row.len() > 1 && row.iter().all(|word| word.whole("").is_ok());
    if blocks.len() > 1 {
        blocks.retain(|block| block.rows.len() > 1 || block.name.is_some() || could_be_header(&block.rows[0]));
    }
    if let Some(first_named) = blocks.iter().position(|block| block.name.is_some()) {
        let preamble = blocks[..first_named].iter().take_while(|block| block.rows.len() == 1).count();
        blocks.drain(..preamble);
    }
    blocks
}
