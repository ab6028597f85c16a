//! Which station each item is heading for, and how it picks one.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use flowspin_model::plant::{Hop, HopId, Place, Routes};
use flowspin_model::{Plant, Tick};
use rustc_hash::FxHashMap;

/// The hops to the station that an item has picked, the hop into it included, or else to the goal.
pub type Errand = VecDeque<HopId>;

/// Items judge stations by the work that is announced there. That is an estimate, and sets no time of the schedule.
pub struct Errands<'a> {
    plant: &'a Plant,
    /// By item.
    errands: Vec<Errand>,
    /// By track: the work of the items that are on their way there.
    announced: Vec<Tick>,
}

impl<'a> Errands<'a> {
    pub fn new(plant: &'a Plant) -> Errands<'a> {
        let errands = vec![Errand::new(); plant.items.len()];
        Errands { plant, errands, announced: vec![0; plant.tracks.len()] }
    }

    pub fn next_hop(&self, item: usize) -> Option<HopId> {
        self.errands[item].front().copied()
    }

    pub fn announced(&self, track: usize) -> Tick {
        self.announced[track]
    }

    /// Gives an errand to an item that has none, and tells the station.
    pub fn assign(&mut self, item: usize, errand: Errand) {
        if let Some(work) = errand.back().map(|&hop| self.plant.routes.hop(hop)) {
            self.announced[work.track()] += self.plant.stay(item, work);
        }
        self.errands[item] = errand;
    }

    /// Takes an item's errand away, and tells the station.
    pub fn cancel(&mut self, item: usize) -> Errand {
        let errand = std::mem::take(&mut self.errands[item]);
        if let Some(work) = errand.back().map(|&hop| self.plant.routes.hop(hop)) {
            self.announced[work.track()] -= self.plant.stay(item, work);
        }
        errand
    }

    /// An item takes the next hop of its errand.
    pub fn advance(&mut self, item: usize) {
        if self.errands[item].len() == 1 {
            self.cancel(item);
        } else {
            self.errands[item].pop_front();
        }
    }
}

/// A hop, and the place that it leaves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arc {
    from: Place,
    hop: HopId,
}

/// A place that the search has reached. Only the start was reached by no arc.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    arrival: Tick,
    place: Place,
    by: Option<Arc>,
}

/// The errand that is done soonest from `clock` on, by Dijkstra's algorithm.
/// `end_of` tells when a hop is likely to end, given when the item comes to it.
pub fn best_errand(routes: &Routes, start: Place, clock: Tick, end_of: impl Fn(&Hop, Tick) -> Tick) -> Errand {
    let mut reached_by: FxHashMap<Place, Option<Arc>> = FxHashMap::default();
    let mut open = BinaryHeap::from([Reverse(Label { arrival: clock, place: start, by: None })]);
    let mut soonest = Tick::MAX;
    let mut last_arc = None;
    while let Some(Reverse(Label { arrival, place, by })) = open.pop() {
        if soonest <= arrival || reached_by.contains_key(&place) {
            continue;
        }
        reached_by.insert(place, by);
        if routes.finishes(place) {
            soonest = arrival;
            last_arc = by;
        }
        for (id, hop) in routes.hop_ids(place).zip(routes.hops(place)) {
            let arc = Some(Arc { from: place, hop: id });
            if hop.step().is_none() {
                open.push(Reverse(Label { arrival: end_of(hop, arrival), place: hop.next, by: arc }));
                continue;
            }
            let done = end_of(hop, arrival);
            if done < soonest {
                soonest = done;
                last_arc = arc;
            }
        }
    }
    let mut errand = Errand::new();
    while let Some(arc) = last_arc {
        errand.push_front(arc.hop);
        last_arc = reached_by[&arc.from];
    }
    errand
}

/// The hop from a place that is its only possible errand, if any: all others lead to a place with the same hops.
pub fn only_errand(routes: &Routes, place: Place) -> Option<HopId> {
    let mut useful = routes.hop_ids(place).filter(|&id| {
        let hop = routes.hop(id);
        hop.step().is_some() || routes.hops(hop.next) != routes.hops(place)
    });
    let first = useful.next()?;
    (routes.hop(first).step().is_some() && useful.next().is_none()).then_some(first)
}
