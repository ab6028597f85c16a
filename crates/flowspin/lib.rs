//! Finds the fastest way to run a batch through a floor of queues and stations, and proves it.

#[doc(hidden)]
pub mod cli;
mod error;
mod layout;
mod solve;

pub use error::Error;
pub use flowspin_model::schedule::{BoundRise, Improvement, ItemTimes, Move, Stats, Violation};
pub use flowspin_model::time::TimeError;
pub use flowspin_model::{Fault, InputError, Objective, Progress, Schedule, Status, StoppedBy, Time};
pub use layout::{Layout, check};
pub use solve::{Engine, Options, solve, solve_with};
