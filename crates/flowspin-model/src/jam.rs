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
    let at_the_start = plant.items.iter().filter_map(|item| Some((item.start?.track, item.origin)));
    for (track, place) in routes.all_hops().iter().map(|hop| (hop.track(), hop.next)).chain(at_the_start) {
        onward[track].extend(routes.hops(place).iter().map(|next| next.track()).filter(|&next| next != track));
    }
    (0..onward.len()).map(|first| smallest_circle(plant, &onward, first)).min().unwrap_or(u64::MAX)
}

/// The fewest places on a circle through the track `first`, by Dijkstra's algorithm.
/// `onward` lists, by track, the tracks that an item can take next.
fn smallest_circle(plant: &Plant, onward: &[BTreeSet<usize>], first: usize) -> u64 {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Label {
        places_before: u64,
        track: usize,
    }
    let mut open = BinaryHeap::from([Reverse(Label { places_before: 0, track: first })]);
    let mut seen = vec![false; onward.len()];
    while let Some(Reverse(Label { places_before, track })) = open.pop() {
        if track == first && places_before > 0 {
            return places_before;
        }
        if !seen[track] {
            seen[track] = true;
            let places = places_before.saturating_add(plant.layout.tracks[track].capacity.places());
            open.extend(onward[track].iter().map(|&next| Reverse(Label { places_before: places, track: next })));
        }
    }
    u64::MAX
}

/// Where every item stands.
#[derive(Clone)]
pub struct Standing<'a> {
    plant: &'a Plant,
    /// By track: its items in order of entry.
    pub queues: Vec<VecDeque<usize>>,
    /// By item: its place in the route table.
    pub places: Vec<Place>,
    /// By item: its track.
    pub on: Vec<Option<usize>>,
    /// How many items are on the floor, and the most that ever were.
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
    /// The floor before the first move.
    pub fn new(plant: &'a Plant) -> Standing<'a> {
        let on: Vec<Option<usize>> = plant.items.iter().map(|item| Some(item.start?.track)).collect();
        let mut queues = vec![VecDeque::new(); plant.tracks.len()];
        on.iter().map_while(|&track| track).enumerate().for_each(|(item, track)| queues[track].push_back(item));
        let places = plant.items.iter().map(|item| item.origin).collect();
        Standing { plant, queues, places, on, afloat: plant.on_floor, most_afloat: plant.on_floor }
    }

    pub fn after(plant: &'a Plant, plan: &Plan) -> Standing<'a> {
        let mut standing = Standing::new(plant);
        for turn in &plan.turns {
            standing.apply(turn.item as usize, turn.hop);
        }
        standing
    }

    pub fn is_outside(&self, item: usize) -> bool {
        item >= self.plant.on_floor && self.places[item] == self.plant.items[item].origin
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
            let position = queue.iter().position(|&other| other == item).expect("an item is in its track's queue");
            queue.remove(position);
            self.afloat -= 1;
        }
        if let Some(hop) = hop.map(|hop| self.plant.routes.hop(hop)) {
            self.queues[hop.track()].push_back(item);
            self.on[item] = Some(hop.track());
            self.places[item] = hop.next;
            self.afloat += 1;
            self.most_afloat = self.most_afloat.max(self.afloat);
        }
    }

    /// The largest set of items that block each other for good, with what each waits for.
    pub fn jammed(&self) -> Vec<(usize, Wait)> {
        // By track: the items that may be stuck. Those that could move are struck off until none is left.
        let mut stuck = self.queues.clone();
        let mut changed = true;
        while changed {
            changed = false;
            for track in 0..stuck.len() {
                let mut position = 0;
                while position < stuck[track].len() {
                    if self.wait(&stuck, track, position).is_some() {
                        position += 1;
                    } else {
                        stuck[track].remove(position);
                        changed = true;
                    }
                }
            }
        }
        let mut waits = Vec::new();
        for (track, items) in stuck.iter().enumerate() {
            for (position, &item) in items.iter().enumerate() {
                waits.extend(self.wait(&stuck, track, position).map(|wait| (item, wait)));
            }
        }
        waits.sort_by_key(|&(item, _)| item);
        waits
    }

    /// Why the item at a position of `stuck[track]` cannot move while the others in `stuck` stay, if it cannot.
    fn wait(&self, stuck: &[VecDeque<usize>], track: usize, position: usize) -> Option<Wait> {
        let plant = self.plant;
        if plant.tracks[track].fifo && position > 0 {
            return Some(Wait::Behind(stuck[track][position - 1]));
        }
        let place = self.places[stuck[track][position]];
        let next_tracks = || plant.routes.hops(place).iter().map(|hop| hop.track());
        let is_filled_by_others = |next: usize| next != track && stuck[next].len() >= plant.tracks[next].capacity;
        if plant.routes.finishes(place) || !next_tracks().all(is_filled_by_others) {
            return None;
        }
        Some(Wait::ForRoom(next_tracks().collect::<BTreeSet<_>>().into_iter().collect()))
    }
}
