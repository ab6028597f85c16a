//! The native engine. It knows nothing of Spin, and shares no search code with it.
//!
//! This crate is internal to flowspin.

mod agents;
mod drain;
mod events;
mod exact;
mod improve;
mod learning;
mod native;
mod portfolio;
mod proofs;
mod relaxed;
mod rules;
#[cfg(test)]
mod samples;

pub use agents::simulate_agents;
pub use drain::{Drain, Drainer, Lift, fewest_to_lift};
pub use improve::{Annealing, Blocking, Line, Method, Shop, Workshop};
pub use native::{Settings, lower_bound, solve};
pub use relaxed::{Aim, Learner, Relaxed, is_the_floor};
pub use rules::Rules;
