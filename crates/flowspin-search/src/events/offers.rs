//! Which move is on offer, and which moves need no choice.

use flowspin_model::Tick;
use flowspin_model::plant::{Hop, HopId, NEVER};

use super::classes::Visit;
use super::state::State;

/// How many items one call of [`State::advance`] may look at: a few milliseconds' work.
const LOOKS_PER_ADVANCE: usize = 50_000;

/// An item may take a hop, or wait.
#[derive(Clone, Copy)]
pub struct Choice {
    pub item: usize,
    pub hop: HopId,
}

#[derive(Clone, Copy)]
pub enum Answer {
    Move,
    Wait,
}

impl Answer {
    pub fn opposite(self) -> Answer {
        match self {
            Answer::Move => Answer::Wait,
            Answer::Wait => Answer::Move,
        }
    }
}

/// What a state has come to after its forced moves.
pub enum Next {
    Choice(Choice),
    /// No choice yet, but the horizon has passed or the call has worked long enough. The next call carries on.
    Paused,
    /// All items have finished.
    Done,
    /// Some item can never finish.
    Dead,
}

/// What one item, or the whole floor, can do at present.
enum Offer {
    /// Waiting cannot help. No hop means that the item finishes.
    Forced {
        item: usize,
        hop: Option<HopId>,
    },
    Free(Choice),
    /// Nothing before this time, which is [`NEVER`] if time alone changes nothing.
    NotBefore(Tick),
}

impl State<'_> {
    /// Makes forced moves and lets time pass until some item has a choice.
    pub fn advance(&mut self) -> Next {
        self.advance_until(NEVER)
    }

    pub fn advance_until(&mut self, horizon: Tick) -> Next {
        let mut looks = 0;
        while looks < LOOKS_PER_ADVANCE {
            looks += self.on_floor.len() + self.launched.len();
            match self.next_offer() {
                Offer::Free(choice) => return Next::Choice(choice),
                Offer::Forced { item, hop } => {
                    if !self.make_move(item, hop) {
                        return Next::Dead;
                    }
                }
                Offer::NotBefore(event) if event < NEVER => {
                    self.clock = event;
                    if event > horizon {
                        return Next::Paused;
                    }
                }
                Offer::NotBefore(_) => {
                    let is_done = self.on_floor.is_empty() && self.queues().next().is_none();
                    return if is_done { Next::Done } else { Next::Dead };
                }
            }
        }
        Next::Paused
    }

    /// Forced moves come first. Then the lowest item on the floor chooses, and launches come last.
    #[inline]
    fn next_offer(&self) -> Offer {
        let rank = |item: usize| (self.items[item].is_outside(), item);
        let has_carrier = self.on_floor.len() < self.carriers;
        let leaders = (0..self.on_floor.len()).filter(|&at| !self.is_queued(at)).map(|at| self.on_floor[at] as usize);
        let launchers = self.queues().map(|queue| queue[0]).take_while(|_| has_carrier);
        let mut first: Option<Choice> = None;
        let mut next_event = NEVER;
        for item in leaders.chain(launchers) {
            match self.offer_to(item) {
                forced @ Offer::Forced { .. } => return forced,
                Offer::Free(choice) if first.is_none_or(|first| rank(item) < rank(first.item)) => first = Some(choice),
                Offer::Free(_) => {}
                Offer::NotBefore(event) => next_event = next_event.min(event),
            }
        }
        first.map_or(Offer::NotBefore(next_event), Offer::Free)
    }

    /// The best move of an item that has nobody in front of it.
    #[inline]
    fn offer_to(&self, item: usize) -> Offer {
        let routes = &self.tables.plant.routes;
        let own = self.items[item];
        if own.ready > self.clock {
            return Offer::NotBefore(own.ready);
        }
        if routes.finishes(own.place) {
            return Offer::Forced { item, hop: None };
        }
        if let Some(hop) = self.parking(item) {
            return Offer::Forced { item, hop: Some(hop) };
        }
        // Each hop has its own entry time: one may be possible now, and another only later.
        let mut next_entry = NEVER;
        for (index, hop) in routes.hops(own.place).iter().enumerate() {
            if self.is_pointless(item, hop) || self.asleep.contains(item, index) || !self.has_room(item, hop.track()) {
                continue;
            }
            let entry = self.entry_time(item, hop, self.clock);
            if entry > self.clock {
                next_entry = next_entry.min(entry);
                continue;
            }
            let hop = routes.hop_ids(own.place).start + index as HopId;
            if self.is_forced(item, index) {
                return Offer::Forced { item, hop: Some(hop) };
            }
            return Offer::Free(Choice { item, hop });
        }
        Offer::NotBefore(next_entry)
    }

    /// The rule `parking`: a free step into an open store.
    #[inline]
    fn parking(&self, item: usize) -> Option<HopId> {
        let tables = self.tables;
        let own = self.items[item];
        let hop = tables.reach.parking(own.place).filter(|_| tables.rules.parking)?;
        let is_free_gain = if own.is_outside() { !self.carriers_bind() } else { !tables.open[own.track as usize] };
        is_free_gain.then_some(hop)
    }

    /// The rule `parking`: a hop back to the same place gains nothing, unless it frees the track or lets others pass.
    /// To pass through the station in which it has worked does gain: the next set-up can then begin.
    #[inline]
    pub(super) fn is_pointless(&self, item: usize, hop: &Hop) -> bool {
        let tables = self.tables;
        let own = &self.items[item];
        let track = own.track as usize;
        let is_idle_lap =
            || hop.track() == track && !tables.plant.tracks[track].fifo && tables.plant.setups[track].is_none();
        hop.next == own.place && tables.rules.parking && (tables.open[track] || is_idle_lap())
    }

    /// The rule `forced_moves`: the hop at `offered` is the only one awake, and waiting can gain nothing.
    fn is_forced(&self, item: usize, offered: usize) -> bool {
        let hops = self.tables.plant.routes.hops(self.items[item].place);
        let useful = || hops.iter().enumerate().filter(|(_, hop)| !self.is_pointless(item, hop));
        self.tables.rules.forced_moves
            && useful().all(|(index, _)| index == offered || self.asleep.contains(item, index))
            && useful().all(|(index, hop)| {
                !self.could_wake_before(item, hop.track(), NEVER)
                    || (index == offered && self.is_quick_visit(item, hop))
            })
    }

    /// The rule `quick_visits`: an item can be through a station and out of the way before any other could arrive.
    fn is_quick_visit(&self, item: usize, hop: &Hop) -> bool {
        let tables = self.tables;
        let track = hop.track();
        let rival_leaves = || self.ready_time(item, hop, self.clock) + tables.reach.least_stay[track];
        tables.rules.quick_visits
            && hop.family().is_none()
            && tables.plant.tracks[track].capacity == 1
            && (tables.reach.parking(hop.next).is_some() || tables.plant.routes.finishes(hop.next))
            && !self.needs_carrier(item)
            && !self.could_wake_before(item, track, rival_leaves())
    }

    /// Answers a choice. False if that jams the floor.
    pub fn decide(&mut self, choice: Choice, answer: Answer) -> bool {
        match answer {
            Answer::Move => self.make_move(choice.item, Some(choice.hop)),
            Answer::Wait => {
                self.decline(choice);
                true
            }
        }
    }

    fn decline(&mut self, Choice { item, hop }: Choice) {
        let routes = &self.tables.plant.routes;
        let place = self.items[item].place;
        let declined = routes.hop(hop);
        // The rule `equal_stations`: to decline an empty station is to decline each equal one.
        if let Some(class) = self.tables.track_class[declined.track()] {
            let is_equal = |other: &Hop| {
                self.tables.track_class[other.track()] == Some(class)
                    && Visit::of(self.tables.plant, other) == Visit::of(self.tables.plant, declined)
                    && other.track() != declined.track()
                    && self.are_interchangeable(declined.track(), other.track())
            };
            let hops = routes.hops(place);
            let equal: Vec<usize> = (0..hops.len()).filter(|&index| is_equal(&hops[index])).collect();
            for index in equal {
                self.asleep.insert(item, index);
            }
        }
        self.asleep.insert(item, (hop - routes.hop_ids(place).start) as usize);
        self.has_moved = false;
    }

    /// Whether two tracks of one class could swap names without changing the state.
    fn are_interchangeable(&self, one: usize, other: usize) -> bool {
        let sleeps_alike = |item: usize| {
            let hops = self.tables.plant.routes.hops(self.items[item].place);
            let asleep_for = |track| {
                let onto_track = (0..hops.len()).filter(move |&index| hops[index].track() == track);
                onto_track.map(|index| self.asleep.contains(item, index))
            };
            !self.asleep.any(item) || asleep_for(one).eq(asleep_for(other))
        };
        let are_set_up_alike =
            || self.setups[one].family == self.setups[other].family && self.setup_start(one) == self.setup_start(other);
        self.load[one] == 0
            && self.load[other] == 0
            && (self.tables.plant.setups[one].is_none() || are_set_up_alike())
            && self.on_floor.iter().all(|&item| sleeps_alike(item as usize))
            && self.queues().all(|queue| sleeps_alike(queue[0]))
    }
}
