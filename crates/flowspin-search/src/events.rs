//! The event model that the exact search and the beam both walk. `docs/promela.md` says why it loses no optimum.
//!
//! One item decides at a time: it makes the move on offer, or puts that move to sleep.
//!
//! - `state` says where each item is, `moves` changes that, and `offers` runs on to the next choice.
//! - `earliest` and `bounds` give lower bounds, and `signature` and `visited` find dominated states.
//! - `tables` holds what never changes, with the help of `chains`, `changeovers`, `classes` and `group_days`.
//! - `pruner` puts bounds and dominance together for a search.

mod bounds;
mod chains;
mod changeovers;
mod classes;
mod earliest;
#[cfg(test)]
pub mod fixtures;
mod group_days;
mod moves;
mod offers;
mod pruner;
mod rivals;
mod signature;
mod sleep;
mod state;
mod tables;
mod visited;
mod waves;

pub use bounds::NO_LIMIT;
pub use earliest::EarliestTimes;
pub use moves::Mark;
pub use offers::{Answer, Choice, Next};
pub use pruner::Pruner;
pub use state::State;
pub use tables::Tables;
pub use visited::Visited;
pub use waves::wave_bound;
