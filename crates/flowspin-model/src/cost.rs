//! What a plan costs, in ticks.

use crate::objective::Objective;
use crate::ticks::{NEVER, Tick};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub makespan: Tick,
    /// Stops at [`NEVER`], which `Plant::admits` rules out for an objective that counts it.
    pub total: Tick,
}

/// What an objective minimises: first one value, then the other.
pub type Key = (Tick, Tick);

impl Cost {
    /// Counts an item that finishes at `time`.
    #[inline]
    pub fn finish(&mut self, time: Tick) {
        self.makespan = self.makespan.max(time);
        self.total = (self.total + time).min(NEVER);
    }

    #[inline]
    pub fn key(self, objective: Objective) -> Key {
        match objective {
            Objective::Makespan => (self.makespan, 0),
            Objective::Total => (self.total, 0),
            Objective::MakespanThenTotal => (self.makespan, self.total),
        }
    }
}
