//! Walks through rows of numbers, a record at a time.

use flowspin_model::fault::quoted;
use flowspin_model::{Fault, Time, limits};

use super::format::{Format, Rows};
use super::shop::{Choice, Sizes};
use super::word::{Row, Word};

/// How records lie on lines.
#[derive(Clone, Copy, PartialEq)]
pub enum Lines {
    /// One to a line.
    Plain,
    /// A record may go on over several lines.
    Wrapped,
    /// One to a line, after its number.
    Numbered,
}

pub struct Reader<'r, 'a> {
    rows: &'r [Row<'a>],
    next: usize,
    pub lines: Lines,
    pub format: Option<Format>,
    /// What the user or the file's labels say that a row of a matrix is.
    pub told: Option<Rows>,
    /// The instance's first line, or its two sizes.
    pub header: Row<'a>,
    pub saw_machine_zero: bool,
    /// Whether the machine numbered like the machine count was seen.
    saw_machine_count: bool,
    /// The number before the last record, where lines are numbered.
    last_number: usize,
    /// The first time that had more than three decimals.
    rounded: Option<Word<'a>>,
    /// How many records had the right length. The spelling that gets furthest explains a failure.
    pub fitting: usize,
}

impl<'r, 'a> Reader<'r, 'a> {
    pub fn new(rows: &'r [Row<'a>], lines: Lines, format: Option<Format>, told: Option<Rows>) -> Self {
        Reader {
            rows,
            next: 0,
            lines,
            format,
            told,
            header: rows[0].clone(),
            saw_machine_zero: false,
            saw_machine_count: false,
            last_number: 0,
            rounded: None,
            fitting: 0,
        }
    }

    /// The rows that are not read yet.
    pub fn rest(&self) -> &'r [Row<'a>] {
        &self.rows[self.next..]
    }

    /// Begins an instance: reads its header, of which there must be a row left.
    pub fn sizes(&mut self) -> Result<Sizes, Fault> {
        let height =
            if matches!(self.rest(), [jobs, machines, ..] if jobs.len() == 1 && machines.len() <= 2) { 2 } else { 1 };
        self.header = self.rest()[..height].concat();
        self.next += height;
        self.saw_machine_zero = false;
        self.saw_machine_count = false;
        // Taillard's job shops have the longest header: two sizes, two seeds and two bounds.
        if !(2..=6).contains(&self.header.len()) {
            let help = "an instance starts with its numbers of jobs and machines";
            return Err(self.header[0].fault("this line is no header", help));
        }
        Ok(Sizes {
            jobs: self.header[0].whole("the number of jobs")?,
            machines: self.header[1].whole("the number of machines")?,
        })
    }

    pub fn within_limits(&self, sizes: Sizes) -> Result<(), Fault> {
        let header = self.header[0];
        for (count, what, limit) in [(sizes.jobs, "jobs", limits::ITEMS), (sizes.machines, "machines", limits::STEPS)] {
            if count == 0 {
                return Err(header.fault(format!("the header announces no {what}"), "correct the header"));
            } else if count > limit {
                return Err(
                    header.fault(format!("{count} {what} are more than the limit of {limit}"), "check the header")
                );
            }
        }
        Ok(())
    }

    /// The next of `count` records. `length` tells, from the words so far, how many it must have at least.
    pub fn record(
        &mut self,
        index: usize,
        count: usize,
        what: &str,
        length: impl Fn(&[Word]) -> usize,
    ) -> Result<Row<'a>, Fault> {
        let Some(mut words) = self.rows.get(self.next).cloned() else {
            let message = format!("{count} {what}s are announced and {index} given");
            return Err(self.header[0].fault(message, "the file may be cut off; otherwise correct the header"));
        };
        self.next += 1;
        if self.lines == Lines::Numbered {
            let first = words.remove(0);
            let number = first.whole("the line's number")?;
            let follows = if index == 0 { number <= 1 } else { number == self.last_number + 1 };
            if !follows || words.is_empty() {
                return Err(first.fault("this line is not numbered in turn", "number the lines from 0 or 1"));
            }
            self.last_number = number;
        }
        while self.lines == Lines::Wrapped && self.next < self.rows.len() && words.len() < length(&words) {
            words.extend(&self.rows[self.next]);
            self.next += 1;
        }
        let found = words.len();
        let wanted = length(&words);
        if found != wanted {
            let message = format!("{what} {} has {found} numbers where {wanted} are expected", index + 1);
            return Err(
                words[wanted.min(found - 1)].fault(message, "complete the line, correct the header, or give --format")
            );
        }
        self.fitting += 1;
        Ok(words)
    }

    pub fn records(&mut self, count: usize, what: &str, length: usize) -> Result<Vec<Row<'a>>, Fault> {
        (0..count).map(|index| self.record(index, count, what, |_| length)).collect()
    }

    /// `count` records of `length` times each.
    pub fn times(&mut self, count: usize, what: &str, length: usize) -> Result<Vec<Vec<Time>>, Fault> {
        let rows = self.records(count, what, length)?;
        rows.iter().map(|row| row.iter().map(|&word| self.time(word)).collect()).collect()
    }

    pub fn time(&mut self, word: Word<'a>) -> Result<Time, Fault> {
        let time = word.time()?;
        if self.rounded.is_none() && word.is_rounded() {
            self.rounded = Some(word);
        }
        Ok(time)
    }

    /// The note for an instance in which a time was rounded.
    pub fn take_rounding_note(&mut self) -> Option<String> {
        self.rounded.take().map(|word| format!("times such as {} are rounded to three decimals", quoted(word.text)))
    }

    pub fn machine(&mut self, word: Word, machines: usize) -> Result<usize, Fault> {
        let number = word.whole("the machine")?;
        self.saw_machine_zero |= number == 0;
        self.saw_machine_count |= number == machines;
        let help = format!("number them from 0 to {} or from 1 to {machines}", machines - 1);
        if number > machines {
            Err(word.fault(format!("there is no machine {number} in a shop of {machines}"), help))
        } else if self.saw_machine_zero && self.saw_machine_count {
            Err(word.fault(format!("machines 0 and {machines} both occur in a shop of {machines}"), help))
        } else {
            Ok(number)
        }
    }

    pub fn choice(&mut self, machine: Word, time: Word<'a>, machines: usize) -> Result<Choice, Fault> {
        Ok(Choice { machine: self.machine(machine, machines)?, time: self.time(time)? })
    }
}
