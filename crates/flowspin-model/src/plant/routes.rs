//! Route tables: everywhere a lone item can go and still finish.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{NEVER, Tick, Track, stuck};
use crate::fault::{Fault, quoted};
use crate::layout::{Product, index_by};
use crate::{Layout, Time, limits};

/// All that decides where an item may go next: its product, its finished steps, and the junction it is heading for.
pub type Place = u32;
pub type HopId = u32;

/// One way to enter a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hop {
    pub time: Tick,
    pub next: Place,
    track: u16,
    step: u16,
}

const NO_STEP: u16 = u16::MAX;

impl Hop {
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
}

impl Routes {
    fn empty() -> Routes {
        Routes { first_hop: vec![0], hops: Vec::new(), finishes: Vec::new(), remaining: Vec::new() }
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

    /// Adds the places of one product from which it can finish. Its origin comes first.
    fn append_live(&mut self, found: &Routes, remaining: &[Tick]) {
        let mut count = self.place_count() as Place;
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

/// A set of one product's steps.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct StepSet([u64; limits::STEPS / 64]);

impl StepSet {
    pub fn has(self, step: usize) -> bool {
        self.0[step / 64] >> (step % 64) & 1 == 1
    }

    fn with(mut self, step: usize) -> StepSet {
        self.0[step / 64] |= 1 << (step % 64);
        self
    }

    fn covers(self, other: StepSet) -> bool {
        self.0.iter().zip(other.0).all(|(mine, other)| other & !mine == 0)
    }
}

/// A set of finished steps, and each step that may follow with the stage it leads to.
pub(super) struct Stage {
    pub done: StepSet,
    pub open: Vec<(u16, u32)>,
}

/// All stages of a product in order of size, or nothing if there are too many.
fn stages(product: &Product) -> Option<Vec<Stage>> {
    let set = |steps: Vec<usize>| steps.into_iter().fold(StepSet::default(), StepSet::with);
    let before: Vec<StepSet> = product.predecessors().into_iter().map(set).collect();
    let mut stages = vec![Stage { done: StepSet::default(), open: Vec::new() }];
    let mut numbers = FxHashMap::default();
    let mut index = 0;
    while let Some(&Stage { done, .. }) = stages.get(index) {
        for step in (0..before.len()).filter(|&step| !done.has(step) && done.covers(before[step])) {
            let next = *numbers.entry(done.with(step)).or_insert_with(|| {
                stages.push(Stage { done: done.with(step), open: Vec::new() });
                stages.len() as u32 - 1
            });
            stages[index].open.push((step as u16, next));
        }
        if stages.len() > limits::STAGES {
            return None;
        }
        index += 1;
    }
    Some(stages)
}

/// A node as seen from a track that ends there: forbidden turns give one node several junctions.
pub(super) struct Junction {
    pub exits: Vec<usize>,
    at_goal: bool,
}

/// The floor as all products see it. Junction 0 is outside, before the start.
pub(super) struct Floor<'a> {
    pub layout: &'a Layout,
    pub junctions: Vec<Junction>,
    pub crossing: Vec<Option<Time>>,
    junction_after: Vec<u32>,
    tick: i128,
}

/// A place as the search for routes met it.
#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub stage: u32,
    pub junction: u32,
    pub by_track: Option<u16>,
}

impl<'a> Floor<'a> {
    fn new(layout: &'a Layout, tracks: &[Track], [start, goal]: [usize; 2], tick: i128) -> Floor<'a> {
        let index = index_by(&layout.tracks, |track| &track.id);
        let forbidden: FxHashSet<[usize; 2]> =
            layout.forbidden_turns.iter().map(|[a, b]| [index[a.as_str()], index[b.as_str()]]).collect();
        let mut leaving = vec![Vec::new(); 2 * tracks.len()];
        tracks.iter().enumerate().for_each(|(number, track)| leaving[track.from].push(number));
        let mut junctions = vec![Junction { exits: leaving[start].clone(), at_goal: false }];
        let mut numbers = FxHashMap::default();
        let junction_after = (tracks.iter().enumerate())
            .map(|(number, track)| {
                let (barred, exits): (Vec<usize>, Vec<usize>) =
                    leaving[track.to].iter().partition(|&&exit| forbidden.contains(&[number, exit]));
                *numbers.entry((track.to, barred)).or_insert_with(|| {
                    junctions.push(Junction { exits, at_goal: track.to == goal });
                    junctions.len() as u32 - 1
                })
            })
            .collect();
        Floor { layout, junctions, crossing: layout.crossing_times(), junction_after, tick }
    }

    /// Every place that a product can reach, dead ends included. Nothing if that takes more than `room` hops.
    fn explore(&self, product: &Product, stages: &[Stage], room: usize) -> Option<(Routes, Vec<Reached>)> {
        let mut found = Routes::empty();
        let mut reached = vec![Reached { stage: 0, junction: 0, by_track: None }];
        let mut numbers: FxHashMap<(u32, u32), Place> = FxHashMap::default();
        let mut work_times: FxHashMap<(u16, usize), Option<Time>> = FxHashMap::default();
        while let Some(&Reached { stage, junction, .. }) = reached.get(found.place_count()) {
            let (junction, open) = (&self.junctions[junction as usize], &stages[stage as usize].open);
            for &track in &junction.exits {
                let mut add = |step: u16, stage: u32, time: Option<Time>| {
                    let Some(time) = time else { return };
                    let junction = self.junction_after[track];
                    let next = *numbers.entry((stage, junction)).or_insert_with(|| {
                        reached.push(Reached { stage, junction, by_track: Some(track as u16) });
                        reached.len() as Place - 1
                    });
                    found.hops.push(Hop {
                        time: (time.thousandths() / self.tick) as Tick,
                        next,
                        track: track as u16,
                        step,
                    });
                };
                add(NO_STEP, stage, self.crossing[track]);
                for &(step, next) in open {
                    let time = || product.steps[step as usize].time_on(&self.layout.tracks[track]);
                    add(step, next, *work_times.entry((step, track)).or_insert_with(time));
                }
            }
            found.first_hop.push(found.hops.len() as HopId);
            found.finishes.push(junction.at_goal && open.is_empty());
            if found.hops.len() > room {
                return None;
            }
        }
        Some((found, reached))
    }
}

/// The routes of the `wanted` products, and the origin of each by product.
pub(super) fn build(
    layout: &Layout,
    tracks: &[Track],
    ends: [usize; 2],
    wanted: &[usize],
    tick: i128,
) -> Result<(Routes, Vec<Place>), Vec<Fault>> {
    let floor = Floor::new(layout, tracks, ends, tick);
    let wanted: FxHashSet<usize> = wanted.iter().copied().collect();
    let products = || layout.products.iter().enumerate().filter(|(index, _)| wanted.contains(index));
    let too_large = |index: usize| {
        let name = quoted(&layout.products[index].id);
        let message = format!("with product {name}, the route tables pass the limit of {} entries", limits::HOPS);
        let help = "they grow with tracks × products, and double with each unordered step: order some with `after`";
        vec![Fault::new(message, help).at(&[&"products", &index, &"id"])]
    };

    // Sizing comes first, so that a refusal is quick. A product with few stages is cheap to size by building it.
    const FEW_STAGES: usize = 2 * limits::STEPS;
    let crossings = floor.crossing.iter().flatten().count();
    let mut expected = 0;
    for (index, product) in products() {
        let Some(stages) = stages(product) else {
            let message = format!("product {} has more unordered steps than the limit", quoted(&product.id));
            let help = "up to 16 steps may be free to run in any order: order the others with `after` or `ordered`";
            return Err(vec![Fault::new(message, help).at(&[&"products", &index, &"id"])]);
        };
        if stages.len() > FEW_STAGES {
            expected += stages.iter().map(|stage| crossings + stage.open.len()).sum::<usize>();
        }
        if expected > limits::HOPS {
            return Err(too_large(index));
        }
    }

    let (mut routes, mut origins, mut faults) = (Routes::empty(), vec![0; layout.products.len()], Vec::new());
    for (index, product) in products() {
        let stages = stages(product).expect("sized above");
        let room = limits::HOPS - routes.hops.len();
        let (found, reached) = floor.explore(product, &stages, room).ok_or_else(|| too_large(index))?;
        let remaining = found.reversed().to_finish(|hop| hop.time);
        if remaining[0] < NEVER {
            origins[index] = routes.place_count() as Place;
            routes.append_live(&found, &remaining);
        } else if found.finishes.contains(&true) {
            faults.push(super::too_long("one item"));
        } else {
            faults.push(stuck::explain(&floor, product, &stages, &reached).at(&[&"products", &index, &"id"]));
        }
    }
    if faults.is_empty() { Ok((routes, origins)) } else { Err(faults) }
}
