//! Making moves in place, and taking them back.

use flowspin_model::plant::{HopId, Setup};
use flowspin_model::{Plan, Tick, Turn};

use super::state::{ItemState, PastMove, PastSetup, State};

/// A point in a state's history to which it can return.
#[derive(Clone, Copy)]
pub struct Mark {
    clock: Tick,
    moves: usize,
    sleep_changes: usize,
    setup_changes: usize,
}

impl State<'_> {
    /// Makes a plan's moves up to a time, from the start.
    /// Items of one launch queue trade names where the plan launches them in another order.
    pub fn follow(&mut self, plan: &Plan, until: Tick) {
        let mut names = vec![None; self.items.len()];
        for &item in &self.on_floor {
            names[item as usize] = Some(item as usize);
        }
        for turn in plan.turns.iter().take_while(|turn| turn.time < until) {
            let queue = self.tables.queue_of[turn.item as usize];
            let next_in_queue = || self.tables.launch_queues[queue][self.launched[queue] as usize];
            let item = *names[turn.item as usize].get_or_insert_with(next_in_queue);
            self.clock = turn.time;
            // Nothing sleeps yet, and a plan does not jam.
            self.relocate(item, turn.hop);
        }
        self.log.clear();
        self.setup_log.clear();
    }

    /// An item takes a hop, or finishes. False if that jams the floor.
    pub(super) fn make_move(&mut self, item: usize, hop: Option<HopId>) -> bool {
        let takes_carrier = self.needs_carrier(item);
        self.relocate(item, hop);
        self.asleep.clear(item);
        if hop.is_none() {
            return true;
        }
        let track = self.items[item].track as usize;
        self.wake_rivals(track, takes_carrier);
        self.full_tracks.clear();
        !self.tables.rules.jams || self.can_drain(track)
    }

    #[inline]
    fn relocate(&mut self, item: usize, hop: Option<HopId>) {
        let from = self.items[item];
        let mut position = 0;
        if from.is_outside() {
            self.launched[self.tables.queue_of[item]] += 1;
        } else {
            position = self.on_floor.iter().position(|&other| other == item as u32).expect("it is on the floor");
            self.on_floor.remove(position);
            self.load[from.track as usize] -= 1;
            if self.setups.get(from.track as usize).is_some_and(|station| station.is_held) {
                let now = self.clock;
                self.setup_to_change(from.track as usize).leave(now);
            }
        }
        self.log.push(PastMove { item: item as u32, position: position as u32, from, cost: self.cost });
        self.turns.push(Turn { time: self.clock, item: item as u32, hop });
        self.has_moved = true;
        let Some(hop) = hop.map(|id| self.tables.plant.routes.hop(id)) else {
            self.cost = self.with_finish(self.cost, item, self.clock);
            return;
        };
        let track = hop.track() as u32;
        self.on_floor.insert(self.end_of(track), item as u32);
        self.load[hop.track()] += 1;
        let ready = self.ready_time(item, hop, self.clock);
        self.items[item] = ItemState { ready, place: hop.next, track };
        if hop.family().is_some() {
            self.setup_to_change(hop.track()).enter(hop, ready);
        }
    }

    fn setup_to_change(&mut self, track: usize) -> &mut Setup {
        self.setup_log.push(PastSetup { track, setup: self.setups[track] });
        &mut self.setups[track]
    }

    /// Where the items of a track end in [`Self::on_floor`].
    #[inline]
    pub(super) fn end_of(&self, track: u32) -> usize {
        self.on_floor.partition_point(|&other| self.items[other as usize].track <= track)
    }

    /// Wakes the moves that waited for some item to enter `track`, or to take a carrier.
    fn wake_rivals(&mut self, track: usize, took_carrier: bool) {
        let tables = self.tables;
        let is_contested = !tables.open[track];
        if is_contested {
            for position in 0..self.on_floor.len() {
                self.wake(self.on_floor[position] as usize, track);
            }
        }
        if took_carrier || (is_contested && tables.plant.tracks[track].from == tables.plant.start) {
            for (number, queue) in tables.launch_queues.iter().enumerate() {
                match queue.get(self.launched[number] as usize) {
                    Some(&first) if took_carrier => self.asleep.clear(first),
                    Some(&first) => self.wake(first, track),
                    None => {}
                }
            }
        }
    }

    /// Wakes an item's moves to one track.
    #[inline]
    fn wake(&mut self, item: usize, track: usize) {
        if !self.asleep.any(item) {
            return;
        }
        for (index, hop) in self.tables.plant.routes.hops(self.items[item].place).iter().enumerate() {
            if hop.track() == track {
                self.asleep.remove(item, index);
            }
        }
    }

    /// Whether a track has room, or can get some once the full tracks ahead of it move.
    fn can_drain(&mut self, track: usize) -> bool {
        let plant = self.tables.plant;
        let load = self.load[track] as usize;
        if load < plant.tracks[track].capacity {
            return true;
        }
        if self.full_tracks.contains(&track) {
            return false;
        }
        self.full_tracks.push(track);
        let front = self.end_of(track as u32) - load;
        let free_to_leave = if plant.tracks[track].fifo { 1 } else { load };
        (front..front + free_to_leave).any(|position| {
            let place = self.items[self.on_floor[position] as usize].place;
            plant.routes.finishes(place)
                || plant.routes.hops(place).iter().any(|hop| hop.track() == track || self.can_drain(hop.track()))
        })
    }

    pub fn mark(&self) -> Mark {
        Mark {
            clock: self.clock,
            moves: self.log.len(),
            sleep_changes: self.asleep.changes(),
            setup_changes: self.setup_log.len(),
        }
    }

    pub fn undo_to(&mut self, mark: Mark) {
        self.clock = mark.clock;
        self.asleep.undo_to(mark.sleep_changes);
        for past in self.setup_log.drain(mark.setup_changes..).rev() {
            self.setups[past.track] = past.setup;
        }
        while self.log.len() > mark.moves {
            self.undo_move();
        }
    }

    fn undo_move(&mut self) {
        let past = self.log.pop().expect("a move was made");
        let turn = self.turns.pop().expect("each move has its turn");
        let item = past.item as usize;
        if turn.hop.is_some() {
            let track = self.items[item].track;
            self.on_floor.remove(self.end_of(track) - 1);
            self.load[track as usize] -= 1;
        }
        if past.from.is_outside() {
            self.launched[self.tables.queue_of[item]] -= 1;
        } else {
            self.on_floor.insert(past.position as usize, past.item);
            self.load[past.from.track as usize] += 1;
        }
        self.items[item] = past.from;
        self.cost = past.cost;
    }
}
