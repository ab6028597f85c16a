//! The state of the floor, and the questions about time that the event model asks of the plant.

use flowspin_model::plant::{Hop, Item, Place, Setup};
use flowspin_model::{Cost, Tick, Turn};

use super::sleep::SleepSets;
use super::tables::Tables;

/// The track of an item that is not launched yet. It is no `Option`, so that an [`ItemState`] takes 16 bytes.
const OUTSIDE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct ItemState {
    /// When its present stay ends or, outside, its release.
    pub ready: Tick,
    pub place: Place,
    /// Meaningless while it is outside.
    pub track: u32,
}

impl ItemState {
    #[inline]
    pub fn is_outside(&self) -> bool {
        self.track == OUTSIDE
    }
}

/// All that is needed to take a move back.
#[derive(Clone, Copy)]
pub(super) struct PastMove {
    pub item: u32,
    /// Where it stood in [`State::on_floor`].
    pub position: u32,
    pub from: ItemState,
    pub cost: Cost,
}

/// What a station was set up for before a move.
#[derive(Clone, Copy)]
pub(super) struct PastSetup {
    pub track: usize,
    pub setup: Setup,
}

#[derive(Clone)]
pub struct State<'a> {
    pub tables: &'a Tables<'a>,
    /// The plant's carrier limit, or a lower one that a heuristic has chosen. A running floor may start with more items.
    pub carriers: usize,
    pub clock: Tick,
    /// Of the finished items.
    pub cost: Cost,
    pub items: Vec<ItemState>,
    /// The items on the floor, by track and then from front to back.
    pub on_floor: Vec<u32>,
    /// By track: how many items it holds.
    pub load: Vec<u32>,
    /// By launch queue: how many of its items have entered.
    pub launched: Vec<u32>,
    /// By track, or empty if no track needs set-ups.
    pub setups: Vec<Setup>,
    pub asleep: SleepSets,
    /// Whether an item has moved since the last decision.
    pub has_moved: bool,
    pub turns: Vec<Turn>,
    pub(super) log: Vec<PastMove>,
    pub(super) setup_log: Vec<PastSetup>,
    /// Scratch space of the test for jams.
    pub(super) full_tracks: Vec<usize>,
}

impl<'a> State<'a> {
    /// The floor as it stands at the plant's `now`.
    pub fn new(tables: &'a Tables<'a>) -> State<'a> {
        let plant = tables.plant;
        let at_start = |item: &Item| ItemState {
            ready: item.release,
            place: item.origin,
            track: item.start.map_or(OUTSIDE, |start| start.track as u32),
        };
        let items: Vec<ItemState> = plant.items.iter().map(at_start).collect();
        let mut on_floor: Vec<u32> = (0..plant.on_floor as u32).collect();
        // The sort is stable, and on one track the lower items are further ahead.
        on_floor.sort_by_key(|&item| items[item as usize].track);
        let mut load = vec![0; plant.tracks.len()];
        for item in &items[..plant.on_floor] {
            load[item.track as usize] += 1;
        }
        State {
            tables,
            carriers: plant.carriers,
            clock: plant.now,
            cost: Cost::default(),
            items,
            on_floor,
            load,
            launched: vec![0; tables.launch_queues.len()],
            setups: if tables.setup_stations.is_empty() { Vec::new() } else { plant.first_setups() },
            asleep: SleepSets::new(plant.items.len(), tables.most_hops),
            has_moved: true,
            turns: Vec::new(),
            log: Vec::new(),
            setup_log: Vec::new(),
            full_tracks: Vec::new(),
        }
    }

    /// When may this hop begin? The first time from `wanted` on, given room, if no other item works there first.
    /// `wanted` is no earlier than the item is ready.
    #[inline]
    pub fn entry_time(&self, item: usize, hop: &Hop, wanted: Tick) -> Tick {
        if !self.tables.has_delays {
            return wanted;
        }
        let station = self.setups.get(hop.track()).copied().unwrap_or(Setup::FRESH);
        self.tables.plant.earliest_entry(item, hop, wanted, station)
    }

    /// A lower bound on [`Self::entry_time`], whoever works there first.
    #[inline]
    pub fn least_entry_time(&self, item: usize, hop: &Hop, mut wanted: Tick) -> Tick {
        if !self.tables.has_delays {
            return wanted;
        }
        let plant = self.tables.plant;
        if let Some(changeovers) = &self.tables.changeovers[hop.track()] {
            wanted = wanted.max(changeovers.ready_for(plant, hop, self.least_setup(hop.track())));
        }
        plant.opening(item, hop, wanted)
    }

    /// A station's state for bounds: no set-up begins before its `since`, whoever works there first.
    #[inline]
    pub fn least_setup(&self, track: usize) -> Setup {
        let station = self.setups[track];
        if self.tables.has_put_off_setups { Setup { since: station.since.min(self.clock), ..station } } else { station }
    }

    /// When a station's next set-up can begin, counted in its own open time.
    /// All times that are so long ago that any set-up is over count as the latest of them.
    pub fn setup_start(&self, track: usize) -> Tick {
        let open_before = |time| self.tables.plant.timetables.of(track).map_or(time, |table| table.open_before(time));
        let longest = self.tables.changeovers[track].as_ref().map_or(0, |changeovers| changeovers.longest);
        open_before(self.setups[track].since).max(open_before(self.clock) - longest)
    }

    /// When does this hop end?
    #[inline]
    pub fn ready_time(&self, item: usize, hop: &Hop, entered: Tick) -> Tick {
        self.tables.plant.ready(item, hop, entered)
    }

    /// What does this finish cost? Returns `cost` with the finish added.
    #[inline]
    pub fn with_finish(&self, mut cost: Cost, item: usize, time: Tick) -> Cost {
        self.tables.plant.charge(&mut cost, item, time);
        cost
    }

    /// The items still outside, queue by queue. No queue is empty.
    #[inline]
    pub fn queues(&self) -> impl Iterator<Item = &'a [usize]> {
        let rest = |(queue, &launched): (&'a Vec<usize>, &u32)| &queue[launched as usize..];
        self.tables.launch_queues.iter().zip(&self.launched).map(rest).filter(|rest| !rest.is_empty())
    }

    /// Whether the item at `position` of [`Self::on_floor`] stands behind another on a FIFO track.
    #[inline]
    pub fn is_queued(&self, position: usize) -> bool {
        let track_at = |position: usize| self.items[self.on_floor[position] as usize].track as usize;
        position > 0
            && track_at(position - 1) == track_at(position)
            && self.tables.plant.tracks[track_at(position)].fifo
    }

    /// An item leaves before it enters, so its own track always has room for it.
    #[inline]
    pub fn has_room(&self, item: usize, track: usize) -> bool {
        (self.load[track] as usize) < self.tables.plant.tracks[track].capacity || self.items[item].track == track as u32
    }

    /// Whether launches may have to wait for a carrier.
    #[inline]
    pub fn carriers_bind(&self) -> bool {
        self.carriers < self.items.len()
    }

    /// Whether the item's next move is a launch for which it competes with all others outside.
    #[inline]
    pub fn needs_carrier(&self, item: usize) -> bool {
        self.items[item].is_outside() && self.carriers_bind()
    }

    /// Takes on another state, but not its history.
    pub fn copy_from(&mut self, other: &State) {
        self.carriers = other.carriers;
        self.clock = other.clock;
        self.cost = other.cost;
        self.items.clone_from(&other.items);
        self.on_floor.clone_from(&other.on_floor);
        self.load.clone_from(&other.load);
        self.launched.clone_from(&other.launched);
        self.setups.clone_from(&other.setups);
        self.asleep.copy_from(&other.asleep);
        self.has_moved = other.has_moved;
    }

    pub fn forget_history(&mut self) {
        self.log.clear();
        self.setup_log.clear();
        self.asleep.forget_history();
        self.turns.clear();
    }
}
