//! All that the exact search looks up, and never changes.

use flowspin_model::plant::{Hop, Loads, Place, Reach};
use flowspin_model::{Objective, Plant};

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
            sleep_words: plant.routes.widest().div_ceil(64),
        }
    }

    /// A hop back to the same place gains nothing, unless it frees the track or lets others pass.
    #[inline]
    pub fn is_pointless(&self, place: Place, on: usize, hop: &Hop) -> bool {
        hop.next == place && self.rules.parking && (self.open[on] || (hop.track() == on && !self.plant.tracks[on].fifo))
    }
}
