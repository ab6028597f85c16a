//! The two reasons to drop a state: its lower bound, and dominance.

use flowspin_model::Key;

use super::bounds::{Bounds, NO_LIMIT};
use super::earliest::EarliestTimes;
use super::signature::Signature;
use super::state::State;
use super::tables::Tables;
use super::visited::Visited;

/// Holds scratch space, so each search needs its own.
pub struct Pruner {
    /// Of the state that was bounded last.
    pub times: EarliestTimes,
    bounds: Bounds,
    signature: Signature,
}

impl Pruner {
    pub fn new(tables: &Tables) -> Pruner {
        Pruner { times: EarliestTimes::new(tables), bounds: Bounds::default(), signature: Signature::default() }
    }

    /// A lower bound on every schedule that goes on from a state, or any bound that reaches `limit`.
    pub fn lower_bound(&mut self, state: &State, limit: Key) -> Key {
        if self.times.update(state) { self.bounds.key(state, &self.times, limit) } else { NO_LIMIT }
    }

    /// Needs `times` to be those of the state.
    pub fn is_dominated(&mut self, state: &State, visited: &Visited) -> bool {
        // Tested more than once between two moves, a state would cut its own waiting child.
        if !state.has_moved {
            return false;
        }
        self.signature.update(state, &self.times);
        visited.dominate_or_insert(&self.signature)
    }
}
