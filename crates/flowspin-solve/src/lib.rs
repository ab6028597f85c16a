//! All that the front ends share: options, which engine runs when, and the one place that says "optimal".
//!
//! This crate is internal to flowspin: only what the `flowspin` crate re-exports is stable.
//! It knows no terminal and no cluster.

mod answer;
mod both_engines;
pub mod claims;
pub mod diff;
mod engines;
mod error;
pub mod examples;
mod job;
pub mod layout;
mod legality;
pub mod lock;
mod options;
pub mod outputs;
pub mod reading;
mod replan;
pub mod snapshot;
mod solve;
pub mod spin;
pub mod sweep;
pub mod trim;
pub mod verify;
pub mod wording;

pub use answer::Answer;
pub use both_engines::solve_with_both;
pub use engines::build_verifiers;
pub use error::Error;
pub use flowspin_spin::{Model, Search};
pub use job::Job;
pub use layout::{Layout, check};
pub use legality::Legality;
pub use options::{Engine, Options};
pub use solve::{solve, solve_with};
