//! Methods that find good schedules and prove nothing.

mod anneal;
mod beam;
mod dispatch;
mod line;
mod score;
mod shop;
mod tuner;

use flowspin_model::Board;

pub use anneal::Annealing;
pub use line::Line;
pub use shop::Shop;
pub use tuner::Beams;

/// Work that a thread does in short slices, by turns with other work.
pub trait Method {
    /// Works for about a millisecond, posts what it finds, and returns the number of nodes that it visited.
    fn slice(&mut self, board: &Board) -> u64;
}
