//! The room that all other items leave for one, between its launch and its finish.
//!
//! A **gap** is a position among the turns of a span: gap `n` lies just before turn `n`.

use std::ops::RangeInclusive;

use flowspin_model::{Plant, Turn};

/// Which track each item is on, and how many items each track holds.
#[derive(Clone)]
pub struct Transit {
    on: Vec<Option<usize>>,
    loads: Vec<usize>,
}

impl Transit {
    pub fn new(plant: &Plant) -> Transit {
        Transit { on: vec![None; plant.items.len()], loads: vec![0; plant.tracks.len()] }
    }

    /// For an item that has a move still to make.
    pub fn is_outside(&self, item: usize) -> bool {
        self.on[item].is_none()
    }

    pub fn apply(&mut self, plant: &Plant, turn: &Turn) -> Transfer {
        let to = turn.hop.map(|hop| plant.routes.hop(hop).track());
        let from = std::mem::replace(&mut self.on[turn.item as usize], to);
        if let Some(from) = from {
            self.loads[from] -= 1;
        }
        if let Some(to) = to {
            self.loads[to] += 1;
        }
        Transfer { from, to }
    }
}

/// The tracks that a turn leaves and enters.
pub struct Transfer {
    from: Option<usize>,
    to: Option<usize>,
}

/// A way to stay on a track that is in nobody's way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    /// The gaps at which the item may enter.
    pub entry: RangeInclusive<usize>,
    /// The gaps at which it may leave.
    pub exit: RangeInclusive<usize>,
}

/// What the others do on one track during a span.
#[derive(Clone, Default)]
struct Traffic {
    /// The turns in which one enters.
    entries: Vec<usize>,
    /// The turns in which one leaves.
    exits: Vec<usize>,
}

/// The turns from one item's launch to its finish.
pub struct Span<'a> {
    pub item: usize,
    pub turns: &'a [Turn],
    /// The last gap at which the item may launch.
    pub last_launch: usize,
    /// By track, in order of entry.
    pub windows: Vec<Vec<Window>>,
}

impl<'a> Span<'a> {
    /// The span of the item that launches in the first of `turns`. `before` is the floor ahead of that.
    pub fn of_first_item(plant: &Plant, turns: &'a [Turn], before: &Transit) -> Span<'a> {
        let item = turns[0].item;
        let last = turns.iter().position(|turn| turn.item == item && turn.hop.is_none()).expect("every item finishes");
        let mut traffic = vec![Traffic::default(); plant.tracks.len()];
        let mut transit = before.clone();
        let mut last_launch = last;
        for (index, turn) in turns[..last].iter().enumerate().filter(|(_, turn)| turn.item != item) {
            let Transfer { from, to } = transit.apply(plant, turn);
            match from {
                Some(from) => traffic[from].exits.push(index),
                None if plant.listed => last_launch = last_launch.min(index),
                None => {}
            }
            if let Some(to) = to {
                traffic[to].entries.push(index);
            }
        }
        let of_track = |track: usize| traffic[track].windows(&plant.tracks[track], before.loads[track], last);
        let windows = (0..traffic.len()).map(of_track).collect();
        Span { item: item as usize, turns: &turns[..=last], last_launch, windows }
    }
}

impl Traffic {
    /// `present` items are on the track when the span begins, and `last` is its last gap.
    fn windows(&self, track: &flowspin_model::plant::Track, present: usize, last: usize) -> Vec<Window> {
        // The first gap by which so many have left, or one past the end.
        let after_exits = |count: usize| match count {
            0 => 0,
            _ => self.exits.get(count - 1).map_or(last + 1, |turn| turn + 1),
        };
        // Between two entries of others there is one window at most. They are made from the last to the first.
        let mut windows: Vec<Window> = Vec::new();
        let mut leave_by = last;
        for entered in (0..=self.entries.len()).rev() {
            let begins = if entered == 0 { 0 } else { self.entries[entered - 1] + 1 };
            let ends = self.entries.get(entered).copied().unwrap_or(last);
            let ahead = present + entered;
            let has_room_from = after_exits((ahead + 1).saturating_sub(track.capacity)).max(begins);
            let exit =
                if track.fifo { after_exits(ahead)..=leave_by.min(after_exits(ahead + 1) - 1) } else { 0..=leave_by };
            match windows.last_mut() {
                _ if has_room_from > ends || exit.is_empty() => {}
                // Where order does not matter, another's entry that leaves room changes nothing.
                Some(later) if later.exit == exit => later.entry = has_room_from..=*later.entry.end(),
                _ => windows.push(Window { entry: has_room_from..=ends, exit }),
            }
            if has_room_from > begins {
                // The entry that begins this stretch fills the track, so an item that came earlier must be gone.
                leave_by = begins.saturating_sub(1);
            }
        }
        windows.reverse();
        windows
    }
}

#[cfg(test)]
mod tests {
    use flowspin_model::plant::Track;

    use super::*;

    /// One item is there and leaves in turn 2. Another enters in turn 4 and leaves in turn 7.
    fn windows(capacity: usize, fifo: bool) -> Vec<Window> {
        let track = Track { from: 0, to: 1, capacity, fifo, station: false, used: true };
        Traffic { entries: vec![4], exits: vec![2, 7] }.windows(&track, 1, 9)
    }

    #[test]
    fn a_single_place_is_free_between_the_others() {
        let expected = [Window { entry: 3..=4, exit: 0..=4 }, Window { entry: 8..=9, exit: 0..=9 }];
        assert_eq!(windows(1, false), expected);
    }

    #[test]
    fn in_a_queue_an_item_leaves_between_its_neighbours() {
        let expected = [Window { entry: 0..=4, exit: 3..=7 }, Window { entry: 5..=9, exit: 8..=9 }];
        assert_eq!(windows(2, true), expected);
    }

    #[test]
    fn a_rack_with_a_spare_place_is_always_free() {
        assert_eq!(windows(2, false), [Window { entry: 0..=9, exit: 0..=9 }]);
    }
}
