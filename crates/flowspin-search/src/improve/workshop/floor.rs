//! A plant read as machines around a store. An item goes from stage to stage, each time by one of several choices.

use std::ops::Range;

use flowspin_model::plant::{Family, HopId, NEVER, Place, Setup, SetupTimes};
use flowspin_model::{Plant, Tick};
use rustc_hash::FxHashMap;

use super::hours::Hours;
use super::start::{Clearing, parking, waits_in_place};

/// A station whose items may overtake counts as one machine for each place, up to this many.
const MOST_LANES: usize = 128;
/// More choices would take too long to list. Only steps in free order, for lots of many sizes, come near it.
const MOST_CHOICES: usize = 2_000_000;

/// How the items on a machine hinder each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Room {
    Single,
    /// So many places, which items leave in the order in which they came.
    Queue(usize),
    Unlimited,
}

pub struct Machine<'a> {
    pub room: Room,
    pub setups: Option<&'a SetupTimes>,
    /// An index into the floor's hours, unless it is always open.
    pub hours: Option<usize>,
    pub pauses: bool,
    /// What it is set up for at the start, and the time from which it can be set up for something else.
    pub first_setup: Setup,
    /// When each item that is on it at the start leaves, the front one first.
    pub departures: Vec<Tick>,
}

/// One way to do a next step.
#[derive(Clone, Copy)]
pub struct Choice {
    pub duration: Tick,
    pub machine: u32,
    pub family: Family,
    pub hop: HopId,
    /// The stage that follows, unless the item finishes.
    pub next: Option<u32>,
    /// The hours of the store that the item then goes to, unless it is always open.
    pub store_hours: Option<u32>,
}

/// An item with some steps done.
pub struct Stage {
    /// The first lies on a fastest route.
    pub choices: Range<u32>,
    /// The hop into the store. An item that waits outside or in a store at the start needs none.
    pub parking: Option<HopId>,
}

/// A stage whose choices are still to be listed.
#[derive(Clone, Copy)]
struct Found {
    place: Place,
    /// An item whose lot has the right size.
    item: usize,
    /// Whether an item goes to the store first.
    parks: bool,
}

pub struct Floor<'a> {
    pub plant: &'a Plant,
    pub machines: Vec<Machine<'a>>,
    pub hours: Vec<Hours<'a>>,
    pub stages: Vec<Stage>,
    pub choices: Vec<Choice>,
    /// By item. Nothing if all its steps are done or under way at the start.
    pub first_stage: Vec<Option<u32>>,
    pub clearing: Clearing,
    /// Whether some stage leads to more than one other.
    pub has_routes: bool,
}

impl<'a> Floor<'a> {
    /// Nothing unless an item can step aside into a store before each of its steps, and reach a station from there.
    pub fn of(plant: &'a Plant) -> Option<Floor<'a>> {
        let routes = &plant.routes;
        let parkings: Vec<_> = (0..routes.place_count() as Place).map(|place| parking(plant, place)).collect();
        let clearing = Clearing::of(plant, &parkings)?;
        let setups = plant.first_setups();
        let mut machines = Vec::new();
        let lanes: Vec<Range<u32>> = (0..plant.tracks.len())
            .map(|track| add_lanes(plant, track, setups[track], &clearing.departures[track], &mut machines))
            .collect();
        let mut found: Vec<Found> = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut number_of = |stage: Found, found: &mut Vec<Found>| {
            *numbers.entry((stage.place, stage.parks, plant.items[stage.item].pieces)).or_insert_with(|| {
                found.push(stage);
                found.len() as u32 - 1
            })
        };
        let first_stage_of = |item: usize| {
            let place = plant.items[item].origin;
            let stage = Found { place, item, parks: !waits_in_place(plant, item) };
            (item >= plant.on_floor || !routes.finishes(place)).then(|| number_of(stage, &mut found))
        };
        let first_stage: Vec<Option<u32>> = (0..plant.items.len()).map(first_stage_of).collect();
        let mut stages = Vec::new();
        let mut choices: Vec<Choice> = Vec::new();
        let mut has_routes = false;
        while let Some(&Found { place, item, parks }) = found.get(stages.len()) {
            let parking = Some(parkings[place as usize]?).filter(|_| parks);
            let first = choices.len();
            for id in routes.hop_ids(parking.map_or(place, |parking| routes.hop(parking).next)) {
                let hop = routes.hop(id);
                let store = parkings[hop.next as usize].map(|parking| routes.hop(parking).track());
                let finishes = routes.finishes(hop.next);
                if hop.step().is_none() || (store.is_none() && !finishes) {
                    continue;
                }
                let next = (!finishes).then(|| number_of(Found { place: hop.next, item, parks: true }, &mut found));
                has_routes |= choices.get(first).is_some_and(|choice| choice.next != next);
                let store_hours = store.filter(|_| !finishes).and_then(|store| plant.timetables.of_track[store]);
                choices.extend(lanes[hop.track()].clone().map(|machine| Choice {
                    duration: plant.stay(item, hop),
                    machine,
                    family: hop.family().unwrap_or(Setup::NOTHING),
                    hop: id,
                    next,
                    store_hours: store_hours.map(|hours| hours as u32),
                }));
            }
            if choices.len() == first || choices.len() > MOST_CHOICES {
                return None;
            }
            stages.push(Stage { choices: first as u32..choices.len() as u32, parking });
        }
        if stages.is_empty() {
            return None;
        }
        let hours =
            plant.timetables.tables.iter().map(|table| Hours::new(table, plant.one_by_one.makespan + 1)).collect();
        Some(Floor { plant, machines, hours, stages, choices, first_stage, clearing, has_routes })
    }

    #[inline]
    pub fn choice(&self, choice: u32) -> &Choice {
        &self.choices[choice as usize]
    }

    #[inline]
    pub fn choices_at(&self, stage: u32) -> Range<u32> {
        self.stages[stage as usize].choices.clone()
    }

    pub fn fastest(&self, stage: u32) -> &Choice {
        self.choice(self.choices_at(stage).start)
    }

    /// The stages of a fastest route from one of them.
    pub fn fastest_route(&self, stage: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(stage), |&stage| self.fastest(stage).next)
    }

    /// The most steps that an item can do.
    pub fn most_steps(&self, item: usize) -> usize {
        self.plant.layout.products[self.plant.items[item].product].steps.len()
    }

    #[inline]
    pub fn setup(&self, machine: u32, old: Family, new: Family) -> Tick {
        self.machines[machine as usize].setups.map_or(0, |times| times.time(old, new))
    }

    /// The times of what a machine did last before its first operation.
    pub fn first_times(&self, machine: u32) -> Times {
        let Machine { first_setup, departures, .. } = &self.machines[machine as usize];
        let end = departures.iter().copied().max().unwrap_or(0);
        Times { begun: 0, freed: self.open_time(machine, end.max(first_setup.since)), end }
    }

    /// For how long a machine has been open by `time`.
    #[inline]
    pub fn open_time(&self, machine: u32, time: Tick) -> Tick {
        self.machines[machine as usize].hours.map_or(time, |hours| self.hours[hours].open_time(time))
    }

    /// When a machine is open and has been so for `open`.
    #[inline]
    pub fn time(&self, machine: u32, open: Tick) -> Tick {
        self.machines[machine as usize].hours.map_or(open, |hours| self.hours[hours].time(open))
    }

    /// The times of a step that may begin from the open time `earliest`, and may leave from the time `held_until`.
    #[inline(always)]
    pub fn work(&self, choice: &Choice, earliest: Tick, held_until: Tick) -> Times {
        let machine = &self.machines[choice.machine as usize];
        let mut begun = earliest.min(NEVER);
        let mut done = begun + choice.duration;
        if let Some(hours) = machine.hours {
            let hours = &self.hours[hours];
            if !machine.pauses {
                begun = hours.unbroken(begun, choice.duration);
            }
            done = if choice.duration == 0 { hours.time(begun) } else { hours.time(begun + choice.duration - 1) + 1 };
        }
        let mut end = done.max(held_until).min(NEVER);
        if let Some(store) = choice.store_hours {
            let store = &self.hours[store as usize];
            end = store.time(store.open_time(end));
        }
        let freed = if end == done { begun + choice.duration } else { self.open_time(choice.machine, end) };
        Times { begun, freed, end }
    }
}

/// When a step is done.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Times {
    /// When the item enters and leaves, in the machine's open time.
    pub begun: Tick,
    pub freed: Tick,
    /// The time at which it leaves.
    pub end: Tick,
}

/// A schedule is a list of these, in an order that fits each item and each machine.
#[derive(Clone, Copy)]
pub struct Visit {
    pub item: u32,
    pub choice: u32,
}

/// Adds the machines that stand for a track, and returns their numbers.
fn add_lanes<'a>(
    plant: &'a Plant,
    track: usize,
    first_setup: Setup,
    departures: &[Tick],
    machines: &mut Vec<Machine<'a>>,
) -> Range<u32> {
    let details = plant.tracks[track];
    let room = match details.capacity {
        1 => Room::Single,
        _ if plant.is_open(track) => Room::Unlimited,
        places if details.fifo => Room::Queue(places),
        _ => Room::Single,
    };
    let lanes = if room == Room::Single { details.capacity.min(MOST_LANES) } else { 1 };
    let first = machines.len() as u32;
    machines.extend((0..lanes).map(|lane| Machine {
        room,
        setups: plant.setups[track].as_ref(),
        hours: plant.timetables.of_track[track],
        pauses: plant.pauses(track),
        first_setup,
        departures: departures.iter().copied().skip(lane).step_by(lanes).collect(),
    }));
    first..machines.len() as u32
}
