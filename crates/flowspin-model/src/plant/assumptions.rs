//! What a bound, a shortcut or an improver may take for granted, and whether a plant grants it.
//!
//! Each of them lists its assumptions beside its code, and is switched off on a plant that breaks one.

use super::Plant;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    /// Items may launch in any order.
    FreeLaunchOrder,
    /// Every item can have a carrier at once.
    SpareCarriers,
    /// What a track did before never delays an entry.
    NoSetups,
    /// A track takes items at any time, and time on it never stands still.
    AlwaysOpen,
    /// A hop's `time` is the open time that it takes, whichever item makes it.
    ExactHopTimes,
    /// Items at the same place of the route table can trade names at no cost.
    AlikeItems,
    /// No item is on the floor at the start.
    EmptyStart,
}

impl Assumption {
    pub const ALL: [Assumption; 7] = [
        Assumption::FreeLaunchOrder,
        Assumption::SpareCarriers,
        Assumption::NoSetups,
        Assumption::AlwaysOpen,
        Assumption::ExactHopTimes,
        Assumption::AlikeItems,
        Assumption::EmptyStart,
    ];
}

impl Plant {
    /// Whether all of `assumptions` hold here. Ask once, before a search, and not in its loops.
    pub fn grants(&self, assumptions: &[Assumption]) -> bool {
        assumptions.iter().all(|assumption| !self.withheld.contains(assumption) && self.holds(*assumption))
    }

    /// The same plant, which no longer grants an assumption. Tests use it to switch off all that relies on one.
    pub fn withholding(mut self, assumption: Assumption) -> Plant {
        self.withheld.push(assumption);
        self
    }

    fn holds(&self, assumption: Assumption) -> bool {
        match assumption {
            Assumption::FreeLaunchOrder => !self.listed,
            Assumption::SpareCarriers => !self.carriers_bind(),
            // No key of a layout breaks these.
            Assumption::NoSetups
            | Assumption::AlwaysOpen
            | Assumption::ExactHopTimes
            | Assumption::AlikeItems
            | Assumption::EmptyStart => true,
        }
    }
}
