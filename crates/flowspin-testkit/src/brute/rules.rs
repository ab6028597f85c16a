//! The rules of the floor, one unit of time after another. It knows no weekly shifts.

use flowspin_model::layout::{Discipline, Launch, Opening, Order, Product, Track};
use flowspin_model::{Layout, Moment, Time};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Where {
    Outside,
    On(u8),
    Finished,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    at: Where,
    /// How many are ahead of it on its track.
    position: u8,
    /// A bit for each step that is done or ruled out.
    done: u8,
    /// The time until its release, or the open time that it still needs on its track.
    wait: u8,
}

const FINISHED: Item = Item { at: Where::Finished, position: 0, done: 0, wait: 0 };

/// A station with set-ups.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Station {
    /// An index into [`Rules::families`].
    family: Option<u8>,
    /// The open time that it has had for its next set-up.
    had: u8,
    /// Whether the item that worked there last is still in it.
    is_held: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    items: Vec<Item>,
    /// By track, or empty if none has set-ups or time plays no part.
    stations: Vec<Station>,
}

impl State {
    pub fn unfinished(&self) -> impl Iterator<Item = usize> {
        (0..self.items.len()).filter(|&item| self.items[item].at != Where::Finished)
    }

    fn count_on(&self, track: usize) -> usize {
        self.items.iter().filter(|item| item.at == Where::On(track as u8)).count()
    }
}

pub struct Rules<'a> {
    layout: &'a Layout,
    /// By item.
    pub orders: Vec<&'a Order>,
    products: Vec<&'a Product>,
    predecessors: Vec<Vec<Vec<usize>>>,
    crossing: Vec<Option<Time>>,
    families: Vec<&'a str>,
    /// For states without time and with nobody outside.
    can_empty: FxHashMap<State, bool>,
}

fn whole(time: Time) -> u8 {
    time.to_whole().and_then(|time| time.try_into().ok()).expect("the brute force needs small whole times")
}

impl<'a> Rules<'a> {
    pub fn new(layout: &'a Layout) -> Rules<'a> {
        let orders: Vec<&Order> = layout.items().collect();
        let product = |order: &&Order| layout.products.iter().find(|product| product.id == order.product);
        let products: Vec<&Product> = orders.iter().filter_map(product).collect();
        let families = |product: &'a Product| (0..product.steps.len()).map(|step| product.family_of(step));
        Rules {
            layout,
            orders,
            predecessors: products.iter().map(|product| product.predecessors()).collect(),
            products,
            crossing: layout.crossing_times(),
            families: layout.products.iter().flat_map(families).collect(),
            can_empty: FxHashMap::default(),
        }
    }

    pub fn first_state(&self) -> State {
        let layout = self.layout;
        let outside = |order: &&Order| Item {
            at: Where::Outside,
            wait: whole((order.release.time - layout.now()).max(Time::ZERO)),
            ..FINISHED
        };
        let with_setups = layout.tracks.iter().filter(|_| layout.tracks.iter().any(|track| track.setup.is_some()));
        let mut state = State {
            items: self.orders.iter().map(outside).collect(),
            stations: with_setups.map(|track| self.first_station(track)).collect(),
        };
        for (id, described) in layout.floor_items().iter().enumerate() {
            let product = self.products[id];
            let track = layout.tracks.iter().position(|track| track.id == described.track).expect("a known track");
            let number = |name: &String| product.steps.iter().position(|step| step.id == *name);
            let settled =
                described.steps().filter_map(number).flat_map(|step| product.ruled_out_by(step).chain([step]));
            state.items[id] = Item {
                at: Where::On(track as u8),
                position: state.count_on(track) as u8,
                done: settled.fold(0, |done, step| done | 1 << step),
                wait: whole(described.left),
            };
            if let Some(step) =
                described.step.as_ref().and_then(number).filter(|_| layout.tracks[track].setup.is_some())
            {
                let had = if described.left > Time::ZERO { 0 } else { state.stations[track].had };
                state.stations[track] = Station { family: self.family(product.family_of(step)), had, is_held: true };
            }
        }
        state
    }

    pub fn now(&self) -> i64 {
        whole(self.layout.now()).into()
    }

    fn family(&self, name: &str) -> Option<u8> {
        self.families.iter().position(|&family| family == name).map(|index| index as u8)
    }

    fn first_station(&self, track: &Track) -> Station {
        let Some(state) = self.layout.state.as_ref().filter(|_| track.setup.is_some()) else {
            return Station::default();
        };
        let set_for = state.stations.get(&track.id).and_then(|station| station.set_for.as_ref());
        let open = (whole(state.free_since(&track.id)).into()..self.now()).filter(|&time| self.is_open(track, time));
        Station { family: set_for.and_then(|family| self.family(family)), had: open.count() as u8, is_held: false }
    }

    fn is_open(&self, track: &Track, time: i64) -> bool {
        let time = Time::whole(time);
        let covers = |[from, to]: &[Moment; 2]| from.time <= time && time < to.time;
        let calendar =
            track.calendar.as_ref().or(self.layout.calendar.as_ref()).map(|name| &self.layout.calendars[name]);
        let by_calendar = calendar.is_none_or(|calendar| {
            let in_cycle = |every: Time| Time::from_thousandths(time.thousandths() % every.thousandths());
            let is_in = |opening: &Opening| match (opening, calendar.every) {
                (Opening::Period([from, to]), Some(every)) => (*from..*to).contains(&in_cycle(every)),
                _ => panic!("the brute force knows no weekly shifts"),
            };
            calendar.open.as_ref().is_none_or(|open| open.iter().any(is_in)) && !calendar.closed.iter().any(covers)
        });
        by_calendar && !track.closed.iter().any(covers)
    }

    /// The state one unit after `time`.
    pub fn aged(&self, mut state: State, time: i64) -> State {
        let tracks = &self.layout.tracks;
        for (number, station) in state.stations.iter_mut().enumerate() {
            let is_at_work = state.items.iter().any(|item| item.at == Where::On(number as u8) && item.wait > 0);
            let longest = tracks[number].setup.iter().flat_map(|setup| setup.times()).max().map_or(0, whole);
            if station.had < longest && !(station.is_held && is_at_work) && self.is_open(&tracks[number], time) {
                station.had += 1;
            }
        }
        for item in &mut state.items {
            if !matches!(item.at, Where::On(track) if !self.is_open(&tracks[track as usize], time)) {
                item.wait = item.wait.saturating_sub(1);
            }
        }
        state
    }

    /// The state with an item taken off its track, if it may move on.
    fn without(&self, state: &State, id: usize) -> Option<State> {
        let item = state.items[id];
        let on_floor = state.items.iter().filter(|other| matches!(other.at, Where::On(_))).count() as u64;
        let may_move = match item.at {
            Where::Finished => false,
            Where::Outside => {
                let is_next = state.items[..id].iter().all(|other| other.at != Where::Outside);
                (is_next || self.layout.launch == Launch::Any) && on_floor < self.layout.carriers.unwrap_or(u64::MAX)
            }
            Where::On(track) => item.position == 0 || self.layout.tracks[track as usize].discipline == Discipline::Any,
        };
        let mut rest = (may_move && item.wait == 0).then(|| state.clone())?;
        rest.items[id] = FINISHED;
        if let Where::On(track) = item.at {
            let behind = rest.items.iter_mut().filter(|other| other.at == item.at && other.position > item.position);
            behind.for_each(|other| other.position -= 1);
            if let Some(station) = rest.stations.get_mut(track as usize).filter(|station| station.is_held) {
                *station = Station { family: station.family, had: 0, is_held: false };
            }
        }
        Some(rest)
    }

    /// Every state one move on, with the item that the move has finished. With no `time`, times play no part.
    pub fn moves(&self, state: &State, time: Option<i64>) -> Vec<(State, Option<usize>)> {
        let layout = self.layout;
        let mut found = Vec::new();
        for (id, item) in state.items.iter().enumerate() {
            let Some(rest) = self.without(state, id) else { continue };
            let from = if let Where::On(track) = item.at { Some(&layout.tracks[track as usize]) } else { None };
            let step_count = self.products[id].steps.len();
            if item.done.count_ones() as usize == step_count && from.is_some_and(|from| from.to == layout.goal) {
                found.push((rest.clone(), Some(id)));
            }
            for (number, track) in layout.tracks.iter().enumerate() {
                let is_turn = |[a, b]: &[String; 2]| from.is_some_and(|from| from.id == *a) && track.id == *b;
                if track.from == *from.map_or(&layout.start, |from| &from.to)
                    && !layout.forbidden_turns.iter().any(is_turn)
                    && (rest.count_on(number) as u64) < track.capacity.places()
                {
                    let steps = (0..step_count).map(Some).chain([None]);
                    found.extend(
                        steps.filter_map(|step| Some((self.enter(state, &rest, id, number, step, time)?, None))),
                    );
                }
            }
        }
        found
    }

    /// `rest` is `before` without the item.
    fn enter(
        &self,
        before: &State,
        rest: &State,
        id: usize,
        number: usize,
        step: Option<usize>,
        time: Option<i64>,
    ) -> Option<State> {
        let track = &self.layout.tracks[number];
        let product = self.products[id];
        let mut done = before.items[id].done;
        let stay = match step {
            None => self.crossing[number]?,
            Some(step) => {
                let is_done = |&step: &usize| done >> step & 1 == 1;
                if is_done(&step) || !self.predecessors[id][step].iter().all(is_done) {
                    return None;
                }
                product.ruled_out_by(step).chain([step]).for_each(|settled| done |= 1 << settled);
                product.steps[step].for_lot(product.steps[step].time_on(track)?, self.orders[id].pieces)
            }
        };
        let mut next = rest.clone();
        next.items[id] = Item { at: Where::On(number as u8), position: rest.count_on(number) as u8, done, wait: 0 };
        let Some(time) = time else { return Some(next) };
        next.items[id].wait = whole(stay);
        let open_for = if track.pauses == Some(false) { whole(stay).max(1) } else { 1 };
        if !(time..time + i64::from(open_for)).all(|time| self.is_open(track, time)) {
            return None;
        }
        if let Some((step, setup)) = step.zip(track.setup.as_ref()) {
            // An item that stays for a further step has not left, so the time since its work ended counts.
            let Station { family: old, had, .. } = before.stations[number];
            let new = product.family_of(step);
            if had < whole(setup.time(old.map(|old| self.families[old as usize]), new)) {
                return None;
            }
            next.stations[number] = Station { family: self.family(new), had: 0, is_held: true };
        }
        Some(next)
    }

    /// Whether the items on the floor can all finish. Those outside can then follow one at a time.
    pub fn can_empty(&mut self, state: &State) -> bool {
        let on_floor = |item: &Item| if let Where::On(_) = item.at { Item { wait: 0, ..*item } } else { FINISHED };
        let first = State { items: state.items.iter().map(on_floor).collect(), stations: Vec::new() };
        let mut seen = FxHashSet::from_iter([first.clone()]);
        let mut open = vec![first.clone()];
        while let Some(state) = open.pop() {
            match self.can_empty.get(&state) {
                Some(false) => {}
                None if state.unfinished().next().is_some() => {
                    let onward = self.moves(&state, None).into_iter().map(|(next, _)| next);
                    open.extend(onward.filter(|next| seen.insert(next.clone())));
                }
                _ => {
                    self.can_empty.insert(first, true);
                    return true;
                }
            }
        }
        self.can_empty.extend(seen.into_iter().map(|state| (state, false)));
        false
    }
}
