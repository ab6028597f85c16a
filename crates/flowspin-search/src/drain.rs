//! Emptying a running floor: a way to do it, or a proof that there is none and the items to lift off.

mod lift;
mod search;

pub use lift::{Lift, fewest_to_lift};
pub use search::{Drain, Drainer};
