//! A plant read as a permutation flow shop: all items take the same tracks, in the same order.

use std::collections::BTreeSet;

use flowspin_model::plant::{Assumption, HopId};
use flowspin_model::{Plant, Tick};

use super::changeovers::Changeovers;

/// A limit on how many items are between two moves of the line: a track, or the carriers.
#[derive(Clone, Copy)]
pub struct Gate {
    pub entry: usize,
    pub exit: usize,
    pub capacity: usize,
}

/// What can keep an item out of a track that has room.
pub enum Delays<'a> {
    None,
    /// Set-ups that depend on the item before, and on nothing else.
    Changeovers(Changeovers<'a>),
    /// Closed time, or set-ups for only some of the items. The plant must be asked about each move.
    Irregular,
}

impl<'a> Delays<'a> {
    fn of(plant: &'a Plant, routes: &[Vec<HopId>]) -> Delays<'a> {
        if !plant.grants(&[Assumption::AlwaysOpen]) {
            return Delays::Irregular;
        }
        match Changeovers::of(plant, routes) {
            None => Delays::Irregular,
            Some(changeovers) if changeovers.exist() => Delays::Changeovers(changeovers),
            Some(_) => Delays::None,
        }
    }
}

pub struct FlowShop<'a> {
    pub plant: &'a Plant,
    /// By item: its hops.
    pub routes: Vec<Vec<HopId>>,
    /// The moves of each item: one into each track, and the finish.
    pub moves: usize,
    /// By item: its release.
    pub releases: Vec<Tick>,
    /// By item and move: the open time that the item needs after it.
    stays: Vec<Tick>,
    /// By move: the capacity of the track that it enters, if that can fill up.
    pub capacities: Vec<Option<usize>>,
    pub carriers: usize,
    /// The gates that can fill up and hold several items.
    pub wide_gates: Vec<Gate>,
    /// The mean of the stays that take any time.
    pub mean_stay: f64,
    pub delays: Delays<'a>,
}

impl<'a> FlowShop<'a> {
    /// Nothing if the plant is no such line.
    pub fn of(plant: &'a Plant) -> Option<FlowShop<'a>> {
        let table = &plant.routes;
        if table.widest() > 1 {
            return None;
        }
        let tracks_of = |route: &[HopId]| route.iter().map(|&hop| table.hop(hop).track()).collect::<Vec<_>>();
        let path = tracks_of(&table.fastest(plant.items[0].origin));
        if path.is_empty() || path.iter().collect::<BTreeSet<_>>().len() < path.len() {
            return None;
        }
        let mut routes = Vec::new();
        let mut releases = Vec::new();
        let mut stays = Vec::new();
        for (item, details) in plant.items.iter().enumerate() {
            let route = table.fastest(details.origin);
            if tracks_of(&route) != path {
                return None;
            }
            releases.push(details.release);
            stays.extend(route.iter().map(|&hop| plant.stay(item, table.hop(hop))));
            stays.push(0);
            routes.push(route);
        }

        let can_fill = |capacity: &usize| *capacity < plant.items.len();
        let track_capacities = || path.iter().map(|&track| plant.tracks[track].capacity);
        let capacities = track_capacities().map(|capacity| Some(capacity).filter(can_fill)).chain([None]).collect();
        let track_gates =
            track_capacities().enumerate().map(|(entry, capacity)| Gate { entry, exit: entry + 1, capacity });
        let carriers = plant.carriers;
        let wide_gates = track_gates
            .chain([Gate { entry: 0, exit: path.len(), capacity: carriers }])
            .filter(|gate| gate.capacity > 1 && can_fill(&gate.capacity))
            .collect();
        let timed_stays = stays.iter().filter(|&&stay| stay > 0).count();
        let mean_stay = stays.iter().sum::<Tick>() as f64 / timed_stays.max(1) as f64;
        let delays = Delays::of(plant, &routes);
        Some(FlowShop {
            plant,
            mean_stay,
            delays,
            routes,
            moves: path.len() + 1,
            releases,
            stays,
            capacities,
            carriers,
            wide_gates,
        })
    }

    /// By move: how long an item stays after it.
    #[inline]
    pub fn stays(&self, item: usize) -> &[Tick] {
        &self.stays[item * self.moves..][..self.moves]
    }

    /// The moves of all items.
    pub fn size(&self) -> usize {
        self.stays.len()
    }
}
