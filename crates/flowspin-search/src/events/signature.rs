//! A state in the form that is stored and compared.
//!
//! A state is dominated by an earlier one with the same queues and families if there no item is ready later, no
//! set-up begins later, the total or tardiness is no larger, and no move sleeps that is awake here. It can then make
//! the same moves at the same times, so calendars need no place here.
//!
//! Whatever the future depends on must be in the key or the values. No rule can switch that need off, since equal
//! states are always dropped: laps that take no time would never end otherwise. Likewise an earlier state always
//! replaces a later one once time costs no tardiness, or items without a due date could circle for ever.

use flowspin_model::plant::Place;
use flowspin_model::{Measure, Tick};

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
    kind: u32,
    ready: Tick,
    item: usize,
}

/// A view on the words that hold a state's values: its sum over finished items, a time for each row and each station
/// with set-ups, and a bit for each hop of each row.
#[derive(Clone, Copy)]
struct Values<'a> {
    words: &'a [u64],
    times: usize,
}

impl<'a> Values<'a> {
    fn sum(self) -> u64 {
        self.words[0]
    }

    fn ready(self) -> &'a [u64] {
        &self.words[1..][..self.times]
    }

    fn asleep(self) -> &'a [u64] {
        &self.words[1 + self.times..]
    }

    /// Whether this state can do all that `other` can, whose items move no earlier than `next_moves`.
    #[inline]
    fn dominates(self, other: Values, next_moves: &[u64]) -> bool {
        self.sum() <= other.sum()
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
    /// By row: the earliest time of its next move. Then by station with set-ups: when the next can begin.
    next_moves: Vec<u64>,
    only_equal_states: bool,
}

impl Signature {
    pub fn update(&mut self, state: &State, times: &EarliestTimes) {
        let tables = state.tables;
        let counts_tardiness = tables.objective.counts(Measure::Tardiness);
        let time_is_free =
            || counts_tardiness && times.unfinished.iter().all(|&item| tables.plant.items[item].weight == 0);
        self.only_equal_states = !tables.rules.dominance && !time_is_free();
        self.collect_rows(state);
        self.key.clear();
        self.key.extend(self.rows.iter().map(|row| row.spot.0));
        if !tables.kind_of.is_empty() {
            self.key.extend(self.rows.iter().map(|row| u64::from(row.kind)));
        }
        self.next_moves.clear();
        self.next_moves.extend(self.rows.iter().map(|row| times.next_move[row.item] as u64));
        self.values.clear();
        let total = if tables.objective.counts_total() { state.cost.total } else { 0 };
        self.values.push(if counts_tardiness { state.cost.tardiness } else { total } as u64);
        self.values.extend(self.rows.iter().map(|row| row.ready.max(state.clock) as u64));
        for &track in &tables.setup_stations {
            let station = state.setups[track];
            let start = state.setup_start(track) as u64;
            self.key.push(u64::from(station.family) << 1 | u64::from(station.is_held));
            self.values.push(start);
            self.next_moves.push(start);
        }
        self.append_sleep_bits(state);
    }

    fn collect_rows(&mut self, state: &State) {
        let kind = |item: usize| state.tables.kind_of.get(item).copied().unwrap_or(0);
        let row = |spot: SpotKey, item: usize| Row { spot, kind: kind(item), ready: state.items[item].ready, item };
        self.rows.clear();
        self.rows.extend(state.on_floor.iter().map(|&item| {
            let own = state.items[item as usize];
            row(SpotKey::on_track(own.track, own.place), item as usize)
        }));
        // Where any item may leave, their order means nothing.
        for rows in self.rows.chunk_by_mut(|a, b| a.spot.track() == b.spot.track()) {
            if rows.len() > 1 && !state.tables.plant.tracks[rows[0].spot.track()].fifo {
                rows.sort_unstable();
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
        Values { words, times: self.next_moves.len() }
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
