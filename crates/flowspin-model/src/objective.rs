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
        /// The sum of how late each item finishes, times its weight.
        Tardiness = "tardiness",
        /// The tardiness, and among equals the makespan.
        TardinessThenMakespan = "tardiness-then-makespan",
    }
}

words! {
    /// One of the costs of a schedule.
    Measure {
        Makespan = "makespan",
        Total = "total",
        Tardiness = "tardiness",
    }
}

impl Objective {
    /// What it minimises first. A schedule's `lower_bound` bounds this.
    #[doc(hidden)]
    #[inline]
    pub fn first(self) -> Measure {
        match self {
            Objective::Makespan | Objective::MakespanThenTotal => Measure::Makespan,
            Objective::Total => Measure::Total,
            Objective::Tardiness | Objective::TardinessThenMakespan => Measure::Tardiness,
        }
    }

    /// What breaks its ties.
    #[doc(hidden)]
    #[inline]
    pub fn second(self) -> Option<Measure> {
        match self {
            Objective::MakespanThenTotal => Some(Measure::Total),
            Objective::TardinessThenMakespan => Some(Measure::Makespan),
            Objective::Makespan | Objective::Total | Objective::Tardiness => None,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn counts(self, measure: Measure) -> bool {
        self.first() == measure || self.second() == Some(measure)
    }

    pub fn counts_total(self) -> bool {
        self.counts(Measure::Total)
    }

    /// A pair that sorts from best to worst, given each measure.
    #[doc(hidden)]
    #[inline]
    pub fn rank<T: Default>(self, value_of: impl Fn(Measure) -> T) -> (T, T) {
        (value_of(self.first()), self.second().map(&value_of).unwrap_or_default())
    }
}
