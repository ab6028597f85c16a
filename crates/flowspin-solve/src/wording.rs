//! Results in words and tables, for people.

pub mod jam;
pub mod running;
pub mod summary;
pub mod table;
