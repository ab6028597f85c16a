//! The floor without time, and the definition of a jam.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

use crate::plant::{HopId, Place};
use crate::{Plan, Plant};

/// A jam holds a circle of full tracks, so it takes at least as many items as the smallest circle has places.
/// `u64::MAX` if no circle can fill up.
pub fn fewest_to_jam(plant: &Plant) -> u64 {
    let routes = &plant.routes;
    let mut onward = vec![BTreeSet::new(); plant.tracks.len()];
    for hop in routes.all_hops() {
        onward[hop.track()]
            .extend(routes.hops(hop.next).iter().map(|next| next.track()).filter(|&next| next != hop.track()));
    }
    let smallest_circle = |first: usize| {
        let (mut open, mut seen) = (BinaryHeap::from([Reverse((0u64, first))]), vec![false; onward.len()]);
        while let Some(Reverse((places, track))) = open.pop() {
            if track == first && places > 0 {
                return places;
            }
            if !std::mem::replace(&mut seen[track], true) {
                let places = places.saturating_add(plant.layout.tracks[track].capacity.places());
                open.extend(onward[track].iter().map(|&next| Reverse((places, next))));
            }
        }
        u64::MAX
    };
    (0..onward.len()).map(smallest_circle).min().unwrap_or(u64::MAX)
}

/// Where every item stands.
#[derive(Clone)]
pub struct Standing<'a> {
    plant: &'a Plant,
    pub queues: Vec<VecDeque<usize>>,
    pub places: Vec<Place>,
    pub on: Vec<Option<usize>>,
    pub afloat: usize,
    pub most_afloat: usize,
}

/// Why an item in a jam cannot move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Wait {
    /// It is behind this item on a FIFO track.
    Behind(usize),
    /// Every track that it could use next is filled by others of the jam.
    ForRoom(Vec<usize>),
}

impl<'a> Standing<'a> {
    pub fn new(plant: &'a Plant) -> Standing<'a> {
        Standing {
            plant,
            queues: vec![VecDeque::new(); plant.tracks.len()],
            places: plant.items.iter().map(|item| item.origin).collect(),
            on: vec![None; plant.items.len()],
            afloat: 0,
            most_afloat: 0,
        }
    }

    pub fn after(plant: &'a Plant, plan: &Plan) -> Standing<'a> {
        let mut standing = Standing::new(plant);
        plan.turns.iter().for_each(|turn| standing.apply(turn.item as usize, turn.hop));
        standing
    }

    pub fn is_outside(&self, item: usize) -> bool {
        self.places[item] == self.plant.items[item].origin
    }

    /// Whether an item on the floor has nobody in its way on its own track.
    pub fn leads(&self, item: usize) -> bool {
        self.on[item].is_some_and(|track| !self.plant.tracks[track].fifo || self.queues[track][0] == item)
    }

    pub fn has_room(&self, item: usize, track: usize) -> bool {
        self.queues[track].len() < self.plant.tracks[track].capacity || self.on[item] == Some(track)
    }

    /// An item takes a hop, or finishes.
    pub fn apply(&mut self, item: usize, hop: Option<HopId>) {
        if let Some(queue) = self.on[item].take().map(|track| &mut self.queues[track]) {
            queue.iter().position(|&other| other == item).and_then(|position| queue.remove(position));
            self.afloat -= 1;
        }
        if let Some(hop) = hop.map(|hop| self.plant.routes.hop(hop)) {
            self.queues[hop.track()].push_back(item);
            (self.on[item], self.places[item]) = (Some(hop.track()), hop.next);
            self.afloat += 1;
            self.most_afloat = self.most_afloat.max(self.afloat);
        }
    }

    /// The largest set of items that block each other for good, with what each waits for.
    pub fn jammed(&self) -> Vec<(usize, Wait)> {
        let mut held: Vec<bool> = self.on.iter().map(Option::is_some).collect();
        loop {
            let waits: Vec<_> =
                (0..held.len()).filter(|&item| held[item]).map(|item| (item, self.wait(item, &held))).collect();
            if waits.iter().all(|(_, wait)| wait.is_some()) {
                return waits.into_iter().filter_map(|(item, wait)| Some((item, wait?))).collect();
            }
            waits.iter().for_each(|(item, wait)| held[*item] = wait.is_some());
        }
    }

    fn wait(&self, item: usize, held: &[bool]) -> Option<Wait> {
        let (plant, track, place) = (self.plant, self.on[item]?, self.places[item]);
        let ahead = self.queues[track].iter().take_while(|&&other| other != item).filter(|&&other| held[other]).last();
        if let Some(&ahead) = ahead.filter(|_| plant.tracks[track].fifo) {
            return Some(Wait::Behind(ahead));
        }
        let mut next: Vec<usize> = plant.routes.hops(place).iter().map(|hop| hop.track()).collect();
        next.sort_unstable();
        next.dedup();
        let filled = |&track: &usize| {
            self.queues[track].iter().filter(|&&other| other != item && held[other]).count()
                >= plant.tracks[track].capacity
        };
        (!plant.routes.finishes(place) && next.iter().all(filled)).then_some(Wait::ForRoom(next))
    }
}
