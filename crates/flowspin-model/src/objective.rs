//! What a search minimises.

use crate::words;

words! {
    /// What a search minimises.
    #[derive(Default)]
    Objective {
        /// The last finish time.
        #[default]
        Makespan = "makespan",
        /// The sum of finish times.
        Total = "total",
        /// The makespan, and among equals the total.
        MakespanThenTotal = "makespan-then-total",
    }
}

impl Objective {
    pub fn counts_total(self) -> bool {
        self != Objective::Makespan
    }
}
