//! The three questions about time that every engine, improver and the agents ask.
//!
//! No answer falls as the time that it is given grows. So moving early never hurts by itself, which the exact
//! searches rely on. A hop's own `time` is only a lower bound on a stay, for tables and bounds.

use super::{Hop, NEVER, Plant, Tick};
use crate::Cost;

impl Plant {
    /// When may this hop begin? The first time from `wanted` on at which the item may take it, given room.
    #[inline]
    pub fn earliest_entry(&self, item: usize, _hop: &Hop, wanted: Tick) -> Tick {
        wanted.max(self.items[item].release)
    }

    /// When does this hop end? The time from which an item that entered at `entered` may leave.
    #[inline]
    pub fn ready(&self, _item: usize, hop: &Hop, entered: Tick) -> Tick {
        entered + hop.time
    }

    /// What does this finish cost? Adds an item that finishes at `time` to `cost`.
    #[inline]
    pub fn charge(&self, cost: &mut Cost, _item: usize, time: Tick) {
        cost.makespan = cost.makespan.max(time);
        cost.total = (cost.total + time).min(NEVER);
    }
}
