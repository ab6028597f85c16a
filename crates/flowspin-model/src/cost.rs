//! What a plan costs, in ticks.

use crate::objective::{Measure, Objective};
use crate::ticks::Tick;

/// Sums stop at `NEVER`, which `Plant::admits` rules out for an objective that counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub makespan: Tick,
    pub total: Tick,
    pub tardiness: Tick,
}

/// What an objective minimises: first one value, then the other.
pub type Key = (Tick, Tick);

impl Cost {
    #[inline]
    pub fn of(self, measure: Measure) -> Tick {
        match measure {
            Measure::Makespan => self.makespan,
            Measure::Total => self.total,
            Measure::Tardiness => self.tardiness,
        }
    }

    #[inline]
    pub fn key(self, objective: Objective) -> Key {
        objective.rank(|measure| self.of(measure))
    }
}
