//! All that the front ends share: options, which engine runs when, and the one place that says "optimal".
//!
//! This crate is internal to flowspin: only what the `flowspin` crate re-exports is stable.
//! It knows no terminal and no cluster.

mod error;
pub mod layout;
pub mod solve;
pub mod sweep;

pub use error::Error;
pub use flowspin_spin::{Model, Search};
pub use layout::{Layout, check};
pub use solve::{Engine, Options, solve, solve_with};
