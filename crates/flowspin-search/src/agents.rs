//! Decentralised control, as on the real Z2: each item picks its next station by itself. There is no search.

mod safety;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use flowspin_model::jam::Standing;
use flowspin_model::plant::{HopId, Place, Reach};
use flowspin_model::{Board, Plan, Plant, StoppedBy, Tick, Turn};
use rustc_hash::FxHashMap;

use safety::Safety;

struct Simulation<'a> {
    plant: &'a Plant,
    reach: Reach,
    standing: Standing<'a>,
    safety: Safety<'a>,
    clock: Tick,
    ready: Vec<Tick>,
    /// The times at which some item becomes ready.
    events: BinaryHeap<Reverse<Tick>>,
    /// By item: the hops to the station that it has picked, that hop included.
    errands: Vec<VecDeque<HopId>>,
    /// By track: the work of the items that are on their way there.
    announced: Vec<Tick>,
    launched: Vec<usize>,
    plan: Plan,
}

/// Runs the agents once, and posts their schedule.
pub fn simulate_agents(board: &Board) -> StoppedBy {
    let plant = board.plant;
    board.raise(crate::lower_bound(plant, board.objective));
    let ready: Vec<Tick> = plant.items.iter().map(|item| item.release).collect();
    let mut simulation = Simulation {
        plant,
        reach: Reach::new(plant, 0),
        standing: Standing::new(plant),
        safety: Safety::new(plant),
        clock: 0,
        events: ready.iter().copied().map(Reverse).collect(),
        ready,
        errands: vec![VecDeque::new(); plant.items.len()],
        announced: vec![0; plant.tracks.len()],
        launched: vec![0; plant.launch_queues.len()],
        plan: Plan::default(),
    };
    while simulation.step() {
        if let Some(stopped) = board.watch.expired() {
            return stopped;
        }
    }
    board.offer_even_if_worse_than_serial(&simulation.plan);
    StoppedBy::Heuristic
}

impl Simulation<'_> {
    /// Lets each item that is due try to move, or else goes to the next event. False once all have finished.
    fn step(&mut self) -> bool {
        let mut due: Vec<usize> = (0..self.ready.len()).filter(|&item| self.standing.leads(item)).collect();
        due.sort_by_key(|&item| self.ready[item]);
        let mut moved = false;
        for item in due {
            moved |= self.ready[item] <= self.clock && self.try_to_move(item);
        }
        let heads = self.plant.launch_queues.iter().zip(&self.launched).filter_map(|(queue, &count)| queue.get(count));
        let mut outside: Vec<usize> = heads.copied().collect();
        outside.sort_unstable();
        let has_carrier = self.standing.afloat < self.plant.carriers;
        if moved
            || (has_carrier && outside.into_iter().any(|item| self.ready[item] <= self.clock && self.try_to_move(item)))
        {
            return true;
        }
        if let Some(Reverse(time)) = self.events.pop() {
            self.clock = self.clock.max(time);
        } else if self.standing.afloat > 0 {
            self.give_way();
        } else {
            return false;
        }
        true
    }

    /// All items hold back for each other. They follow the known way out until one of them gets some work done.
    fn give_way(&mut self) {
        loop {
            let (item, hop) = self.safety.next_way_out();
            self.clock = self.clock.max(self.ready[item]);
            self.set_errand(item, VecDeque::new());
            self.make(item, hop);
            if hop.is_none_or(|hop| self.plant.routes.hop(hop).step().is_some()) {
                return;
            }
        }
    }

    fn try_to_move(&mut self, item: usize) -> bool {
        let (routes, place) = (&self.plant.routes, self.standing.places[item]);
        if routes.finishes(place) {
            self.safety.finish(item);
            self.make(item, None);
            return true;
        }
        let is_free = |this: &Self, hop: HopId| this.standing.has_room(item, routes.hop(hop).track());
        if self.errands[item].front().is_none_or(|&hop| !is_free(self, hop)) {
            // A blocked item changes its mind only for a station that is next to it, or it could wander for ever.
            let old = self.set_errand(item, VecDeque::new());
            let new = self.choose(item);
            self.set_errand(item, if old.is_empty() || new.len() == 1 { new } else { old });
        }
        let wanted = self.errands[item][0];
        let on_open_track = self.standing.on[item].is_none_or(|track| self.plant.is_open(track));
        let hop =
            if is_free(self, wanted) { Some(wanted) } else { self.reach.parking(place).filter(|_| !on_open_track) };
        let hop = hop.filter(|&hop| self.safety.allows(&self.standing, item, hop));
        if hop != Some(wanted) && (hop.is_some() || self.standing.is_outside(item)) {
            self.set_errand(item, VecDeque::new());
        }
        let Some(hop) = hop else { return false };
        if self.errands[item].len() == 1 {
            self.set_errand(item, VecDeque::new());
        }
        self.errands[item].pop_front();
        self.make(item, Some(hop));
        true
    }

    fn make(&mut self, item: usize, hop: Option<HopId>) {
        if self.standing.is_outside(item) {
            self.launched[self.plant.items[item].queue] += 1;
        }
        self.standing.apply(item, hop);
        self.plan.turns.push(Turn { time: self.clock, item: item as u32, hop });
        self.ready[item] = self.clock + hop.map_or(0, |hop| self.plant.routes.hop(hop).time);
        self.events.push(Reverse(self.ready[item]));
    }

    /// Replaces an item's errand, and tells the stations.
    fn set_errand(&mut self, item: usize, errand: VecDeque<HopId>) -> VecDeque<HopId> {
        for (errand, sign) in [(&self.errands[item], -1), (&errand, 1)] {
            if let Some(work) = errand.back().map(|&hop| self.plant.routes.hop(hop)) {
                self.announced[work.track()] += sign * work.time;
            }
        }
        std::mem::replace(&mut self.errands[item], errand)
    }

    /// How long a station will be busy with the items in it and on their way to it.
    fn backlog(&self, track: usize) -> Tick {
        let inside: Tick =
            self.standing.queues[track].iter().map(|&other| (self.ready[other] - self.clock).max(0)).sum();
        (inside + self.announced[track]) / self.plant.tracks[track].capacity as Tick
    }

    /// The way to the open step and station with the least travel, waiting and work, or else to the goal.
    fn choose(&self, item: usize) -> VecDeque<HopId> {
        let (routes, start) = (&self.plant.routes, self.standing.places[item]);
        let mut came_by: FxHashMap<Place, (Place, HopId)> = FxHashMap::default();
        let mut open = BinaryHeap::from([Reverse((0, start, start, 0))]);
        let mut best: Option<(Tick, Place, HopId)> = None;
        while let Some(Reverse((travel, place, from, by))) = open.pop() {
            if came_by.contains_key(&place) || best.is_some_and(|best| best.0 <= travel) {
                continue;
            }
            came_by.insert(place, (from, by));
            if routes.finishes(place) {
                best = Some((travel, from, by));
            }
            for (id, hop) in routes.hop_ids(place).zip(routes.hops(place)) {
                if hop.step().is_none() {
                    open.push(Reverse((travel + hop.time, hop.next, place, id)));
                    continue;
                }
                let done = travel.max(self.backlog(hop.track())) + hop.time;
                best = best.filter(|best| best.0 <= done).or(Some((done, place, id)));
            }
        }
        let (_, mut place, last) = best.expect("every place in a route table can finish");
        let mut errand = VecDeque::from([last]);
        while place != start {
            errand.push_front(came_by[&place].1);
            place = came_by[&place].0;
        }
        errand
    }
}
