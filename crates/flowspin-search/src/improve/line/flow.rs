//! A plant read as a permutation flow shop: all items take the same tracks, in the same order.

use std::collections::BTreeSet;

use flowspin_model::plant::HopId;
use flowspin_model::{Plant, Tick};

/// A limit on how many items are between two moves of the line: a track, or the carriers.
#[derive(Clone, Copy)]
pub struct Gate {
    pub entry: usize,
    pub exit: usize,
    pub capacity: usize,
}

pub struct FlowShop {
    /// By item: its hops.
    pub routes: Vec<Vec<HopId>>,
    /// The moves of each item: one into each track, and the finish.
    pub moves: usize,
    /// By item: the earliest time of its first move.
    pub releases: Vec<Tick>,
    /// By item and move: how long the item stays after it.
    stays: Vec<Tick>,
    /// By move: the capacity of the track that it enters, if that can fill up.
    pub capacities: Vec<Option<usize>>,
    pub carriers: usize,
    /// The gates that can fill up and hold several items.
    pub wide_gates: Vec<Gate>,
}

impl FlowShop {
    /// Nothing if the plant is no such line.
    ///
    /// The plant is asked about times here and only once, so its answers must not depend on when an item comes.
    pub fn of(plant: &Plant) -> Option<FlowShop> {
        let table = &plant.routes;
        if table.widest() > 1 {
            return None;
        }
        let tracks_of = |route: &[HopId]| route.iter().map(|&hop| table.hop(hop).track()).collect::<Vec<_>>();
        let path = tracks_of(&table.fastest(plant.items[0].origin));
        if path.iter().collect::<BTreeSet<_>>().len() < path.len() {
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
            releases.push(plant.earliest_entry(
                item,
                table.hop(*route.first()?),
                0,
                flowspin_model::plant::Setup::FRESH,
            ));
            stays.extend(route.iter().map(|&hop| plant.ready(item, table.hop(hop), 0)));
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
        Some(FlowShop { routes, moves: path.len() + 1, releases, stays, capacities, carriers, wide_gates })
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

    /// The mean of the stays that take any time.
    pub fn mean_stay(&self) -> f64 {
        let count = self.stays.iter().filter(|&&stay| stay > 0).count();
        self.stays.iter().sum::<Tick>() as f64 / count.max(1) as f64
    }
}
