//! How long queues, full tracks and sleeping moves must keep each item waiting.

use flowspin_model::Tick;
use flowspin_model::plant::{Hop, NEVER};

use super::offers::{Answer, Choice};
use super::state::State;
use super::tables::Tables;

/// Lower bounds on the times of one state's items.
pub struct EarliestTimes {
    /// The items on the floor, then those outside.
    pub unfinished: Vec<usize>,
    /// By item.
    pub next_move: Vec<Tick>,
    /// By item.
    pub finish: Vec<Tick>,
    /// By track that holds items: when the first of them leaves.
    first_exit: Vec<Tick>,
}

impl EarliestTimes {
    pub fn new(tables: &Tables) -> EarliestTimes {
        let items = tables.plant.items.len();
        EarliestTimes {
            unfinished: Vec::new(),
            next_move: vec![0; items],
            finish: vec![0; items],
            first_exit: vec![0; tables.plant.tracks.len()],
        }
    }

    /// Works out the times of a state. False if some item can never move again.
    pub fn update(&mut self, state: &State) -> bool {
        self.unfinished.clear();
        self.unfinished.extend(state.on_floor.iter().map(|&item| item as usize));
        self.reset_first_exits(state);
        let mut carrier_free = if state.on_floor.len() < state.carriers { state.clock } else { NEVER };
        for position in 0..state.on_floor.len() {
            let item = self.unfinished[position];
            let track = state.items[item].track as usize;
            if state.is_queued(position) {
                self.time_by_fastest_route(state, item, self.next_move[self.unfinished[position - 1]]);
            } else if !self.time_by_each_hop(state, item, state.clock) {
                return false;
            } else if state.tables.plant.tracks[track].fifo || state.load[track] == 1 {
                self.first_exit[track] = self.next_move[item];
            }
            carrier_free = carrier_free.min(self.finish[item]);
        }
        for queue in state.queues() {
            if !self.time_by_each_hop(state, queue[0], carrier_free) {
                return false;
            }
            for pair in queue.windows(2) {
                self.time_by_fastest_route(state, pair[1], self.next_move[pair[0]]);
            }
            self.unfinished.extend(queue);
        }
        true
    }

    /// The best of what the rules `item_bound` and `chain_bound` know of an item's finish.
    #[inline]
    pub fn least_finish(&self, state: &State, item: usize) -> Tick {
        let finish = if state.tables.rules.item_bound { self.finish[item] } else { state.clock };
        state.tables.earliest_finishes.get(item).map_or(finish, |&alone| alone.max(finish))
    }

    /// To begin with, an item leaves as soon as it is ready.
    fn reset_first_exits(&mut self, state: &State) {
        let mut previous_track = None;
        for &item in &self.unfinished {
            let own = state.items[item];
            let exit = &mut self.first_exit[own.track as usize];
            if previous_track != Some(own.track) {
                *exit = own.ready;
            } else if !state.tables.plant.tracks[own.track as usize].fifo {
                *exit = own.ready.min(*exit);
            }
            previous_track = Some(own.track);
        }
    }

    #[inline]
    fn time_by_fastest_route(&mut self, state: &State, item: usize, not_before: Tick) {
        let own = state.items[item];
        self.next_move[item] = own.ready.max(not_before);
        self.finish[item] = self.next_move[item] + state.tables.plant.routes.remaining(own.place);
    }

    /// For an item with nobody in front of it. False if it can take no hop.
    #[inline]
    fn time_by_each_hop(&mut self, state: &State, item: usize, not_before: Tick) -> bool {
        let routes = &state.tables.plant.routes;
        let own = state.items[item];
        if routes.finishes(own.place) {
            self.time_by_fastest_route(state, item, not_before);
            return true;
        }
        let start = own.ready.max(not_before);
        let mut next_move = NEVER;
        let mut finish = NEVER;
        for (index, hop) in routes.hops(own.place).iter().enumerate() {
            if state.is_pointless(item, hop) {
                continue;
            }
            let mut wanted = start;
            if !state.has_room(item, hop.track()) {
                wanted = wanted.max(self.first_exit[hop.track()]);
            }
            if state.asleep.contains(item, index) && state.tables.rules.wake_times {
                wanted = state.wake_time(item, hop.track(), wanted);
            }
            let entry = state.least_entry_time(item, hop, wanted);
            let ready = state.ready_time(item, hop, entry);
            next_move = next_move.min(entry);
            finish = finish.min(ready + routes.remaining(hop.next));
            if ready == start + hop.time {
                // Nothing delays this hop, and the hops are sorted, so none of the rest can do better.
                break;
            }
        }
        self.next_move[item] = next_move;
        self.finish[item] = finish;
        finish < NEVER
    }

    /// The answer to try first: wait if a better way, full at present, opens soon enough to pay off.
    pub fn likelier_answer(&self, state: &State, Choice { item, hop }: Choice) -> Answer {
        let routes = &state.tables.plant.routes;
        let finish_by = |hop: &Hop, wanted: Tick| {
            state.ready_time(item, hop, state.entry_time(item, hop, wanted)) + routes.remaining(hop.next)
        };
        let offered = finish_by(routes.hop(hop), state.clock);
        let waiting_pays = routes.hops(state.items[item].place).iter().enumerate().any(|(index, hop)| {
            !state.asleep.contains(item, index)
                && !state.has_room(item, hop.track())
                && finish_by(hop, self.first_exit[hop.track()].max(state.clock)) < offered
        });
        if waiting_pays { Answer::Wait } else { Answer::Move }
    }
}
