//! How much a workbook may hold. No size that a file claims is trusted: what is really read is counted.

use super::refusal::{Refusal, Result};

/// Cells further right are left out, so that a stray one cannot make its row huge. A year of days across the top fits.
pub const COLUMNS: u32 = 512;
/// Counting the gaps to the left of a filled cell, which take memory too. 200,000 rows of 25 columns fit.
pub const CELLS: usize = 5_000_000;
/// Shared texts, styles, merged cells and runs of hidden rows. A sound workbook has fewer of these than cells.
const ENTRIES: usize = CELLS;
/// Text in cells, where a shared text counts each time that it is used. This is 40 bytes for every cell.
const TEXT_MB: usize = 200;
/// What is unpacked and parsed. `.ods`, the wordiest format, takes about 300 MB for 200,000 rows of 8 cells.
const UNPACKED_MB: usize = 500;
/// One tag or text of XML, which is held whole. The longest cell that Excel allows takes under 0.3 MB.
pub const PIECE_MB: usize = 4;
/// The parser remembers each open XML element. Spreadsheets nest them about 10 deep.
pub const DEPTH: usize = 100;
/// Far more tabs than anyone can work with.
const SHEETS: usize = 2_000;

pub const MB: usize = 1_000_000;

/// What is left of one limit.
#[derive(Clone)]
pub struct Allowance {
    left: usize,
    limit: usize,
    unit: &'static str,
}

impl Allowance {
    fn of(limit: usize, unit: &'static str) -> Allowance {
        Allowance { left: limit, limit, unit }
    }

    fn of_megabytes(limit: usize, unit: &'static str) -> Allowance {
        Allowance { left: limit * MB, limit, unit }
    }

    pub fn unpacked() -> Allowance {
        Allowance::of_megabytes(UNPACKED_MB, "MB when unpacked")
    }

    pub fn spend(&mut self, amount: usize) -> Result<()> {
        let refusal = || Refusal::TooLarge(format!("{} {}", self.limit, self.unit));
        self.left = self.left.checked_sub(amount).ok_or_else(refusal)?;
        Ok(())
    }
}

/// The limits on what is kept, which all sheets of a workbook share.
pub struct Budget {
    pub cells: Allowance,
    pub entries: Allowance,
    pub text: Allowance,
    pub sheets: Allowance,
}

impl Budget {
    pub fn new() -> Budget {
        Budget {
            cells: Allowance::of(CELLS, "cells"),
            entries: Allowance::of(ENTRIES, "shared texts, styles and merged cells"),
            text: Allowance::of_megabytes(TEXT_MB, "MB of text"),
            sheets: Allowance::of(SHEETS, "sheets"),
        }
    }
}
