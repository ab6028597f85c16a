//! Reports as single HTML files that work offline.
//!
//! This crate is internal to flowspin. It knows no engine.

mod alone;
mod calendars;
mod chain;
mod data;
mod drawing;
mod late;
mod lock;
mod lock_picture;
mod open_time;
mod page;
mod replan;
mod run;
mod schedule;
mod spells;
mod sweep;
#[cfg(test)]
mod tests;
mod usage;
mod waits;
mod wording;

pub use lock::lock_page;
pub use open_time::OpenTime;
pub use schedule::schedule_page;
pub use sweep::sweep_page;
