//! The clock and the floor on which the agents act.

use std::collections::BTreeSet;

use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::plant::{HopId, Place, Reach};
use flowspin_model::{Plan, Plant, StoppedBy, Tick, Turn};

use super::errands::{Errands, best_errand, only_errand};
use super::safety::{Move, Safety};

/// An item on the floor. The one that has been ready for longest has the first try.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    ready: Tick,
    item: usize,
}

pub struct Simulation<'a> {
    plant: &'a Plant,
    watch: Watch<'a>,
    reach: Reach,
    /// By place: see [`only_errand`].
    only_errands: Vec<Option<HopId>>,
    standing: Standing<'a>,
    errands: Errands<'a>,
    safety: Safety<'a>,
    clock: Tick,
    /// By item: when it may leave its track, or the outside.
    ready: Vec<Tick>,
    on_floor: BTreeSet<Priority>,
    /// The first item of each launch queue that has not launched.
    next_to_launch: BTreeSet<usize>,
    /// By launch queue: how many have launched.
    launched: Vec<usize>,
    /// The times at which some item may become able to move.
    events: BTreeSet<Tick>,
    plan: Plan,
}

impl<'a> Simulation<'a> {
    pub fn new(plant: &'a Plant, watch: Watch<'a>) -> Simulation<'a> {
        let ready: Vec<Tick> = plant.items.iter().map(|item| item.release).collect();
        let reach = Reach::new(plant, 0);
        let places = 0..plant.routes.place_count() as Place;
        Simulation {
            plant,
            watch,
            only_errands: places.map(|place| only_errand(&plant.routes, place)).collect(),
            standing: Standing::new(plant),
            errands: Errands::new(plant),
            safety: Safety::new(plant, &reach, watch),
            reach,
            clock: 0,
            events: ready.iter().copied().collect(),
            ready,
            on_floor: BTreeSet::new(),
            next_to_launch: plant
                .kinds(flowspin_model::Objective::Makespan)
                .launch_queues
                .iter()
                .map(|queue| queue[0])
                .collect(),
            launched: vec![0; plant.kinds(flowspin_model::Objective::Makespan).launch_queues.len()],
            plan: Plan::default(),
        }
    }

    /// The schedule, or why there is none.
    pub fn run(mut self) -> Result<Plan, StoppedBy> {
        while !self.on_floor.is_empty() || !self.next_to_launch.is_empty() {
            if self.move_items_on_floor()? || self.launch_one()? {
                continue;
            }
            self.check_the_time()?;
            match self.events.pop_first() {
                Some(time) => self.clock = self.clock.max(time),
                None => self.follow_way_out(),
            }
        }
        Ok(self.plan)
    }

    fn check_the_time(&self) -> Result<(), StoppedBy> {
        self.watch.expired().map_or(Ok(()), Err)
    }

    /// Gives each ready item one try, and tells whether any moved.
    fn move_items_on_floor(&mut self) -> Result<bool, StoppedBy> {
        let ready = self.on_floor.iter().take_while(|entry| entry.ready <= self.clock).map(|entry| entry.item);
        let leaders: Vec<usize> = ready.filter(|&item| self.standing.leads(item)).collect();
        let mut moved = false;
        for item in leaders {
            moved |= self.try_to_move(item)?;
        }
        Ok(moved)
    }

    /// Launches the first item that can go, and tells whether there was one.
    fn launch_one(&mut self) -> Result<bool, StoppedBy> {
        if self.on_floor.len() >= self.plant.carriers {
            return Ok(false);
        }
        let released: Vec<usize> =
            self.next_to_launch.iter().copied().filter(|&item| self.ready[item] <= self.clock).collect();
        for item in released {
            if self.try_to_move(item)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// All items hold back for each other. They follow the known way out until one of them gets some work done.
    fn follow_way_out(&mut self) {
        loop {
            let Move { item, hop } = self.safety.next_of_way_out();
            self.clock = self.earliest_move(item, hop);
            self.errands.cancel(item);
            self.make(Move { item, hop });
            if hop.is_none_or(|hop| self.plant.routes.hop(hop).step().is_some()) {
                return;
            }
        }
    }

    fn try_to_move(&mut self, item: usize) -> Result<bool, StoppedBy> {
        let place = self.standing.places[item];
        if self.plant.routes.finishes(place) {
            self.safety.finish(item);
            self.make(Move { item, hop: None });
            return Ok(true);
        }
        if self.has_nothing_to_decide(item) {
            return Ok(false);
        }
        self.check_the_time()?;
        let wanted = self.wanted_hop(item);
        let hop = if self.has_room(item, wanted) {
            Some(wanted)
        } else {
            self.reach.parking(place).filter(|_| self.is_in_the_way(item))
        };
        let Some(hop) = hop.filter(|&hop| self.may_take_now(item, hop)) else {
            // An item that has not launched claims no station.
            if self.standing.is_outside(item) {
                self.errands.cancel(item);
            }
            return Ok(false);
        };
        if hop == wanted {
            self.errands.advance(item);
        } else {
            self.errands.cancel(item);
        }
        self.make(Move { item, hop: Some(hop) });
        Ok(true)
    }

    fn has_room(&self, item: usize, hop: HopId) -> bool {
        self.standing.has_room(item, self.plant.routes.hop(hop).track())
    }

    fn is_in_the_way(&self, item: usize) -> bool {
        self.standing.on[item].is_some_and(|track| !self.plant.is_open(track))
    }

    /// Whether an item just goes on waiting, in a store or outside, for the one station that it can use.
    /// In a large shop nearly all do, so this saves most of the work.
    fn has_nothing_to_decide(&self, item: usize) -> bool {
        self.only_errands[self.standing.places[item] as usize].is_some_and(|hop| {
            let has_decided = self.standing.is_outside(item) || self.errands.next_hop(item) == Some(hop);
            has_decided && !self.has_room(item, hop) && !self.is_in_the_way(item)
        })
    }

    /// The next hop of an item's errand. It picks a new errand if it has none, or perhaps if it is blocked.
    fn wanted_hop(&mut self, item: usize) -> HopId {
        if self.errands.next_hop(item).is_none_or(|hop| !self.has_room(item, hop)) {
            let old = self.errands.cancel(item);
            let new = best_errand(&self.plant.routes, self.standing.places[item], |track| self.backlog(track));
            // A blocked item changes its mind only for a station that is next to it, or it could wander for ever.
            self.errands.assign(item, if old.is_empty() || new.len() == 1 { new } else { old });
        }
        self.errands.next_hop(item).expect("every place in a route table can finish")
    }

    /// How long a station will be busy with the items in it and on their way to it.
    fn backlog(&self, track: usize) -> Tick {
        let time_left = |&item: &usize| (self.ready[item] - self.clock).max(0);
        let inside: Tick = self.standing.queues[track].iter().map(time_left).sum();
        (inside + self.errands.announced(track)) / self.plant.tracks[track].capacity as Tick
    }

    /// Whether a hop with room is both open to the item at this time and safe. If so, it must be taken.
    fn may_take_now(&mut self, item: usize, hop: HopId) -> bool {
        let time = self.earliest_move(item, Some(hop));
        if time > self.clock {
            self.events.insert(time);
            return false;
        }
        self.safety.allows(&self.standing, item, hop)
    }

    fn earliest_move(&self, item: usize, hop: Option<HopId>) -> Tick {
        let time = self.clock.max(self.ready[item]);
        hop.map_or(time, |hop| {
            self.plant.earliest_entry(item, self.plant.routes.hop(hop), time, flowspin_model::plant::Setup::FRESH)
        })
    }

    fn make(&mut self, Move { item, hop }: Move) {
        if self.standing.is_outside(item) {
            let queue = self.plant.kinds(flowspin_model::Objective::Makespan).queue_of[item];
            self.launched[queue] += 1;
            self.next_to_launch.remove(&item);
            self.next_to_launch.extend(
                self.plant.kinds(flowspin_model::Objective::Makespan).launch_queues[queue].get(self.launched[queue]),
            );
        }
        self.on_floor.remove(&Priority { ready: self.ready[item], item });
        self.standing.apply(item, hop);
        self.plan.turns.push(Turn { time: self.clock, item: item as u32, hop });
        if let Some(hop) = hop {
            let ready = self.plant.ready(item, self.plant.routes.hop(hop), self.clock);
            self.ready[item] = ready;
            self.on_floor.insert(Priority { ready, item });
            self.events.insert(ready);
        }
    }
}
