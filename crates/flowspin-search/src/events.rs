//! The event model that the exact search and the beam both walk. `docs/promela.md` says why it loses no optimum.
//!
//! One item decides at a time: it makes the move on offer, or puts that move to sleep.

mod bounds;
mod floor;
mod memory;
mod offers;
mod outlook;
mod tables;

use flowspin_model::Key;

use bounds::Bounds;
pub use floor::{Floor, OUTSIDE};
pub use memory::Memory;
use memory::Sketch;
pub use offers::Next;
pub use outlook::Outlook;
pub use tables::Tables;

/// No key is as bad as this.
pub const NO_LIMIT: Key = (i64::MAX, 0);

/// Judges states, in scratch space of its own.
pub struct Judge {
    /// Of the state that was judged last.
    pub outlook: Outlook,
    bounds: Bounds,
    sketch: Sketch,
}

impl Judge {
    pub fn new(tables: &Tables) -> Judge {
        Judge { outlook: Outlook::new(tables), bounds: Bounds::default(), sketch: Sketch::default() }
    }

    /// A lower bound on every schedule that goes on from a state, or any bound that reaches `limit`.
    pub fn bound(&mut self, floor: &Floor, limit: Key) -> Key {
        if self.outlook.estimate(floor) { self.bounds.key(floor, &self.outlook, limit) } else { NO_LIMIT }
    }

    /// Needs the state's outlook. Tested more than once between two moves, a state would cut its own waiting child.
    pub fn is_dominated(&mut self, floor: &Floor, memory: &Memory) -> bool {
        floor.has_moved && memory.is_dominated(self.sketch.of(floor, &self.outlook))
    }
}
