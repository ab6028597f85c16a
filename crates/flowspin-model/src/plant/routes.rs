//! Route tables: everywhere a lone item can go and still finish.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ticks::{NEVER, Tick};

/// All that decides where an item may go next: its product, its finished steps, and the junction it is heading for.
pub type Place = u32;
pub type HopId = u32;
/// A family's number at one station.
pub type Family = u32;

/// One way to enter a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hop {
    /// The open time that it takes. Where lots of several sizes share their routes, that of the smallest.
    pub time: Tick,
    pub next: Place,
    track: u16,
    step: u16,
    family: Family,
    piece_work: u32,
}

const NO_STEP: u16 = u16::MAX;
const NONE: u32 = u32::MAX;

impl Hop {
    pub(super) fn new(track: usize, step: Option<usize>, time: Tick, next: Place) -> Hop {
        Hop {
            time,
            next,
            track: track as u16,
            step: step.map_or(NO_STEP, |step| step as u16),
            family: NONE,
            piece_work: NONE,
        }
    }

    pub(super) fn with(self, family: Option<Family>, piece_work: Option<usize>) -> Hop {
        Hop { family: family.unwrap_or(NONE), piece_work: piece_work.map_or(NONE, |index| index as u32), ..self }
    }

    /// What the station must be set up for. Nothing for a crossing, and on a station with no set-ups.
    #[inline]
    pub fn family(&self) -> Option<Family> {
        (self.family != NONE).then_some(self.family)
    }

    /// Where its time depends on the item: an index into the plant's times for one piece.
    #[inline]
    pub fn piece_work(&self) -> Option<usize> {
        (self.piece_work != NONE).then_some(self.piece_work as usize)
    }

    #[inline]
    pub fn track(&self) -> usize {
        self.track.into()
    }

    /// The step done, as an index into the product's steps.
    #[inline]
    pub fn step(&self) -> Option<usize> {
        (self.step != NO_STEP).then_some(self.step.into())
    }
}

/// A graph of places and hops. The hops of a place are sorted by the time they leave to the finish.
#[derive(Clone, Debug)]
pub struct Routes {
    first_hop: Vec<HopId>,
    hops: Vec<Hop>,
    finishes: Vec<bool>,
    remaining: Vec<Tick>,
    /// The first place of each graph. No hop leads from one to another.
    graph_starts: Vec<Place>,
}

impl Routes {
    pub(super) fn empty() -> Routes {
        Routes {
            first_hop: vec![0],
            hops: Vec::new(),
            finishes: Vec::new(),
            remaining: Vec::new(),
            graph_starts: Vec::new(),
        }
    }

    /// Adds a hop to the place that is being made.
    pub(super) fn add_hop(&mut self, hop: Hop) {
        self.hops.push(hop);
    }

    pub(super) fn end_place(&mut self, finishes: bool) {
        self.first_hop.push(self.hops.len() as HopId);
        self.finishes.push(finishes);
    }

    /// The places of each graph, which serves one product with some sizes of lot.
    pub fn graphs(&self) -> impl Iterator<Item = Range<Place>> {
        self.graph_starts.iter().map(|&start| self.graph_of(start))
    }

    pub fn graph_of(&self, place: Place) -> Range<Place> {
        let next = self.graph_starts.partition_point(|&start| start <= place);
        self.graph_starts[next - 1]..self.graph_starts.get(next).copied().unwrap_or(self.place_count() as Place)
    }

    pub fn place_count(&self) -> usize {
        self.finishes.len()
    }

    #[inline]
    pub fn hop_ids(&self, place: Place) -> Range<HopId> {
        self.first_hop[place as usize]..self.first_hop[place as usize + 1]
    }

    #[inline]
    pub fn hops(&self, place: Place) -> &[Hop] {
        let ids = self.hop_ids(place);
        &self.hops[ids.start as usize..ids.end as usize]
    }

    #[inline]
    pub fn hop(&self, id: HopId) -> &Hop {
        &self.hops[id as usize]
    }

    pub fn all_hops(&self) -> &[Hop] {
        &self.hops
    }

    /// Whether all steps are done and the goal is just ahead.
    #[inline]
    pub fn finishes(&self, place: Place) -> bool {
        self.finishes[place as usize]
    }

    /// The least time from leaving the current track to the finish.
    #[inline]
    pub fn remaining(&self, place: Place) -> Tick {
        self.remaining[place as usize]
    }

    /// Whether a hop from `place` lies on no fastest route.
    #[inline]
    pub fn is_detour(&self, place: Place, hop: &Hop) -> bool {
        hop.time + self.remaining(hop.next) > self.remaining(place)
    }

    /// The most hops that any place has.
    pub fn widest(&self) -> usize {
        self.first_hop.windows(2).map(|pair| (pair[1] - pair[0]) as usize).max().unwrap_or(0)
    }

    /// The hops of a fastest way to the finish, with no idle lap even where laps take no time.
    pub fn fastest(&self, from: Place) -> Vec<HopId> {
        let mut came_by: FxHashMap<Place, (Place, HopId)> = FxHashMap::default();
        let mut queue = std::collections::VecDeque::from([from]);
        while let Some(mut place) = queue.pop_front() {
            if self.finishes(place) {
                let mut route = Vec::new();
                while place != from {
                    route.push(came_by[&place].1);
                    place = came_by[&place].0;
                }
                route.reverse();
                return route;
            }
            for (id, hop) in self.hop_ids(place).zip(self.hops(place)) {
                if !self.is_detour(place, hop) && !came_by.contains_key(&hop.next) {
                    came_by.insert(hop.next, (place, id));
                    queue.push_back(hop.next);
                }
            }
        }
        unreachable!("every place in a route table can finish")
    }

    pub fn reversed(&self) -> Reversed<'_> {
        let mut first = vec![0u32; self.place_count() + 1];
        self.hops.iter().for_each(|hop| first[hop.next as usize] += 1);
        (1..first.len()).for_each(|place| first[place] += first[place - 1]);
        let mut into = vec![(0, 0); self.hops.len()];
        for place in 0..self.place_count() as Place {
            for id in self.hop_ids(place) {
                let slot = &mut first[self.hop(id).next as usize];
                *slot -= 1;
                into[*slot as usize] = (place, id);
            }
        }
        Reversed { routes: self, first, into }
    }

    /// Adds the places of one product from which it can finish, in their order, and returns the new number of each.
    pub(super) fn append_live(&mut self, found: &Routes, remaining: &[Tick]) -> Vec<Place> {
        let mut count = self.place_count() as Place;
        self.graph_starts.push(count);
        let number = |&time: &Tick| {
            count += Place::from(time < NEVER);
            count.wrapping_sub(1)
        };
        let renamed: Vec<Place> = remaining.iter().map(number).collect();
        for place in (0..found.place_count()).filter(|&place| remaining[place] < NEVER) {
            let mut hops: Vec<Hop> = found.hops(place as Place).to_vec();
            hops.retain(|hop| remaining[hop.next as usize] < NEVER);
            hops.sort_by_key(|hop| (hop.time + remaining[hop.next as usize], hop.step().is_none()));
            self.hops.extend(hops.into_iter().map(|hop| Hop { next: renamed[hop.next as usize], ..hop }));
            self.first_hop.push(self.hops.len() as HopId);
            self.finishes.push(found.finishes[place]);
            self.remaining.push(remaining[place]);
        }
        renamed
    }

    /// The places that can be reached from one, the nearest first.
    pub(super) fn reachable(&self, from: Place) -> Vec<Place> {
        let mut seen = FxHashSet::from_iter([from]);
        let mut places = vec![from];
        let mut done = 0;
        while let Some(&place) = places.get(done) {
            places.extend(self.hops(place).iter().map(|hop| hop.next).filter(|&next| seen.insert(next)));
            done += 1;
        }
        places
    }
}

/// The hops into each place, for distances towards a target.
pub struct Reversed<'a> {
    routes: &'a Routes,
    first: Vec<u32>,
    into: Vec<(Place, HopId)>,
}

impl Reversed<'_> {
    /// For each place, the least sum of hop costs to some place plus that place's `end` value.
    /// [`NEVER`] marks a hop or an end that is not allowed.
    pub fn distances(&self, end: impl Fn(Place) -> Tick, cost: impl Fn(&Hop) -> Tick) -> Vec<Tick> {
        let places = 0..self.routes.place_count() as Place;
        let mut best: Vec<Tick> = places.clone().map(end).collect();
        let mut heap: BinaryHeap<_> =
            places.zip(&best).filter(|&(_, &end)| end < NEVER).map(|(place, &end)| Reverse((end, place))).collect();
        while let Some(Reverse((distance, place))) = heap.pop() {
            let place = place as usize;
            if distance > best[place] {
                continue;
            }
            for &(from, id) in &self.into[self.first[place] as usize..self.first[place + 1] as usize] {
                let through = distance + cost(self.routes.hop(id));
                if through < best[from as usize] {
                    best[from as usize] = through;
                    heap.push(Reverse((through, from)));
                }
            }
        }
        best
    }

    /// For each place, the least sum of hop costs to the finish.
    pub fn to_finish(&self, cost: impl Fn(&Hop) -> Tick) -> Vec<Tick> {
        self.distances(|place| if self.routes.finishes(place) { 0 } else { NEVER }, cost)
    }
}
