//! What a thread needs of an improver or a proof.

use flowspin_model::Board;

/// Work that a thread does in short slices, by turns with other work.
pub trait Method {
    /// Works for about a millisecond, posts what it finds, and returns the number of nodes that it visited.
    fn slice(&mut self, board: &Board) -> u64;
}
