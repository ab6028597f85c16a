//! All that a search looks up, and never changes.

use flowspin_model::plant::{Hop, Loads, Place, Reach};
use flowspin_model::{Objective, Plant};
use rustc_hash::FxHashMap;

use crate::Rules;

/// The most entries for times from places to tracks.
const REACH_ENTRIES: usize = 3_000_000;

pub struct Tables<'a> {
    pub plant: &'a Plant,
    pub objective: Objective,
    pub rules: Rules,
    pub loads: Loads,
    pub reach: Reach,
    pub launch_queues: Vec<Vec<usize>>,
    /// By item: its launch queue.
    pub queue_of: Vec<usize>,
    /// By track: see [`Plant::is_open`].
    pub open: Vec<bool>,
    /// By track: the only track that leads to it, if there is just one and it does not leave the start.
    pub sole_feeder: Vec<Option<usize>>,
    /// By track: a number that it shares with the tracks that no item can tell from it, if there are any.
    pub twins: Vec<Option<usize>>,
    /// How many words hold a bit for each hop of a place.
    pub sleep_words: usize,
}

impl<'a> Tables<'a> {
    pub fn new(plant: &'a Plant, objective: Objective, rules: Rules) -> Tables<'a> {
        let launch_queues = if rules.equal_items || plant.listed {
            plant.launch_queues.clone()
        } else {
            (0..plant.items.len()).map(|item| vec![item]).collect()
        };
        let mut queue_of = vec![0; plant.items.len()];
        for (number, queue) in launch_queues.iter().enumerate() {
            queue.iter().for_each(|&item| queue_of[item] = number);
        }
        let mut arriving = vec![Vec::new(); plant.node_count];
        for (number, track) in plant.tracks.iter().enumerate().filter(|(_, track)| track.used) {
            arriving[track.to].push(number);
        }
        let sole_feeder = |track: &flowspin_model::plant::Track| match arriving[track.from][..] {
            [only] if track.from != plant.start => Some(only),
            _ => None,
        };
        Tables {
            plant,
            objective,
            rules,
            loads: if rules.group_bound { Loads::new(plant) } else { Loads::none(plant) },
            reach: Reach::new(plant, REACH_ENTRIES),
            launch_queues,
            queue_of,
            open: (0..plant.tracks.len()).map(|track| plant.is_open(track)).collect(),
            sole_feeder: plant.tracks.iter().map(sole_feeder).collect(),
            twins: if rules.equal_stations { twins(plant) } else { vec![None; plant.tracks.len()] },
            sleep_words: plant.routes.widest().div_ceil(64),
        }
    }

    /// About a millisecond's worth of search nodes.
    pub fn nodes_per_slice(&self) -> u64 {
        (16_000 / (8 + self.plant.items.len() + self.launch_queues.len().pow(2) / 50) as u64).max(1)
    }

    /// A hop back to the same place gains nothing, unless it frees the track or lets others pass.
    #[inline]
    pub fn is_pointless(&self, place: Place, on: usize, hop: &Hop) -> bool {
        hop.next == place && self.rules.parking && (self.open[on] || (hop.track() == on && !self.plant.tracks[on].fifo))
    }
}

/// Tracks are equal if they hold items alike, and the same places have the same hops onto them.
fn twins(plant: &Plant) -> Vec<Option<usize>> {
    let mut by_ends: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (number, track) in plant.tracks.iter().enumerate().filter(|(_, track)| track.used) {
        by_ends.entry((track.from, track.to, track.capacity, track.fifo)).or_default().push(number);
    }
    let mut hops: Vec<Option<Vec<_>>> = vec![None; plant.tracks.len()];
    by_ends.values().filter(|alike| alike.len() > 1).flatten().for_each(|&track| hops[track] = Some(Vec::new()));
    for place in 0..plant.routes.place_count() as Place {
        for hop in plant.routes.hops(place) {
            hops[hop.track()].iter_mut().for_each(|hops| hops.push((place, hop.time, hop.next)));
        }
    }
    let mut twins = vec![None; plant.tracks.len()];
    for alike in by_ends.values() {
        let mut first_with = FxHashMap::default();
        for &track in alike {
            let first = *first_with.entry(&hops[track]).or_insert(track);
            if first != track {
                (twins[first], twins[track]) = (Some(first), Some(first));
            }
        }
    }
    twins
}
