//! Separates a benchmark file's numbers from its prose.

use super::format::Rows;
use super::labels;
use super::word::{Row, Word, words};

/// Rows with no prose between them: one instance, or several.
#[derive(Clone, Default)]
pub struct Block<'a> {
    pub name: Option<String>,
    pub rows: Vec<Row<'a>>,
    /// What labels such as `J1` say that a row is.
    pub labelled: Option<Rows>,
    /// The sizes, where lines such as `jobs: 4` give them.
    jobs: Option<Word<'a>>,
    machines: Option<Word<'a>>,
}

impl<'a> Block<'a> {
    /// The header that labelled sizes stand for.
    pub fn sizes(&self) -> Option<Row<'a>> {
        Some(vec![self.jobs?, self.machines?])
    }

    /// Both blocks as one, if this one is no more than a header.
    pub fn as_header_of(&self, next: &Block<'a>) -> Option<Block<'a>> {
        let is_header = match &self.rows[..] {
            [_] => true,
            [jobs, machines] => jobs.len() == 1 && machines.len() == 1,
            _ => false,
        };
        (is_header && next.name.is_none())
            .then(|| Block { rows: [&self.rows[..], &next.rows[..]].concat(), ..next.clone() })
    }

    fn set_size(&mut self, of: Rows, size: Word<'a>) {
        match of {
            Rows::Jobs => self.jobs = Some(size),
            Rows::Machines => self.machines = Some(size),
        }
    }
}

pub fn blocks(text: &str) -> Vec<Block<'_>> {
    let mut blocks = vec![Block::default()];
    // The size that the line before named, and left to this one to give.
    let mut announced: Option<Rows> = None;
    let mut after_heading = false;
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let mut row = words(text, line.split('#').next().unwrap_or_default());
        let is_heading = labels::is_heading(&row) || (after_heading && labels::is_rule(line));
        after_heading = is_heading;
        let label = labels::take_row_label(&mut row);
        // A row with a typing error stays a row, so that the error is reported and not skipped as prose.
        let numbers = row.iter().filter(|word| word.looks_numeric()).count();
        let block = blocks.last_mut().expect("there is always a block");
        if let Some(name) = labels::instance_name(line) {
            blocks.push(Block { name: Some(name.into()), ..Block::default() });
        } else if 3 * numbers > 2 * row.len() {
            match announced.take() {
                Some(of) if row.len() == 1 => block.set_size(of, row[0]),
                _ => block.rows.push(row),
            }
            block.labelled = block.labelled.or(label);
            continue;
        } else if !row.is_empty() && !is_heading && !block.rows.is_empty() {
            // A lone line of numbers before a named instance's header was part of its description.
            let name = block.name.take_if(|_| block.rows.len() == 1);
            block.rows.truncate(if name.is_some() { 0 } else { usize::MAX });
            blocks.push(Block { name, ..Block::default() });
        }
        announced = None;
        if let Some(block) = blocks.last_mut().filter(|block| block.rows.is_empty())
            && let Some(size) = labels::size(&words(text, line))
        {
            match size.value {
                Some(value) => block.set_size(size.of, value),
                None => announced = Some(size.of).filter(|_| !line.contains('#')),
            }
        }
    }
    blocks.retain(|block| !block.rows.is_empty());
    // Prose may hold a line of numbers, such as a year or a page range. A lone header is an instance that is cut off.
    let could_be_header = |row: &Row| row.len() > 1 && row.iter().all(|word| word.whole("").is_ok());
    if blocks.len() > 1 {
        blocks.retain(|block| {
            block.rows.len() > 1 || block.name.is_some() || block.sizes().is_some() || could_be_header(&block.rows[0])
        });
    }
    if let Some(first_named) = blocks.iter().position(|block| block.name.is_some()) {
        let preamble = blocks[..first_named].iter().take_while(|block| block.rows.len() == 1).count();
        blocks.drain(..preamble);
    }
    blocks
}
