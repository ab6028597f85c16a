//! A plant read as jobs: the steps that each item cannot avoid, and the least times around and between them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use flowspin_model::plant::{Family, Hop, NEVER, Place};
use flowspin_model::{Plant, Tick};

use super::setups::LeastSetups;

/// Hops and pairs that may be looked at while reading a plant: some tens of milliseconds.
const MOST_EFFORT: usize = 4_000_000;
/// With more pairs of operations that may meet, a search gets nowhere in minutes. A shop of 50 × 20 has 24,500.
const MOST_PAIRS: usize = 30_000;

/// An operation at one station.
pub struct Mode {
    pub track: usize,
    pub family: Option<Family>,
    /// In open time.
    pub length: Tick,
    /// The earliest start, and the least time from its end to the finish.
    pub release: Tick,
    pub tail: Tick,
}

pub struct Operation {
    pub item: usize,
    pub step: usize,
    pub modes: Range<usize>,
}

pub struct Job {
    pub operations: Range<usize>,
    first_mode: usize,
    /// By two of its modes: the least time from the end of one to the start of the other, or `NEVER`.
    lags: Vec<Vec<Tick>>,
}

pub struct Relaxed<'a> {
    pub plant: &'a Plant,
    /// By item.
    pub jobs: Vec<Job>,
    pub operations: Vec<Operation>,
    pub modes: Vec<Mode>,
    /// By track.
    pub setups: Vec<Option<LeastSetups<'a>>>,
}

/// The hops of one step at one station, each with the place that it starts from.
type Ways<'p> = Vec<(Place, &'p Hop)>;

impl<'a> Relaxed<'a> {
    /// Nothing if the plant is too large, or no items meet.
    pub fn of(plant: &'a Plant) -> Option<Relaxed<'a>> {
        let mut relaxed =
            Relaxed { plant, jobs: Vec::new(), operations: Vec::new(), modes: Vec::new(), setups: Vec::new() };
        let mut effort = 0;
        let mut visitors = vec![0; plant.tracks.len()];
        let mut pairs = 0;
        for item in 0..plant.items.len() {
            let first_mode = relaxed.modes.len();
            relaxed.add_job(item, &mut effort)?;
            for mode in relaxed.modes[first_mode..].iter().filter(|mode| plant.tracks[mode.track].capacity == 1) {
                pairs += visitors[mode.track];
                visitors[mode.track] += 1;
            }
            if pairs > MOST_PAIRS {
                return None;
            }
        }
        relaxed.setups = LeastSetups::by_track(plant);
        (pairs > 0).then_some(relaxed)
    }

    fn add_job(&mut self, item: usize, effort: &mut usize) -> Option<()> {
        let plant = self.plant;
        let routes = &plant.routes;
        let origin = plant.items[item].origin;
        let graph = Graph { plant, places: routes.graph_of(origin) };
        let size = graph.places.clone().map(|place| 1 + routes.hops(place).len()).sum::<usize>();
        let from_origin = graph.distances([origin].into_iter(), None);
        let mut steps: BTreeMap<usize, BTreeMap<usize, Ways>> = BTreeMap::new();
        for place in graph.places.clone().filter(|&place| from_origin(place) < NEVER) {
            for (step, hop) in routes.hops(place).iter().filter_map(|hop| Some((hop.step()?, hop))) {
                steps.entry(step).or_default().entry(hop.track()).or_default().push((place, hop));
            }
        }
        let count: usize = steps.values().map(BTreeMap::len).sum();
        *effort += (1 + steps.len() + count) * size + count * count * steps.len() / 8;
        if *effort > MOST_EFFORT {
            return None;
        }
        steps.retain(|&step, _| !graph.can_finish_without(origin, step));

        let first_operation = self.operations.len();
        let first_mode = self.modes.len();
        for (&step, stations) in &steps {
            self.operations.push(Operation { item, step, modes: self.modes.len()..self.modes.len() + stations.len() });
            self.modes.extend(stations.iter().map(|(&track, ways)| Mode {
                track,
                family: ways[0].1.family(),
                length: least(ways, |_, hop| plant.stay(item, hop)),
                release: plant.items[item].release + least(ways, |place, _| from_origin(place)),
                tail: least(ways, |_, hop| routes.remaining(hop.next)),
            }));
        }
        let all_ways = || steps.values().flat_map(BTreeMap::values);
        let lags_from = |ways: &Ways| {
            let distance = graph.distances(ways.iter().map(|(_, hop)| hop.next), None);
            all_ways().map(|other| least(other, |place, _| distance(place))).collect()
        };
        let lags = all_ways().map(lags_from).collect();
        self.jobs.push(Job { operations: first_operation..self.operations.len(), first_mode, lags });
        Some(())
    }

    /// Between two modes of one item.
    pub fn lag(&self, item: usize, first: usize, second: usize) -> Tick {
        let job = &self.jobs[item];
        job.lags[first - job.first_mode][second - job.first_mode]
    }

    /// Between two operations of one item, whatever their stations.
    pub fn least_lag(&self, first: usize, second: usize) -> Tick {
        let Operation { item, modes, .. } = &self.operations[first];
        let from = |one: usize| self.operations[second].modes.clone().map(move |other| self.lag(*item, one, other));
        modes.clone().flat_map(from).min().unwrap_or(NEVER)
    }

    pub fn modes_of(&self, operation: usize) -> &[Mode] {
        &self.modes[self.operations[operation].modes.clone()]
    }
}

fn least(ways: &Ways, measure: impl Fn(Place, &Hop) -> Tick) -> Tick {
    ways.iter().map(|&(place, hop)| measure(place, hop)).min().unwrap_or(NEVER)
}

/// The places of one product.
struct Graph<'p> {
    plant: &'p Plant,
    places: Range<Place>,
}

impl Graph<'_> {
    /// The least time to each place from any of `starts`, with no hop that does the step `avoided`.
    fn distances<I: Iterator<Item = Place>>(
        &self,
        starts: I,
        avoided: Option<usize>,
    ) -> impl Fn(Place) -> Tick + use<I> {
        let first = self.places.start;
        let mut best = vec![NEVER; self.places.len()];
        let mut heap: BinaryHeap<Reverse<(Tick, Place)>> = starts.map(|place| Reverse((0, place))).collect();
        while let Some(Reverse((distance, place))) = heap.pop() {
            if distance < best[(place - first) as usize] {
                best[(place - first) as usize] = distance;
                let hops =
                    self.plant.routes.hops(place).iter().filter(|hop| avoided.is_none() || hop.step() != avoided);
                heap.extend(hops.map(|hop| Reverse((distance + hop.time, hop.next))));
            }
        }
        move |place| best[(place - first) as usize]
    }

    fn can_finish_without(&self, from: Place, step: usize) -> bool {
        let distance = self.distances([from].into_iter(), Some(step));
        self.places.clone().any(|place| self.plant.routes.finishes(place) && distance(place) < NEVER)
    }
}
