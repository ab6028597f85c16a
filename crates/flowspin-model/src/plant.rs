//! A layout compiled for the engines: whole ticks, indices in place of names, and route tables.

mod assumptions;
mod compile;
mod grants;
mod junctions;
mod kinds;
mod loads;
mod parts;
mod reach;
mod route_search;
mod routes;
mod setups;
mod stages;
mod stays;
mod stuck;
mod timing;
mod warnings;

use crate::fault::Fault;
use crate::timetable::Timetables;
use crate::{Cost, Layout, Measure, Objective, Time, limits};

pub use crate::ticks::{NEVER, Tick};
pub use assumptions::Assumption;
pub use compile::item_fault;
pub use kinds::Kinds;
pub use loads::{Demand, Loads};
pub use parts::{Item, Start, Track};
pub use reach::Reach;
pub use routes::{Family, Hop, HopId, Place, Routes};
pub use setups::{Setup, SetupTimes};

#[derive(Clone, Debug)]
pub struct Plant {
    pub layout: Layout,
    pub tracks: Vec<Track>,
    pub items: Vec<Item>,
    pub node_count: usize,
    pub start: usize,
    /// The carrier limit, cut to the number of items.
    pub carriers: usize,
    pub listed: bool,
    /// In ticks.
    pub timetables: Timetables,
    /// By track: its set-up times, if it needs any.
    pub setups: Vec<Option<SetupTimes>>,
    /// See [`Hop::piece_work`].
    pub piece_times: Vec<Time>,
    pub routes: Routes,
    /// Nothing moves before this.
    pub now: Tick,
    /// How many items are on the floor at the start. They are the first, and may be more than the carriers.
    pub on_floor: usize,
    /// The cost of sending the items through one at a time. Nothing if items are on the floor, and so in each other's way.
    pub serial: Option<Cost>,
    /// What that would cost if they were not: a yardstick for sizes, and no bound.
    pub one_by_one: Cost,
    first_setups: Vec<Setup>,
    tick: i128,
    undated_kinds: Kinds,
    dated_kinds: Kinds,
    /// Whether any track closes or needs set-ups.
    has_delays: bool,
    /// See [`Plant::withholding`].
    withheld: Vec<Assumption>,
}

impl Plant {
    /// Refuses an objective whose sums could pass the limit.
    pub fn admits(&self, objective: Objective) -> Result<(), Fault> {
        let largest_total = self.one_by_one.makespan.saturating_mul(self.items.len() as Tick);
        if objective.counts(Measure::Total) && largest_total >= limits::TICKS {
            return Err(Fault::too_long("the total"));
        }
        if objective.counts(Measure::Tardiness) && self.one_by_one.tardiness >= limits::TICKS {
            return Err(Fault::too_long("the tardiness"));
        }
        Ok(())
    }

    /// Which items are equal under an objective.
    pub fn kinds(&self, objective: Objective) -> &Kinds {
        if objective.counts(Measure::Tardiness) { &self.dated_kinds } else { &self.undated_kinds }
    }

    /// No schedule that is as good as the serial one has a later move.
    /// Nothing if the objective sets no such time, as for tardiness where some item has no due date, or on a running floor.
    pub fn horizon(&self, objective: Objective) -> Option<Tick> {
        self.horizon_of(objective, self.serial?)
    }

    /// As [`Self::horizon`], for the schedules that are as good as one of a `known` cost.
    pub fn horizon_of(&self, objective: Objective, known: Cost) -> Option<Tick> {
        match objective.first() {
            Measure::Makespan => Some(known.makespan),
            Measure::Total => Some(known.total),
            Measure::Tardiness => {
                let latest = |item: &Item| Some(item.due + known.tardiness.checked_div(item.weight)?);
                self.items.iter().try_fold(0, |horizon, item| Some(latest(item)?.max(horizon)))
            }
        }
    }

    pub fn time(&self, ticks: Tick) -> Time {
        Time::from_thousandths(i128::from(ticks) * self.tick)
    }

    /// The ticks in a time, rounded up.
    pub fn ticks(&self, time: Time) -> Tick {
        ((time.thousandths() + self.tick - 1) / self.tick).min(NEVER.into()) as Tick
    }

    /// The least time that an item needs on an empty floor.
    pub fn alone(&self, item: usize) -> Tick {
        self.routes.remaining(self.items[item].origin)
    }

    /// The mean of [`Self::alone`], at least 1: the yardstick for the settings of heuristics.
    pub fn mean_alone(&self) -> f64 {
        ((0..self.items.len()).map(|item| self.alone(item) as f64).sum::<f64>() / self.items.len() as f64).max(1.0)
    }

    /// The items on the floor, and then the others in a launch order that is always allowed.
    pub fn release_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        if !self.listed {
            order[self.on_floor..].sort_by_key(|&item| self.items[item].release);
        }
        order
    }

    /// What the items would cost if none were in another's way.
    pub fn unhindered(&self) -> Cost {
        let mut cost = Cost::default();
        (0..self.items.len())
            .for_each(|item| self.charge(&mut cost, item, self.items[item].release + self.alone(item)));
        cost
    }

    /// The most items that can be on the floor at once.
    pub fn most_on_floor(&self) -> usize {
        self.carriers.max(self.on_floor)
    }

    pub fn carriers_bind(&self) -> bool {
        self.carriers < self.items.len()
    }

    /// Whether a track always has room and lets any item leave, so that items on it never hinder each other.
    /// Its calendar may still close it.
    pub fn is_open(&self, track: usize) -> bool {
        !self.tracks[track].fifo && self.tracks[track].capacity >= self.most_on_floor() && self.setups[track].is_none()
    }
}
