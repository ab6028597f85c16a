//! The states seen so far, for dominance. Whole states are compared, never hashes alone.

use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use super::signature::Signature;

/// Each shard has its own lock, so that threads seldom wait for each other.
const SHARDS: usize = 16;
/// The bits of a hash from here up choose the shard. The low ones choose the bucket within it.
const SHARD_SHIFT: u32 = 40;
/// A word takes 8 bytes, and its share of the buckets up to 2 more.
const BYTES_PER_WORD: usize = 10;
/// Small, since most beams and probes store few states. A power of two.
const FIRST_BUCKETS: usize = 64;

/// Where a record begins in [`Shard::words`].
type Link = u32;
/// Ends a chain. Word 0 is left unused for it.
const END: Link = 0;

/// The start of a key's record, which the key itself follows.
#[derive(Clone, Copy)]
struct KeyHeader {
    next_key: Link,
    first_state: Link,
    hash: u32,
    length: u32,
}

const KEY_HEADER_WORDS: usize = 2;
/// A state's record is a link to the next state of its key, and then its values.
const STATE_HEADER_WORDS: usize = 1;

impl KeyHeader {
    #[inline]
    fn read(words: &[u64]) -> KeyHeader {
        KeyHeader {
            next_key: (words[0] >> u32::BITS) as u32,
            first_state: words[0] as u32,
            hash: (words[1] >> u32::BITS) as u32,
            length: words[1] as u32,
        }
    }

    #[inline]
    fn packed(self) -> [u64; KEY_HEADER_WORDS] {
        let pack = |high: u32, low: u32| u64::from(high) << u32::BITS | u64::from(low);
        [pack(self.next_key, self.first_state), pack(self.hash, self.length)]
    }
}

/// A hash table of keys, each with a chain of states.
/// All records lie in one block of words, so that the size is known and freeing is instant.
#[derive(Default)]
struct Shard {
    buckets: Vec<Link>,
    words: Vec<u64>,
    keys: usize,
}

pub struct Visited {
    shards: Vec<Mutex<Shard>>,
    words_per_shard: usize,
}

impl Visited {
    pub fn new(bytes: usize) -> Visited {
        let words_per_shard = (bytes / BYTES_PER_WORD / SHARDS).min(Link::MAX as usize / 2);
        Visited { shards: (0..SHARDS).map(|_| Mutex::default()).collect(), words_per_shard }
    }

    /// Whether a stored state dominates this one. If none does, it is stored.
    pub(super) fn dominate_or_insert(&self, signature: &Signature) -> bool {
        let hash = rustc_hash::FxBuildHasher.hash_one(&signature.key);
        let shard = &self.shards[(hash >> SHARD_SHIFT) as usize % SHARDS];
        let mut shard = shard.lock().unwrap_or_else(PoisonError::into_inner);
        let needed = KEY_HEADER_WORDS + signature.key.len() + STATE_HEADER_WORDS + signature.values.len();
        if shard.words.is_empty() || shard.words.len() + needed > self.words_per_shard {
            // Forgetting costs only time. Recent states matter most, so a full shard starts afresh.
            shard.reset();
        }
        let key = shard.find_or_add_key(&signature.key, hash as u32);
        shard.dominate_or_insert(key, signature)
    }
}

impl Shard {
    fn reset(&mut self) {
        self.words.clear();
        self.words.push(END.into());
        self.buckets.clear();
        self.buckets.resize(FIRST_BUCKETS, END);
        self.keys = 0;
    }

    #[inline]
    fn header(&self, key: Link) -> KeyHeader {
        KeyHeader::read(&self.words[key as usize..][..KEY_HEADER_WORDS])
    }

    #[inline]
    fn set_header(&mut self, key: Link, header: KeyHeader) {
        self.words[key as usize..][..KEY_HEADER_WORDS].copy_from_slice(&header.packed());
    }

    #[inline]
    fn bucket_of(&self, hash: u32) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }

    fn find_or_add_key(&mut self, key: &[u64], hash: u32) -> Link {
        let length = key.len() as u32;
        let mut at = self.buckets[self.bucket_of(hash)];
        while at != END {
            let header = self.header(at);
            let stored = || &self.words[at as usize + KEY_HEADER_WORDS..][..key.len()];
            if header.hash == hash && header.length == length && stored() == key {
                return at;
            }
            at = header.next_key;
        }
        self.keys += 1;
        if self.keys > self.buckets.len() {
            self.double_buckets();
        }
        let added = self.words.len() as Link;
        self.words.extend(KeyHeader { next_key: END, first_state: END, hash, length }.packed());
        self.words.extend(key);
        self.put_in_bucket(added);
        added
    }

    fn double_buckets(&mut self) {
        let doubled = vec![END; 2 * self.buckets.len()];
        for mut key in std::mem::replace(&mut self.buckets, doubled) {
            while key != END {
                let next = self.header(key).next_key;
                self.put_in_bucket(key);
                key = next;
            }
        }
    }

    fn put_in_bucket(&mut self, key: Link) {
        let header = self.header(key);
        let bucket = self.bucket_of(header.hash);
        self.set_header(key, KeyHeader { next_key: self.buckets[bucket], ..header });
        self.buckets[bucket] = key;
    }

    fn set_first_state(&mut self, key: Link, first_state: Link) {
        self.set_header(key, KeyHeader { first_state, ..self.header(key) });
    }

    /// Looks among a key's states for one that dominates the new one, and drops those that the new one dominates.
    fn dominate_or_insert(&mut self, key: Link, signature: &Signature) -> bool {
        let record_words = STATE_HEADER_WORDS + signature.values.len();
        let mut previous = None;
        let mut dropped = None;
        let mut at = self.header(key).first_state;
        while at != END {
            let record = &self.words[at as usize..][..record_words];
            let next = record[0] as Link;
            let stored = &record[STATE_HEADER_WORDS..];
            if signature.is_dominated_by(stored) {
                return true;
            }
            if signature.dominates(stored) {
                match previous {
                    Some(previous) => self.words[previous] = next.into(),
                    None => self.set_first_state(key, next),
                }
                dropped = Some(at as usize);
            } else {
                previous = Some(at as usize);
            }
            at = next;
        }
        let slot = dropped.unwrap_or(self.words.len());
        self.words.resize(self.words.len().max(slot + record_words), 0);
        self.words[slot] = self.header(key).first_state.into();
        self.words[slot..][STATE_HEADER_WORDS..record_words].copy_from_slice(&signature.values);
        self.set_first_state(key, slot as Link);
        false
    }
}

#[cfg(test)]
mod tests {
    use flowspin_model::{Objective, Plant, Tick};

    use super::*;
    use crate::events::earliest::EarliestTimes;
    use crate::events::fixtures::{booth, move_at, saw_and_drill};
    use crate::events::state::State;
    use crate::events::tables::Tables;
    use crate::rules::Rules;

    /// Shows one table a state after another. In each, item 0 has just entered its first station at a time, and `change` is made.
    fn dominated(plant: &Plant, entries: &[Tick], change: impl Fn(usize, &mut State)) -> Vec<bool> {
        let objective = if plant.items[0].weight > 0 { Objective::Tardiness } else { Objective::Total };
        let tables = Tables::new(plant, objective, Rules { wake_times: false, ..Rules::ALL });
        let visited = Visited::new(1 << 20);
        let visit = |(number, &entry): (usize, &Tick)| {
            let mut state = State::new(&tables);
            move_at(&mut state, 0, entry);
            change(number, &mut state);
            let mut times = EarliestTimes::new(&tables);
            assert!(times.update(&state));
            let mut signature = Signature::default();
            signature.update(&state, &times);
            visited.dominate_or_insert(&signature)
        };
        entries.iter().enumerate().map(visit).collect()
    }

    #[test]
    fn an_earlier_state_dominates_a_later_one() {
        assert_eq!(dominated(&saw_and_drill(3), &[4, 5, 4, 2, 3], |_, _| {}), [false, true, true, false, true]);
    }

    #[test]
    fn it_needs_the_same_family_and_no_later_setup() {
        let plant = booth(r#""setup": 4"#, &["red", "blue"]);
        let change = |number: usize, state: &mut State| {
            state.clock = 10;
            assert!(state.make_move(0, None));
            state.setups[0].family = [0, 1, 0, 0, 0, 0][number];
            // By time 10, a set-up that began at 6 is as complete as one that began at 2.
            state.setups[0].since = [8, 8, 9, 7, 6, 2][number];
        };
        assert_eq!(dominated(&plant, &[4; 6], change), [false, false, true, false, false, true]);
    }

    #[test]
    fn more_tardiness_dominates_nothing() {
        let set_tardiness = |number: usize, state: &mut State| state.cost.tardiness = [9, 8, 9][number];
        assert_eq!(dominated(&booth(r#""capacity": 1"#, &["red"]), &[1, 2, 1], set_tardiness), [false, false, true]);
    }

    #[test]
    fn a_larger_total_dominates_nothing() {
        let set_total = |number: usize, state: &mut State| state.cost.total = [9, 8, 9][number];
        assert_eq!(dominated(&saw_and_drill(3), &[1, 2, 1], set_total), [false, false, true]);
    }

    #[test]
    fn a_sleeping_move_does_not_stand_for_one_that_is_awake() {
        let sleep = |number: usize, state: &mut State| {
            if number != 1 {
                state.asleep.insert(0, 0);
            }
        };
        assert_eq!(dominated(&saw_and_drill(3), &[1, 2, 1], sleep), [false, false, true]);
    }

    #[test]
    fn items_trade_names_only_if_they_are_alike() {
        // Items 0 and 1 stand on the drill and the saw, first in one order and then in the other.
        let place = |number: usize, state: &mut State| {
            move_at(state, 0, 3);
            move_at(state, 1, 3);
            if number == 1 {
                state.items.swap(0, 1);
                state.on_floor.reverse();
            }
        };
        assert_eq!(dominated(&saw_and_drill(3), &[0, 0], place), [false, true]);
        let mut layout = saw_and_drill(3).layout;
        layout.orders[0].count = 1;
        layout.orders.push(layout.orders[0].clone());
        layout.orders[0].due = Some(flowspin_model::Time::whole(9).into());
        assert_eq!(dominated(&Plant::new(layout).unwrap(), &[0, 0], place), [false, false]);
    }
}
