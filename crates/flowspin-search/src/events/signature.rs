//! A state in the form that is stored and compared.
//!
//! A state is dominated by an earlier one with the same queues if there no item is ready later, the total is no
//! larger, and no move sleeps that is awake here.
//!
//! Whatever the future depends on must be in the key or the values. No rule can switch that need off, since equal
//! states are always dropped: laps that take no time would never end otherwise.

use flowspin_model::Tick;
use flowspin_model::plant::Place;

use super::earliest::EarliestTimes;
use super::state::State;

const WORD_BITS: usize = u64::BITS as usize;

/// Where an item stands, in one word of a key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SpotKey(u64);

impl SpotKey {
    fn on_track(track: u32, place: Place) -> SpotKey {
        SpotKey(u64::from(track) << Place::BITS | u64::from(place))
    }

    /// The first item of a launch queue, which tells the rest. These count down from the top, clear of all tracks.
    fn outside(item: usize) -> SpotKey {
        SpotKey(u64::MAX - item as u64)
    }

    fn track(self) -> usize {
        (self.0 >> Place::BITS) as usize
    }
}

/// An item on the floor, or the first of a launch queue.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    spot: SpotKey,
    ready: Tick,
    item: usize,
}

/// A view on the words that hold a state's values: its total, a time for each row, and a bit for each hop of each row.
#[derive(Clone, Copy)]
struct Values<'a> {
    words: &'a [u64],
    rows: usize,
}

impl<'a> Values<'a> {
    fn total(self) -> u64 {
        self.words[0]
    }

    fn ready(self) -> &'a [u64] {
        &self.words[1..][..self.rows]
    }

    fn asleep(self) -> &'a [u64] {
        &self.words[1 + self.rows..]
    }

    /// Whether this state can do all that `other` can, whose items move no earlier than `next_moves`.
    #[inline]
    fn dominates(self, other: Values, next_moves: &[u64]) -> bool {
        self.total() <= other.total()
            && self.ready().iter().zip(next_moves).all(|(ready, next_move)| ready <= next_move)
            && self.asleep().iter().zip(other.asleep()).all(|(own, other)| own & !other == 0)
    }
}

#[derive(Default)]
pub struct Signature {
    rows: Vec<Row>,
    /// Only states with the same key are compared.
    pub key: Vec<u64>,
    /// See [`Values`]. The same key gives the same length.
    pub values: Vec<u64>,
    /// By row: the earliest time of its next move.
    next_moves: Vec<u64>,
    only_equal_states: bool,
}

impl Signature {
    pub fn update(&mut self, state: &State, times: &EarliestTimes) {
        let tables = state.tables;
        self.only_equal_states = !tables.rules.dominance;
        self.collect_rows(state);
        self.key.clear();
        self.key.extend(self.rows.iter().map(|row| row.spot.0));
        if !tables.rules.anonymous_items {
            self.key.extend(self.rows.iter().map(|row| row.item as u64));
        }
        self.next_moves.clear();
        self.next_moves.extend(self.rows.iter().map(|row| times.next_move[row.item] as u64));
        self.values.clear();
        self.values.push(if tables.objective.counts_total() { state.cost.total as u64 } else { 0 });
        self.values.extend(self.rows.iter().map(|row| row.ready.max(state.clock) as u64));
        self.append_sleep_bits(state);
    }

    fn collect_rows(&mut self, state: &State) {
        let row = |spot: SpotKey, item: usize| Row { spot, ready: state.items[item].ready, item };
        self.rows.clear();
        self.rows.extend(state.on_floor.iter().map(|&item| {
            let own = state.items[item as usize];
            row(SpotKey::on_track(own.track, own.place), item as usize)
        }));
        // Where any item may leave, their order means nothing.
        for rows in self.rows.chunk_by_mut(|a, b| a.spot.track() == b.spot.track()) {
            if rows.len() == 1 || state.tables.plant.tracks[rows[0].spot.track()].fifo {
                continue;
            }
            if state.tables.rules.anonymous_items {
                rows.sort_unstable();
            } else {
                rows.sort_unstable_by_key(|row| row.item);
            }
        }
        self.rows.extend(state.queues().map(|queue| row(SpotKey::outside(queue[0]), queue[0])));
    }

    /// Equal keys have equal places, so the bits of each row fall at the same offset.
    fn append_sleep_bits(&mut self, state: &State) {
        let mut first_bit = self.values.len() * WORD_BITS;
        for &Row { item, .. } in &self.rows {
            let hops = state.tables.plant.routes.hop_ids(state.items[item].place).len();
            self.values.resize((first_bit + hops).div_ceil(WORD_BITS), 0);
            if state.asleep.any(item) {
                for index in (0..hops).filter(|&index| state.asleep.contains(item, index)) {
                    let bit = first_bit + index;
                    self.values[bit / WORD_BITS] |= 1 << (bit % WORD_BITS);
                }
            }
            first_bit += hops;
        }
    }

    #[inline]
    fn view<'a>(&self, words: &'a [u64]) -> Values<'a> {
        Values { words, rows: self.rows.len() }
    }

    /// `stored` are the values of a state with the same key.
    #[inline]
    pub fn is_dominated_by(&self, stored: &[u64]) -> bool {
        if self.only_equal_states {
            return stored == self.values;
        }
        self.view(stored).dominates(self.view(&self.values), &self.next_moves)
    }

    /// `stored` are the values of a state with the same key.
    #[inline]
    pub fn dominates(&self, stored: &[u64]) -> bool {
        let stored = self.view(stored);
        !self.only_equal_states && self.view(&self.values).dominates(stored, stored.ready())
    }
}
