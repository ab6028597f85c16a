//! Which move is on offer, and which moves need no choice.

use flowspin_model::Tick;
use flowspin_model::plant::{Hop, HopId, NEVER};

use super::floor::{Floor, OUTSIDE, Spot};

/// What the floor has come to after all forced moves.
pub enum Next {
    /// This item may take this hop, or wait.
    Choice(usize, HopId),
    /// Time has passed the horizon that was asked for, with no choice yet.
    Later,
    Done,
    Dead,
}

impl Floor<'_> {
    /// The earliest time at which an item could enter `track` if another must go first; [`NEVER`] if none can.
    pub fn wake_time(&self, item: usize, track: usize) -> Tick {
        let (tables, on) = (self.tables, self.spots[item].on);
        let wants_carrier = on == OUTSIDE && self.carriers_bind();
        let in_line =
            on != OUTSIDE && tables.plant.tracks.get(on as usize).is_some_and(|on| on.fifo || on.capacity == 1);
        if !wants_carrier && (tables.open[track] || (in_line && tables.sole_feeder[track] == Some(on as usize))) {
            return NEVER;
        }
        let stay = if tables.plant.tracks[track].capacity == 1 { tables.reach.least_stay[track] } else { 0 };
        let through = |spot: &Spot| {
            if tables.open[track] {
                NEVER
            } else {
                spot.ready.max(self.clock) + tables.reach.time(spot.place, track) + stay
            }
        };
        let mut soonest = NEVER;
        for &other in &self.afloat {
            let spot = &self.spots[other as usize];
            if other as usize != item && !(in_line && spot.on == on) {
                soonest = soonest.min(through(spot));
            }
        }
        for queue in self.queues().filter(|queue| queue[0] != item) {
            // Unless launch is listed, a queue holds one product, and its first item is its soonest.
            for spot in
                queue.iter().take(if tables.plant.listed { usize::MAX } else { 1 }).map(|&other| &self.spots[other])
            {
                soonest = soonest.min(if wants_carrier { spot.ready.max(self.clock) } else { through(spot) });
            }
        }
        soonest
    }

    /// The best move that a due item can make now, and whether waiting instead cannot help it.
    fn best_move(&self, item: usize) -> Option<(HopId, bool)> {
        let (tables, Spot { place, on, .. }) = (self.tables, self.spots[item]);
        if let Some(hop) = tables.reach.parking(place).filter(|_| tables.rules.parking)
            && if on == OUTSIDE { !self.carriers_bind() } else { !tables.open[on as usize] }
        {
            return Some((hop, true));
        }
        let hops = tables.plant.routes.hops(place);
        let useful = || hops.iter().enumerate().filter(|(_, hop)| !tables.is_pointless(place, on as usize, hop));
        let (best, _) =
            useful().find(|(index, hop)| !self.is_asleep(item, *index) && self.has_room(item, hop.track()))?;
        let forced = tables.rules.forced_moves
            && useful().all(|(index, _)| index == best || self.is_asleep(item, index))
            && useful().all(|(index, hop)| {
                (index == best && self.is_quick_visit(item, hop)) || self.wake_time(item, hop.track()) >= NEVER
            });
        Some((tables.plant.routes.hop_ids(place).start + best as HopId, forced))
    }

    /// Makes forced moves and lets time pass until some item has a choice.
    /// The lowest item on the floor chooses first, and launches come last.
    pub fn advance(&mut self) -> Next {
        self.advance_until(NEVER)
    }

    pub fn advance_until(&mut self, horizon: Tick) -> Next {
        let plant = self.tables.plant;
        loop {
            let (mut choice, mut forced, mut next_event) = (None, None, NEVER);
            let leaders = (0..self.afloat.len()).filter(|&at| !self.is_queued(at)).map(|at| self.afloat[at] as usize);
            let launchers = self.queues().map(|queue| queue[0]).take_while(|_| self.afloat.len() < self.carriers);
            for item in leaders.chain(launchers) {
                let Spot { ready, place, on } = self.spots[item];
                if ready > self.clock {
                    next_event = next_event.min(ready);
                } else if plant.routes.finishes(place) {
                    forced = Some((item, None));
                    break;
                } else if let Some((hop, is_forced)) = self.best_move(item) {
                    if is_forced {
                        forced = Some((item, Some(hop)));
                        break;
                    }
                    let rank = (on == OUTSIDE, item, hop);
                    choice = Some(choice.map_or(rank, |other| rank.min(other)));
                }
            }
            if let Some((item, hop)) = forced {
                if !self.make(item, hop) {
                    return Next::Dead;
                }
            } else if let Some((_, item, hop)) = choice {
                return Next::Choice(item, hop);
            } else if next_event < NEVER {
                self.wait_until(next_event);
                if next_event > horizon {
                    return Next::Later;
                }
            } else {
                return if self.afloat.is_empty() && self.queues().next().is_none() { Next::Done } else { Next::Dead };
            }
        }
    }

    /// Answers a choice. False if that jams the floor.
    pub fn decide(&mut self, item: usize, hop: HopId, moves: bool) -> bool {
        if moves {
            return self.make(item, Some(hop));
        }
        let (routes, place) = (&self.tables.plant.routes, self.spots[item].place);
        let (index, declined) = ((hop - routes.hop_ids(place).start) as usize, routes.hop(hop));
        // To decline an empty station is to decline each equal one.
        if let Some(class) = self.tables.twins[declined.track()] {
            let is_same = |other: &Hop| {
                (self.tables.twins[other.track()], other.time, other.next)
                    == (Some(class), declined.time, declined.next)
                    && other.track() != declined.track()
                    && self.are_interchangeable([declined.track(), other.track()])
            };
            let same: Vec<usize> =
                (0..).zip(routes.hops(place)).filter(|(_, other)| is_same(other)).map(|(index, _)| index).collect();
            same.into_iter().for_each(|index| self.put_to_sleep(item, index));
        }
        self.put_to_sleep(item, index);
        self.has_moved = false;
        true
    }

    /// Whether an item can be through a station and out of the way before any other could arrive there.
    fn is_quick_visit(&self, item: usize, hop: &Hop) -> bool {
        let (tables, track) = (self.tables, hop.track());
        tables.rules.quick_visits
            && tables.plant.tracks[track].capacity == 1
            && (tables.reach.parking(hop.next).is_some() || tables.plant.routes.finishes(hop.next))
            && !(self.spots[item].on == OUTSIDE && self.carriers_bind())
            && self.wake_time(item, track) - tables.reach.least_stay[track] >= self.clock + hop.time
    }

    /// Whether two tracks could swap names without changing the state.
    fn are_interchangeable(&self, tracks: [usize; 2]) -> bool {
        let routes = &self.tables.plant.routes;
        let sleeps_alike = |item: usize| {
            let hops = routes.hops(self.spots[item].place);
            let asleep = |track| {
                (0..hops.len())
                    .filter(move |&index| hops[index].track() == track)
                    .map(|index| self.is_asleep(item, index))
            };
            asleep(tracks[0]).eq(asleep(tracks[1]))
        };
        tracks.iter().all(|&track| self.load[track] == 0)
            && self
                .afloat
                .iter()
                .map(|&item| item as usize)
                .chain(self.queues().map(|queue| queue[0]))
                .all(sleeps_alike)
    }
}
