//! Reports as single HTML files that work offline.
//!
//! This crate is internal to flowspin. It knows no engine.

mod chain;
mod drawing;
mod page;
mod schedule;
mod sweep;
mod usage;

pub use schedule::schedule_page;
pub use sweep::sweep_page;
