//! Arithmetic for work that several machines or carriers share.

use flowspin_model::plant::NEVER;
use flowspin_model::{Cost, Tick};

/// A sum of finishes that may belong to any items. It bounds the total, and no cost that depends on whose they are.
pub struct AnonymousTotal(Tick);

impl AnonymousTotal {
    /// Begins with the items that have finished.
    pub fn after(finished: Cost) -> AnonymousTotal {
        AnonymousTotal(finished.total)
    }

    #[inline]
    pub fn add(&mut self, finish: Tick) {
        self.0 = (self.0 + finish).min(NEVER);
    }

    pub fn sum(&self) -> Tick {
        self.0
    }
}

/// When `work` can end if k machines share it and lose the first k of the sorted `idle` times, for the best k.
pub fn shared_end(idle: impl Iterator<Item = Tick>, mut work: Tick) -> Tick {
    let mut end = NEVER;
    for (machines, idle) in (1..).zip(idle) {
        if idle >= end {
            break;
        }
        work = work.saturating_add(idle).min(NEVER);
        end = (work + machines - 1) / machines;
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_machine_helps_only_if_it_is_free_in_time() {
        assert_eq!(shared_end([0, 3].into_iter(), 10), 7);
        assert_eq!(shared_end([0, 12].into_iter(), 10), 10);
    }
}
