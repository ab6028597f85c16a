//! The clock and the floor on which the agents act.

use std::collections::BTreeSet;

use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::plant::{Hop, HopId, Place, Reach, Setup};
use flowspin_model::{Measure, Objective, Plan, Plant, StoppedBy, Tick, Turn};

use super::errands::{Errands, best_errand, only_errand};
use super::launches::Launches;
use super::safety::{Move, Safety};
use super::urgency::leeway;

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
    launches: Launches<'a>,
    /// By track.
    stations: Vec<Setup>,
    /// Whether the most urgent item has the first try.
    minds_due_dates: bool,
    /// By track: whether it is being set up for a more urgent item than the one that has its try.
    is_kept: Vec<bool>,
    /// The times at which some item may become able to move.
    events: BTreeSet<Tick>,
    plan: Plan,
}

impl<'a> Simulation<'a> {
    /// `way_out` has moves that finish the items on the floor.
    pub fn new(plant: &'a Plant, objective: Objective, watch: Watch<'a>, way_out: &Plan) -> Simulation<'a> {
        let ready: Vec<Tick> = plant.items.iter().map(|item| item.release).collect();
        let reach = Reach::new(plant, 0);
        let places = 0..plant.routes.place_count() as Place;
        Simulation {
            plant,
            watch,
            only_errands: places.map(|place| only_errand(&plant.routes, place)).collect(),
            standing: Standing::new(plant),
            errands: Errands::new(plant),
            safety: Safety::new(plant, &reach, watch, way_out),
            reach,
            clock: plant.now,
            events: ready.iter().copied().collect(),
            on_floor: (0..plant.on_floor).map(|item| Priority { ready: ready[item], item }).collect(),
            ready,
            launches: Launches::new(plant.kinds(objective)),
            stations: plant.first_setups(),
            minds_due_dates: objective.counts(Measure::Tardiness),
            is_kept: vec![false; plant.tracks.len()],
            plan: Plan::default(),
        }
    }

    /// The schedule, or why there is none.
    pub fn run(mut self) -> Result<Plan, StoppedBy> {
        while !self.on_floor.is_empty() || !self.launches.are_over() {
            if self.move_some()? {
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

    /// Tells whether any item moved.
    fn move_some(&mut self) -> Result<bool, StoppedBy> {
        if self.minds_due_dates {
            return self.move_first_of(self.by_urgency());
        }
        let mut moved = false;
        for item in self.leaders().collect::<Vec<_>>() {
            moved |= self.try_to_move(item)?;
        }
        Ok(moved || self.move_first_of(self.launchable().collect())?)
    }

    /// Moves the first item that can go, and tells whether there was one.
    fn move_first_of(&mut self, items: Vec<usize>) -> Result<bool, StoppedBy> {
        self.is_kept.fill(false);
        for item in items {
            if self.try_to_move(item)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The items on the floor that are ready and have nobody ahead of them.
    fn leaders(&self) -> impl Iterator<Item = usize> {
        let ready = self.on_floor.iter().take_while(|entry| entry.ready <= self.clock).map(|entry| entry.item);
        ready.filter(|&item| self.standing.leads(item))
    }

    fn launchable(&self) -> impl Iterator<Item = usize> {
        let has_carrier = self.on_floor.len() < self.plant.carriers;
        self.launches.next().take_while(move |_| has_carrier).filter(|&item| self.ready[item] <= self.clock)
    }

    /// All items that may be able to move, the most urgent first.
    fn by_urgency(&self) -> Vec<usize> {
        let items = self.leaders().chain(self.launchable());
        let mut items: Vec<usize> = items
            .filter(|&item| self.only_errand_to_wait_for(item).is_none_or(|hop| self.has_room(item, hop)))
            .collect();
        items.sort_by_cached_key(|&item| {
            let place = self.standing.places[item];
            let next = self.only_errands[place as usize].map(|hop| self.plant.routes.hop(hop));
            let setup = next.map_or(0, |hop| self.plant.setup_time(hop, self.stations[hop.track()]));
            leeway(self.plant, item, place, self.clock, setup)
        });
        items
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
        if self.only_errand_to_wait_for(item).is_some_and(|hop| !self.can_enter_now(item, hop)) {
            return Ok(false);
        }
        self.check_the_time()?;
        let wanted = self.wanted_hop(item);
        let hop = if self.can_enter_now(item, wanted) {
            Some(wanted)
        } else {
            self.reach.parking(place).filter(|&hop| self.is_in_the_way(item) && self.can_enter_now(item, hop))
        };
        let Some(hop) = hop.filter(|&hop| self.safety.allows(&self.standing, item, hop)) else {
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

    /// The one station that an item can use, if it has nothing to do but wait for it in a store or outside.
    /// In a large shop nearly all items do, so this saves most of the work.
    fn only_errand_to_wait_for(&self, item: usize) -> Option<HopId> {
        self.only_errands[self.standing.places[item] as usize].filter(|&hop| {
            let has_decided = self.standing.is_outside(item) || self.errands.next_hop(item) == Some(hop);
            has_decided && !self.is_in_the_way(item)
        })
    }

    /// The next hop of an item's errand. It picks a new errand if it has none, or perhaps if it is blocked.
    fn wanted_hop(&mut self, item: usize) -> HopId {
        if self.errands.next_hop(item).is_none_or(|hop| !self.has_room(item, hop)) {
            let old = self.errands.cancel(item);
            let end_of = |hop: &Hop, arrival| self.likely_end(item, hop, arrival);
            let new = best_errand(&self.plant.routes, self.standing.places[item], self.clock, end_of);
            // A blocked item changes its mind only for a station that is next to it, or it could wander for ever.
            self.errands.assign(item, if old.is_empty() || new.len() == 1 { new } else { old });
        }
        self.errands.next_hop(item).expect("every place in a route table can finish")
    }

    /// When a hop would end for an item that comes at `arrival`, after the backlog, the set-up and any closed time.
    fn likely_end(&self, item: usize, hop: &Hop, arrival: Tick) -> Tick {
        let mut station = self.stations[hop.track()];
        let backlog = if hop.step().is_some() { self.backlog(hop.track()) } else { 0 };
        if backlog > 0 {
            station.since = self.clock + backlog;
        }
        let entry = self.plant.earliest_entry(item, hop, arrival.max(self.clock + backlog), station);
        self.plant.ready(item, hop, entry)
    }

    /// How long a station will be busy with the items in it and on their way to it.
    fn backlog(&self, track: usize) -> Tick {
        let time_left = |&item: &usize| (self.ready[item] - self.clock).max(0);
        let inside: Tick = self.standing.queues[track].iter().map(time_left).sum();
        (inside + self.errands.announced(track)) / self.plant.tracks[track].capacity as Tick
    }

    /// Whether a hop has room, is open and is set up. If only time is lacking, the clock will stop there.
    fn can_enter_now(&mut self, item: usize, id: HopId) -> bool {
        let hop = self.plant.routes.hop(id);
        let is_inside = self.standing.on[item] == Some(hop.track());
        if !self.has_room(item, id) || (self.is_kept[hop.track()] && hop.family().is_some() && !is_inside) {
            return false;
        }
        let time = self.earliest_move(item, Some(id));
        if time > self.clock {
            self.events.insert(time);
            let awaits_setup = self.plant.set_up_by(hop, self.stations[hop.track()]) > self.clock;
            self.is_kept[hop.track()] |= self.minds_due_dates && awaits_setup;
        }
        time == self.clock
    }

    fn earliest_move(&self, item: usize, hop: Option<HopId>) -> Tick {
        let time = self.clock.max(self.ready[item]);
        let hop = hop.map(|hop| self.plant.routes.hop(hop));
        hop.map_or(time, |hop| self.plant.earliest_entry(item, hop, time, self.stations[hop.track()]))
    }

    fn make(&mut self, Move { item, hop }: Move) {
        match self.standing.on[item] {
            Some(track) => self.stations[track].leave(self.clock),
            None => self.launches.launch(item),
        }
        self.on_floor.remove(&Priority { ready: self.ready[item], item });
        self.standing.apply(item, hop);
        self.plan.turns.push(Turn { time: self.clock, item: item as u32, hop });
        if let Some(hop) = hop.map(|hop| self.plant.routes.hop(hop)) {
            let ready = self.plant.ready(item, hop, self.clock);
            self.stations[hop.track()].enter(hop, ready);
            self.ready[item] = ready;
            self.on_floor.insert(Priority { ready, item });
            self.events.insert(ready);
        }
    }
}
