//! Layouts, schedules, the compiled plant and the checker.
//!
//! This crate is internal to flowspin: only what the `flowspin` crate re-exports is stable.
//! It starts no process and knows no engine.

pub mod board;
pub mod clock;
mod cost;
pub mod decimal;
pub mod fault;
mod file;
pub mod jam;
mod json;
pub mod layout;
pub mod limits;
mod no_schedule;
mod objective;
mod pieces;
pub mod plan;
pub mod plant;
pub mod schedule;
pub mod shift;
pub mod sweep;
mod ticks;
pub mod time;
pub mod timetable;
mod watch;
mod words;

pub use board::{Board, Progress};
pub use clock::{Clock, Moment};
pub use cost::{Cost, Key};
pub use fault::{Fault, InputError};
pub use file::write_atomically;
pub use json::to_lines;
pub use layout::Layout;
pub use no_schedule::NoSchedule;
pub use objective::{Measure, Objective};
pub use pieces::Pieces;
pub use plan::{Plan, Turn};
pub use plant::{Plant, Tick};
pub use schedule::{Schedule, Status, StoppedBy};
pub use time::Time;
