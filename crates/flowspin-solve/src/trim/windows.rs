//! The room that all other items leave for one, between its first move and its finish.
//!
//! A **gap** is a position among the turns of a span: gap `n` lies just before turn `n`.

use std::ops::RangeInclusive;

use flowspin_model::plant::Setup;
use flowspin_model::{Plant, Turn};

use super::transit::{Transfer, Transit};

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

/// What the others do on a station with set-ups, from the start of a span on.
#[derive(Clone, Default)]
struct Changeovers {
    /// What the station is set up for, each from some gap on.
    setups: Vec<(usize, Setup)>,
    /// The turns that begin a step there, with their positions. The last may lie after the span.
    works: Vec<(usize, Turn)>,
}

/// The turns from one item's first move to its finish.
pub struct Span<'a> {
    pub item: usize,
    pub turns: &'a [Turn],
    /// The last gap for its first move.
    pub last_launch: usize,
    /// By track, in order of entry.
    pub windows: Vec<Vec<Window>>,
    /// The turns after it, as far as their set-ups could depend on the item.
    pub aftermath: &'a [Turn],
    /// By track.
    changeovers: Vec<Changeovers>,
}

impl<'a> Span<'a> {
    /// The span of the item that makes its first move in the first of `turns`. `before` is the floor ahead of that.
    pub fn of_first_item(plant: &Plant, turns: &'a [Turn], before: &Transit) -> Span<'a> {
        let item = turns[0].item;
        let last = turns.iter().position(|turn| turn.item == item && turn.hop.is_none()).expect("every item finishes");
        let mut traffic = vec![Traffic::default(); plant.tracks.len()];
        // The others see the floor without the item. If it stands there at the start, its first move keeps its moment.
        let mut before = before.clone();
        let stands_on = before.apply(plant, &Turn { hop: None, ..turns[0] }).from;
        let mut last_launch = if stands_on.is_some() { 0 } else { last };
        let mut transit = before.clone();
        let mut changeovers = vec![Changeovers::default(); plant.tracks.len()];
        let mut with_setups: Vec<usize> =
            (0..plant.tracks.len()).filter(|&track| plant.setups[track].is_some()).collect();
        with_setups.iter().for_each(|&track| changeovers[track].setups.push((0, before.stations[track])));
        let work_in = |turn: &Turn| turn.hop.map(|hop| plant.routes.hop(hop)).filter(|hop| hop.family().is_some());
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
            if let Some(from) = from.filter(|&from| plant.setups[from].is_some()) {
                changeovers[from].setups.push((index + 1, transit.stations[from]));
            }
            if let Some(hop) = work_in(turn) {
                changeovers[hop.track()].works.push((index, *turn));
            }
        }
        let mut end = last + 1;
        while let Some(turn) = turns.get(end).filter(|_| !with_setups.is_empty()) {
            if let Some(at) = work_in(turn).and_then(|hop| with_setups.iter().position(|&track| track == hop.track())) {
                changeovers[with_setups.swap_remove(at)].works.push((end, *turn));
            }
            end += 1;
        }
        let of_track = |track: usize| traffic[track].windows(&plant.tracks[track], before.loads[track], last);
        let windows = (0..traffic.len()).map(of_track).collect();
        Span {
            item: item as usize,
            turns: &turns[..=last],
            last_launch,
            windows,
            aftermath: &turns[last + 1..end],
            changeovers,
        }
    }

    /// What the others have left a track set up for, at a gap in which it is empty.
    pub fn setup_at(&self, track: usize, gap: usize) -> Setup {
        let setups = &self.changeovers[track].setups;
        setups[..setups.partition_point(|&(from, _)| from <= gap)].last().map_or(Setup::FRESH, |&(_, setup)| setup)
    }

    /// The first turn from a gap on in which another item needs a track to be set up.
    pub fn next_work(&self, track: usize, gap: usize) -> Option<Turn> {
        let works = &self.changeovers[track].works;
        works.get(works.partition_point(|&(index, _)| index < gap)).map(|&(_, turn)| turn)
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
