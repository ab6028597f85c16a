//! The rule `learning`: bounds from an easier problem, in which items hinder each other only in single stations.
//!
//! Tracks have room for all, carriers abound, and steps that an item can avoid take time but no station. Whatever this
//! problem rules out, the floor rules out. In a shop with a store the two are the same, and its solutions are schedules.

mod encoding;
mod jobs;
mod realise;
mod search;
mod setups;

pub use jobs::Relaxed;
pub use realise::is_the_floor;
pub use search::{Aim, Learner};
