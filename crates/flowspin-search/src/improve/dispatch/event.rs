//! An entry of the dispatcher's event list.

use std::cmp::Ordering;

use flowspin_model::Tick;

/// An item tries to move. In a `BinaryHeap` the earliest event comes first, and of those the earliest launch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Event {
    pub time: Tick,
    /// The item's position in the launch order.
    pub rank: usize,
}

impl Event {
    /// Both fields as one number, which compares without a branch. The heap is the dispatcher's hottest code.
    fn key(self) -> u128 {
        (self.time as u128) << 64 | self.rank as u128
    }
}

impl Ord for Event {
    fn cmp(&self, other: &Event) -> Ordering {
        other.key().cmp(&self.key())
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Event) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
