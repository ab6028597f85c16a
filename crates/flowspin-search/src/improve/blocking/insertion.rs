//! Finds a good way for one more item through a schedule: a route, and a position in the queue of each lane on it.
//!
//! The **past** of a move is all that must come before it, as a count of moves for each item. A way closes no cycle if
//! no item that it makes wait is in its past. Ways grow move by move, the best for each position is kept, and heads and
//! tails estimate their costs. The most promising are then timed exactly.

use std::ops::Range;

use fastrand::Rng;
use flowspin_model::Tick;
use flowspin_model::plant::{HopId, Place};
use rustc_hash::FxHashMap;

use super::lanes::Lanes;
use super::network::{Entry, NONE, Network};
use crate::improve::energy::Energy;

/// So many whole ways are timed exactly, at most.
const MOST_TIMED: usize = 3;
/// A row of pasts is a multiple of this many bytes, which one vector instruction handles.
const CHUNK: usize = 16;
/// Growing a way by one move, in moves timed.
const EFFORT_PER_WAY: u64 = 4;

type Chunk = [u8; CHUNK];

/// The first moves of the new item.
#[derive(Clone, Copy)]
struct Way {
    /// The way that it grew from.
    parent: u32,
    last: Entry,
    /// When it may leave its last lane, and the move that waits for that.
    ready: Tick,
    waiter: u32,
    harm: Harm,
    estimate: f64,
}

impl Way {
    fn rank(&self) -> (f64, Tick, Tick) {
        (self.estimate, self.ready, self.harm.makespan)
    }
}

/// The worst that a way does to the other items.
#[derive(Clone, Copy, Default)]
struct Harm {
    makespan: Tick,
    delay: Tick,
}

#[derive(Default)]
pub struct Insertion {
    /// Ways begin and end within these times.
    pub window: Range<Tick>,
    pub energy: Energy,
    /// By move: the longest path from it to the last finish.
    tails: Vec<Tick>,
    /// The chunks of a row, and a row for each move and for each way.
    width: usize,
    pasts: Vec<Chunk>,
    way_pasts: Vec<Chunk>,
    ways: Vec<Way>,
    /// The ways that are one move longer than the last ones, and by hop, lane and position the index of the best.
    grown: Vec<Way>,
    best_at: FxHashMap<(HopId, u32, u32), usize>,
    whole: Vec<Way>,
    entries: Vec<Entry>,
    best_entries: Vec<Entry>,
}

fn is_in_past(past: &[Chunk], network: &Network, number: u32) -> bool {
    let (item, index) = network.owner(number);
    number != NONE && usize::from(past[item / CHUNK][item % CHUNK]) > index
}

#[inline]
fn later(one: Chunk, other: Chunk) -> Chunk {
    std::array::from_fn(|index| one[index].max(other[index]))
}

impl Insertion {
    fn survey(&mut self, network: &Network) {
        let width = network.entries.len().div_ceil(CHUNK);
        self.width = width;
        self.pasts.resize(network.moves.len() * width, [0; CHUNK]);
        self.tails.resize(network.moves.len(), 0);
        for &number in &network.order {
            let (item, index) = network.owner(number);
            let number = number as usize;
            let ahead = network.moves[number].ahead as usize;
            let freeing = (ahead != NONE as usize && ahead + 1 != number).then_some(ahead + 1);
            for chunk in 0..width {
                let past = |other: Option<usize>| other.map_or([0; CHUNK], |other| self.pasts[other * width + chunk]);
                self.pasts[number * width + chunk] = later(past((index > 0).then(|| number - 1)), past(freeing));
            }
            self.pasts[number * width + item / CHUNK][item % CHUNK] = index as u8 + 1;
        }
        for &number in network.order.iter().rev() {
            let (item, index) = network.owner(number);
            let number = number as usize;
            let own =
                if index < network.entries[item] { network.moves[number].stay + self.tails[number + 1] } else { 0 };
            let waiter = if index > 0 { network.moves[number - 1].behind as usize } else { NONE as usize };
            self.tails[number] = own.max(self.tails.get(waiter).filter(|_| waiter != number).copied().unwrap_or(0));
        }
    }

    /// Adds that `waiter` cannot be before `time`.
    #[inline]
    fn harm(&self, harm: Harm, network: &Network, waiter: u32, time: Tick) -> Harm {
        let Some(tail) = self.tails.get(waiter as usize) else { return harm };
        Harm { makespan: harm.makespan.max(time + tail), delay: harm.delay.max(time - network.times[waiter as usize]) }
    }

    /// The energy if the item finishes at `finish`. A delay is taken to reach one other finish.
    #[inline]
    fn estimate(&self, lanes: &Lanes, network: &Network, item: usize, finish: Tick, harm: Harm) -> f64 {
        let mut cost = network.cost;
        lanes.plant.charge(&mut cost, item, finish);
        cost.makespan = cost.makespan.max(harm.makespan);
        cost.total += harm.delay;
        self.energy.of(cost)
    }

    /// Adds to `grown` or `whole` all that can follow a way.
    fn grow(&mut self, lanes: &Lanes, network: &Network, item: usize, parent: usize, most: f64) {
        let plant = lanes.plant;
        let way = self.ways[parent];
        let last_hop = (parent > 0).then(|| plant.routes.hop(way.last.hop));
        let place: Place = last_hop.map_or(plant.items[item].origin, |hop| hop.next);
        if plant.routes.finishes(place) {
            return self.whole.push(Way { parent: parent as u32, ..way });
        }
        let past = &self.way_pasts[parent * self.width..][..self.width];
        for id in lanes.hops(place, last_hop.is_none_or(|hop| hop.step().is_none())) {
            let hop = plant.routes.hop(id);
            let stay = plant.stay(item, hop);
            for lane in lanes.of_track[hop.track()].clone() {
                let queue = &network.queues[lane];
                let is_passed = |&other: &u32| match parent {
                    0 => network.times[other as usize] < self.window.start,
                    _ => is_in_past(past, network, other),
                };
                for position in queue.partition_point(is_passed)..=queue.len() {
                    let waiter = queue.get(position).copied().unwrap_or(NONE);
                    let mut time = way.ready;
                    if let Some(&ahead) = queue[..position].last() {
                        let freeing = ahead as usize + 1;
                        let its_past = &self.pasts[freeing * self.width..][..self.width];
                        if is_in_past(its_past, network, way.waiter) || network.times[freeing] > self.window.end {
                            break;
                        }
                        if waiter as usize == freeing {
                            continue;
                        }
                        time = time.max(network.times[freeing]);
                    }
                    let ready = time + stay;
                    let harm = self.harm(self.harm(way.harm, network, way.waiter, time), network, waiter, ready);
                    let estimate = self.estimate(lanes, network, item, ready + plant.routes.remaining(hop.next), harm);
                    if estimate <= most {
                        let last = Entry { hop: id, stay, lane: lane as u32, position: position as u32 };
                        let way = Way { parent: parent as u32, last, ready, waiter, harm, estimate };
                        let index = *self.best_at.entry((id, last.lane, last.position)).or_insert(self.grown.len());
                        match self.grown.get_mut(index) {
                            None => self.grown.push(way),
                            Some(rival) if way.rank() < rival.rank() => *rival = way,
                            Some(_) => {}
                        }
                    }
                }
            }
        }
    }

    /// Moves `grown` to `ways`, and works out their pasts.
    fn keep_grown(&mut self, network: &Network) {
        self.best_at.clear();
        for way in self.grown.drain(..) {
            let ahead = network.queues[way.last.lane as usize][..way.last.position as usize].last();
            for chunk in 0..self.width {
                let freeing = ahead.map_or([0; CHUNK], |&ahead| self.pasts[(ahead as usize + 1) * self.width + chunk]);
                self.way_pasts.push(later(self.way_pasts[way.parent as usize * self.width + chunk], freeing));
            }
            self.ways.push(way);
        }
    }

    /// Fills `whole` with ways to the finish whose estimates are at most `most`.
    fn find_ways(&mut self, lanes: &Lanes, network: &mut Network, item: usize, most: f64) {
        self.survey(network);
        let last = Entry { hop: 0, stay: 0, lane: 0, position: 0 };
        let ready = lanes.plant.items[item].release;
        self.whole.clear();
        self.ways.clear();
        self.ways.push(Way { parent: NONE, last, ready, waiter: NONE, harm: Harm::default(), estimate: 0.0 });
        self.way_pasts.clear();
        self.way_pasts.resize(self.width, [0; CHUNK]);
        let mut first = 0;
        while first < self.ways.len() {
            (first..self.ways.len()).for_each(|parent| self.grow(lanes, network, item, parent, most));
            first = self.ways.len();
            network.effort += EFFORT_PER_WAY * self.grown.len() as u64;
            self.keep_grown(network);
        }
        network.effort += (network.order.len() * (1 + self.width / 4)) as u64;
    }

    /// Adds an item to an evaluated network, and evaluates it. False if it found no way with an energy of `most` or less.
    pub fn insert(&mut self, lanes: &Lanes, network: &mut Network, item: usize, most: f64, random: &mut Rng) -> bool {
        self.find_ways(lanes, network, item, most);
        random.shuffle(&mut self.whole);
        self.whole.sort_by(|one, other| one.estimate.total_cmp(&other.estimate));
        let mut best: Option<f64> = None;
        let mut is_timed = false;
        for way in self.whole.iter().take(MOST_TIMED) {
            if best.is_some_and(|best| way.estimate >= best) {
                break;
            }
            let back = std::iter::successors(Some(way.parent), |&way| Some(self.ways[way as usize].parent));
            self.entries.clear();
            self.entries.extend(back.take_while(|&way| way > 0).map(|way| self.ways[way as usize].last));
            self.entries.reverse();
            network.remove(item);
            network.add(item, &self.entries);
            network.evaluate(lanes.plant);
            let energy = self.energy.of(network.cost);
            is_timed = best.map_or(energy <= most, |best| energy < best);
            if is_timed {
                best = Some(energy);
                std::mem::swap(&mut self.entries, &mut self.best_entries);
            }
        }
        if best.is_some() && !is_timed {
            network.remove(item);
            network.add(item, &self.best_entries);
            network.evaluate(lanes.plant);
        }
        best.is_some()
    }
}
