//! The states seen so far, for dominance.
//!
//! A state is dominated by an earlier one with the same queues, by place and not by item, if there no item is ready
//! later, the total is no larger, and no move sleeps that is awake here. Whole states are compared.

use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use flowspin_model::Tick;

use super::floor::Floor;
use super::outlook::Outlook;

const SHARDS: usize = 16;
const NONE: u32 = 0;

/// One state in the form that is stored: a row for each item on the floor and for the head of each launch queue.
#[derive(Default)]
pub struct Sketch {
    rows: Vec<(u64, Tick, usize)>,
    /// By row: the track and the place.
    queues: Vec<u64>,
    /// The total, then the ready time of each row, then words of sleep bits.
    values: Vec<u64>,
    /// As `values` up to the sleep bits, but with the earliest time of the next move for each row.
    latest: Vec<u64>,
    /// Only equal states count.
    strict: bool,
}

impl Sketch {
    pub fn of(&mut self, floor: &Floor, outlook: &Outlook) -> &Sketch {
        let tables = floor.tables;
        self.rows.clear();
        self.rows.extend(floor.afloat.iter().map(|&item| {
            let spot = floor.spots[item as usize];
            (u64::from(spot.on) << 32 | u64::from(spot.place), spot.ready, item as usize)
        }));
        for track in self.rows.chunk_by_mut(|a, b| a.0 >> 32 == b.0 >> 32) {
            if track.len() > 1 && !tables.plant.tracks[(track[0].0 >> 32) as usize].fifo {
                track.sort_unstable();
            }
        }
        self.rows.extend(floor.queues().map(|queue| (!(queue[0] as u64), floor.spots[queue[0]].ready, queue[0])));

        let total = if tables.objective.counts_total() { floor.cost.total as u64 } else { 0 };
        self.queues.clear();
        self.queues.extend(self.rows.iter().map(|row| row.0));
        self.latest.clear();
        self.latest.push(total);
        self.latest.extend(self.rows.iter().map(|row| outlook.earliest[row.2] as u64));
        self.values.clear();
        self.values.push(total);
        self.values.extend(self.rows.iter().map(|row| row.1.max(floor.clock) as u64));
        // Equal queues have equal places, so the bits of each row fall at the same offset.
        let (start, mut offset) = (self.values.len(), 0);
        for &(_, _, item) in &self.rows {
            let hops = tables.plant.routes.hop_ids(floor.spots[item].place).len();
            self.values.resize(start + (offset + hops).div_ceil(64), 0);
            if floor.sleeping(item).iter().any(|&word| word != 0) {
                for bit in (0..hops).filter(|&index| floor.is_asleep(item, index)).map(|index| offset + index) {
                    self.values[start + bit / 64] |= 1 << (bit % 64);
                }
            }
            offset += hops;
        }
        self.strict = !tables.rules.dominance;
        self
    }
}

/// Whether a state with the values `a` can do all that one with `times` and `asleep` can.
#[inline]
fn no_worse(a: &[u64], times: &[u64], asleep: &[u64]) -> bool {
    let (own_times, own_asleep) = a.split_at(times.len());
    own_times.iter().zip(times).all(|(a, b)| a <= b) && own_asleep.iter().zip(asleep).all(|(a, b)| a & !b == 0)
}

/// Chains of records in one block of words, so that the size is known and freeing is instant.
///
/// Queues are stored as `[next queues << 32 | first state, hash << 32 | rows, queues…]`,
/// and a state as `[next state, values…]`.
#[derive(Default)]
struct Shard {
    buckets: Vec<u32>,
    words: Vec<u64>,
    keys: usize,
}

pub struct Memory {
    shards: Vec<Mutex<Shard>>,
    words_per_shard: usize,
}

impl Memory {
    pub fn new(bytes: usize) -> Memory {
        // A word takes 8 bytes, and its share of the buckets up to 2 more.
        let words_per_shard = (bytes / 10 / SHARDS).min(u32::MAX as usize / 2);
        Memory { shards: (0..SHARDS).map(|_| Mutex::default()).collect(), words_per_shard }
    }

    /// Remembers the state unless it is dominated.
    pub fn is_dominated(&self, sketch: &Sketch) -> bool {
        let hash = rustc_hash::FxBuildHasher.hash_one(&sketch.queues);
        let mut shard = self.shards[(hash >> 40) as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner);
        if shard.words.len() + sketch.queues.len() + sketch.values.len() + 3 > self.words_per_shard
            || shard.words.is_empty()
        {
            // Forgetting costs only time. Recent states matter most, so a full shard starts afresh.
            shard.forget();
        }
        let key = shard.find(sketch, hash as u32);
        shard.compare(key, sketch)
    }
}

impl Shard {
    fn forget(&mut self) {
        self.words.clear();
        self.words.push(0);
        self.buckets.clear();
        self.buckets.resize(64, NONE);
        self.keys = 0;
    }

    /// The record of the sketch's queues, which is added if need be.
    fn find(&mut self, sketch: &Sketch, hash: u32) -> usize {
        let label = u64::from(hash) << 32 | sketch.queues.len() as u64;
        let mut at = self.buckets[hash as usize & (self.buckets.len() - 1)] as usize;
        while at != NONE as usize {
            if self.words[at + 1] == label && self.words[at + 2..][..sketch.queues.len()] == sketch.queues {
                return at;
            }
            at = (self.words[at] >> 32) as usize;
        }
        self.keys += 1;
        if self.keys > self.buckets.len() {
            let doubled = vec![NONE; 2 * self.buckets.len()];
            for mut key in std::mem::replace(&mut self.buckets, doubled) {
                while key != NONE {
                    let next = (self.words[key as usize] >> 32) as u32;
                    self.link(key as usize);
                    key = next;
                }
            }
        }
        at = self.words.len();
        self.words.extend([NONE.into(), label]);
        self.words.extend(&sketch.queues);
        self.link(at);
        at
    }

    fn link(&mut self, key: usize) {
        let bucket = (self.words[key + 1] >> 32) as usize & (self.buckets.len() - 1);
        let next = std::mem::replace(&mut self.buckets[bucket], key as u32);
        self.words[key] = u64::from(next) << 32 | u64::from(self.words[key] as u32);
    }

    /// Looks for a state that dominates the sketch, dropping those that it dominates.
    fn compare(&mut self, key: usize, sketch: &Sketch) -> bool {
        let (width, times) = (sketch.values.len(), sketch.latest.len());
        let point = |word: &mut u64, to: u64| *word = *word >> 32 << 32 | to;
        let (mut before, mut free) = (key, None);
        loop {
            let at = self.words[before] as u32 as usize;
            if at == NONE as usize {
                break;
            }
            let (next, seen) = (self.words[at], &self.words[at + 1..][..width]);
            if if sketch.strict {
                seen == sketch.values
            } else {
                no_worse(seen, &sketch.latest, &sketch.values[times..])
            } {
                return true;
            }
            if !sketch.strict && no_worse(&sketch.values, &seen[..times], &seen[times..]) {
                point(&mut self.words[before], next);
                free = Some(at);
            } else {
                before = at;
            }
        }
        let at = free.unwrap_or(self.words.len());
        self.words.resize(self.words.len().max(at + 1 + width), 0);
        self.words[at] = u64::from(self.words[key] as u32);
        self.words[at + 1..][..width].copy_from_slice(&sketch.values);
        point(&mut self.words[key], at as u64);
        false
    }
}
