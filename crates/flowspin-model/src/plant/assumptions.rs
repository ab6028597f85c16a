//! What a bound, a shortcut or an improver may take for granted. `Plant::grants` tells whether it may.
//!
//! Each of them lists its assumptions beside its code, and is switched off on a plant that breaks one.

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
