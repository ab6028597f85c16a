//! The state of the floor, changed in place and restored from an undo log.

use flowspin_model::plant::{HopId, Place};
use flowspin_model::{Cost, Plan, Tick, Turn};

use super::Tables;

pub const OUTSIDE: u32 = u32::MAX;

/// Where one item is.
#[derive(Clone, Copy)]
pub struct Spot {
    pub ready: Tick,
    pub place: Place,
    /// A track, or [`OUTSIDE`].
    pub on: u32,
}

#[derive(Clone, Copy)]
enum Undo {
    Moved { item: u32, from: Spot, position: u32, cost: Cost },
    Slept { word: u32, was: u64 },
    Waited { clock: Tick },
}

#[derive(Clone)]
pub struct Floor<'a> {
    pub tables: &'a Tables<'a>,
    /// The plant's carrier limit, or a lower one that a heuristic has chosen.
    pub carriers: usize,
    pub clock: Tick,
    pub cost: Cost,
    pub spots: Vec<Spot>,
    /// The items on the floor, by track and then by position.
    pub afloat: Vec<u32>,
    /// By track: how many items it holds.
    pub load: Vec<u32>,
    /// By launch queue: how many of its items have entered.
    pub launched: Vec<u32>,
    /// By item: a bit for each hop of its place that sleeps until another item enters that track.
    asleep: Vec<u64>,
    /// Whether an item has moved since the last decision.
    pub has_moved: bool,
    pub turns: Vec<Turn>,
    log: Vec<Undo>,
    visited: Vec<usize>,
}

impl<'a> Floor<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Floor<'a> {
        let plant = tables.plant;
        Floor {
            tables,
            carriers: plant.carriers,
            clock: 0,
            cost: Cost::default(),
            spots: plant
                .items
                .iter()
                .map(|item| Spot { ready: item.release, place: item.origin, on: OUTSIDE })
                .collect(),
            afloat: Vec::new(),
            load: vec![0; plant.tracks.len()],
            launched: vec![0; tables.launch_queues.len()],
            asleep: vec![0; plant.items.len() * tables.sleep_words],
            has_moved: true,
            turns: Vec::new(),
            log: Vec::new(),
            visited: Vec::new(),
        }
    }

    /// The items still outside, queue by queue.
    #[inline]
    pub fn queues(&self) -> impl Iterator<Item = &'a [usize]> {
        let rest = |(queue, &launched): (&'a Vec<usize>, &u32)| &queue[launched as usize..];
        self.tables.launch_queues.iter().zip(&self.launched).map(rest).filter(|rest| !rest.is_empty())
    }

    /// Whether the item at `position` of [`Self::afloat`] stands behind another on a FIFO track.
    #[inline]
    pub fn is_queued(&self, position: usize) -> bool {
        let on = |position: usize| self.spots[self.afloat[position] as usize].on;
        position > 0 && on(position - 1) == on(position) && self.tables.plant.tracks[on(position) as usize].fifo
    }

    /// An item leaves before it enters, so its own track always has room for it.
    #[inline]
    pub fn has_room(&self, item: usize, track: usize) -> bool {
        (self.load[track] as usize) < self.tables.plant.tracks[track].capacity || self.spots[item].on == track as u32
    }

    #[inline]
    pub fn sleeping(&self, item: usize) -> &[u64] {
        &self.asleep[item * self.tables.sleep_words..][..self.tables.sleep_words]
    }

    /// `index` counts among the hops of the item's place.
    #[inline]
    pub fn is_asleep(&self, item: usize, index: usize) -> bool {
        self.asleep[item * self.tables.sleep_words + index / 64] >> (index % 64) & 1 == 1
    }

    fn set_sleep(&mut self, word: usize, bits: u64) {
        if self.asleep[word] != bits {
            self.log.push(Undo::Slept { word: word as u32, was: std::mem::replace(&mut self.asleep[word], bits) });
        }
    }

    /// Whether launches may have to wait for a carrier.
    #[inline]
    pub fn carriers_bind(&self) -> bool {
        self.carriers < self.spots.len()
    }

    /// `index` counts among the hops of the item's place.
    pub(super) fn put_to_sleep(&mut self, item: usize, index: usize) {
        let word = item * self.tables.sleep_words + index / 64;
        self.set_sleep(word, self.asleep[word] | 1 << (index % 64));
    }

    pub(super) fn wait_until(&mut self, time: Tick) {
        self.log.push(Undo::Waited { clock: std::mem::replace(&mut self.clock, time) });
    }

    /// Makes a plan's moves up to a time. Equal items trade names where the plan launches them in another order.
    pub fn follow(&mut self, plan: &Plan, until: Tick) {
        let mut names = vec![None; self.spots.len()];
        for turn in plan.turns.iter().take_while(|turn| turn.time < until) {
            let queue = self.tables.queue_of[turn.item as usize];
            let item = *names[turn.item as usize]
                .get_or_insert_with(|| self.tables.launch_queues[queue][self.launched[queue] as usize]);
            self.clock = turn.time;
            self.make(item, turn.hop);
        }
        self.log.clear();
    }

    /// Takes on another floor's state, but not its history.
    pub fn copy_from(&mut self, other: &Floor) {
        (self.clock, self.cost, self.has_moved, self.carriers) =
            (other.clock, other.cost, other.has_moved, other.carriers);
        self.spots.clone_from(&other.spots);
        self.afloat.clone_from(&other.afloat);
        self.load.clone_from(&other.load);
        self.launched.clone_from(&other.launched);
        self.asleep.clone_from(&other.asleep);
    }

    pub fn forget_history(&mut self) {
        self.log.clear();
        self.turns.clear();
    }

    /// Where the items of a track end in [`Self::afloat`].
    #[inline]
    fn end_of(&self, track: u32) -> usize {
        self.afloat.partition_point(|&other| self.spots[other as usize].on <= track)
    }

    /// An item takes a hop, or finishes. False if that jams the floor.
    pub(super) fn make(&mut self, item: usize, id: Option<HopId>) -> bool {
        let (tables, from) = (self.tables, self.spots[item]);
        let position = self.afloat.iter().position(|&other| other as usize == item).unwrap_or(0);
        self.log.push(Undo::Moved { item: item as u32, from, position: position as u32, cost: self.cost });
        self.turns.push(Turn { time: self.clock, item: item as u32, hop: id });
        self.has_moved = true;
        if from.on == OUTSIDE {
            self.launched[tables.queue_of[item]] += 1;
        } else {
            self.afloat.remove(position);
            self.load[from.on as usize] -= 1;
        }
        (0..tables.sleep_words).for_each(|word| self.set_sleep(item * tables.sleep_words + word, 0));
        let Some(hop) = id.map(|id| tables.plant.routes.hop(id)) else {
            self.cost.finish(self.clock);
            return true;
        };
        let track = hop.track();
        self.afloat.insert(self.end_of(track as u32), item as u32);
        self.load[track] += 1;
        self.spots[item] = Spot { ready: self.clock + hop.time, place: hop.next, on: track as u32 };

        if !tables.open[track] {
            (0..self.afloat.len()).for_each(|position| self.wake(self.afloat[position] as usize, Some(track)));
        }
        let frees_launches = from.on == OUTSIDE && self.carriers_bind();
        if frees_launches || (!tables.open[track] && tables.plant.tracks[track].from == tables.plant.start) {
            for (number, queue) in tables.launch_queues.iter().enumerate() {
                if let Some(&other) = queue.get(self.launched[number] as usize) {
                    self.wake(other, (!frees_launches).then_some(track));
                }
            }
        }
        self.visited.clear();
        !tables.rules.jams || self.can_drain(track)
    }

    /// Wakes an item's moves to one track, or all its moves.
    #[inline]
    fn wake(&mut self, item: usize, track: Option<usize>) {
        if self.sleeping(item).iter().any(|&word| word != 0) {
            for (index, hop) in self.tables.plant.routes.hops(self.spots[item].place).iter().enumerate() {
                if track.is_none_or(|track| track == hop.track()) {
                    let word = item * self.tables.sleep_words + index / 64;
                    self.set_sleep(word, self.asleep[word] & !(1 << (index % 64)));
                }
            }
        }
    }

    /// Whether a track has room, or can get some once the full tracks ahead of it move.
    fn can_drain(&mut self, track: usize) -> bool {
        let (plant, load) = (self.tables.plant, self.load[track] as usize);
        if load < plant.tracks[track].capacity {
            return true;
        }
        if self.visited.contains(&track) {
            return false;
        }
        self.visited.push(track);
        let first = self.end_of(track as u32) - load;
        (first..first + if plant.tracks[track].fifo { 1 } else { load }).any(|position| {
            let place = self.spots[self.afloat[position] as usize].place;
            plant.routes.finishes(place)
                || plant.routes.hops(place).iter().any(|hop| hop.track() == track || self.can_drain(hop.track()))
        })
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        while self.log.len() > mark {
            match self.log.pop().expect("the log is longer than the mark") {
                Undo::Slept { word, was } => self.asleep[word as usize] = was,
                Undo::Waited { clock } => self.clock = clock,
                Undo::Moved { item, from, position, cost } => {
                    if self.turns.pop().is_some_and(|turn| turn.hop.is_some()) {
                        let track = self.spots[item as usize].on;
                        self.afloat.remove(self.end_of(track) - 1);
                        self.load[track as usize] -= 1;
                    }
                    if from.on == OUTSIDE {
                        self.launched[self.tables.queue_of[item as usize]] -= 1;
                    } else {
                        self.afloat.insert(position as usize, item);
                        self.load[from.on as usize] += 1;
                    }
                    (self.spots[item as usize], self.cost) = (from, cost);
                }
            }
        }
    }
}
