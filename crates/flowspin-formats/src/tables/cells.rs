//! Cells as numbers, durations, dates and weekdays. A fault is worded as the rest of a sentence about the cell.

pub mod date;
pub mod duration;
pub mod number;
pub mod weekdays;
