//! A layout compiled for the engines: whole ticks, indices in place of names, and route tables.

mod assumptions;
mod compile;
mod grants;
mod junctions;
mod loads;
mod parts;
mod reach;
mod route_search;
mod routes;
mod stages;
mod stuck;
mod timing;
mod warnings;

use crate::fault::Fault;
use crate::{Cost, Layout, Objective, Time, limits};

pub use crate::ticks::{NEVER, Tick};
pub use assumptions::Assumption;
pub use compile::item_fault;
pub use loads::{Demand, Loads};
pub use parts::{Item, Track};
pub use reach::Reach;
pub use routes::{Hop, HopId, Place, Routes};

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
    /// Items that launch in a fixed order: all of them if `listed`, or else those of one product by release.
    /// Two items of one product can trade names, so that order loses no schedule's cost.
    pub launch_queues: Vec<Vec<usize>>,
    pub routes: Routes,
    /// The cost of sending the items through one at a time. No search needs to look beyond it.
    pub serial: Cost,
    tick: i128,
    /// See [`Plant::withholding`].
    withheld: Vec<Assumption>,
}

impl Plant {
    /// Refuses an objective whose sums could pass the limit.
    pub fn admits(&self, objective: Objective) -> Result<(), Fault> {
        let largest = self.serial.makespan.saturating_mul(self.items.len() as Tick);
        if objective.counts_total() && largest >= limits::TICKS { Err(Fault::too_long("the total")) } else { Ok(()) }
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

    /// A launch order that is always allowed.
    pub fn release_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        if !self.listed {
            order.sort_by_key(|&item| self.items[item].release);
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

    pub fn carriers_bind(&self) -> bool {
        self.carriers < self.items.len()
    }

    /// Whether a track always has room and lets any item leave, so that items on it never hinder each other.
    pub fn is_open(&self, track: usize) -> bool {
        !self.tracks[track].fifo && self.tracks[track].capacity >= self.carriers
    }
}
