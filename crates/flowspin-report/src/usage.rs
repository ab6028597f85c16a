//! How each track spends its time, and what holds the batch back.

use flowspin_model::schedule::Timeline;
use flowspin_model::{Layout, Schedule, Time};

use crate::page::{percent, share};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    /// While some item's time runs here.
    pub busy: Time,
    /// While it holds only items whose time is over.
    pub blocked: Time,
    /// The sum of all items' times here.
    pub load: Time,
    /// The sum of all items' waiting here.
    pub waited: Time,
    pub visits: usize,
    pub most_at_once: usize,
    /// The most items that wait here at once.
    pub longest_queue: usize,
}

/// The spells between changes of two counters, each with its length and the counters' values.
fn spells(mut changes: Vec<(Time, [i64; 2])>) -> Vec<(Time, [i64; 2])> {
    changes.sort_unstable();
    let mut counts = [0, 0];
    let spell = |pair: &[(Time, [i64; 2])]| {
        counts = [counts[0] + pair[0].1[0], counts[1] + pair[0].1[1]];
        (pair[1].0 - pair[0].0, counts)
    };
    changes.windows(2).map(spell).filter(|spell| spell.0 > Time::ZERO).collect()
}

pub fn usage(layout: &Layout, timeline: &Timeline) -> Vec<Usage> {
    let mut usage = vec![Usage::default(); layout.tracks.len()];
    let mut changes = vec![Vec::new(); layout.tracks.len()];
    for visit in timeline.visits.iter().flatten() {
        let track = &mut usage[visit.track];
        track.visits += 1;
        track.load += visit.ready - visit.entered;
        track.waited += visit.left - visit.ready;
        track.most_at_once = track.most_at_once.max(visit.position + 1);
        changes[visit.track].extend([(visit.entered, [1, 0]), (visit.ready, [-1, 1]), (visit.left, [0, -1])]);
    }
    for (track, changes) in usage.iter_mut().zip(changes) {
        for (length, [running, waiting]) in spells(changes) {
            track.longest_queue = track.longest_queue.max(waiting as usize);
            if running > 0 {
                track.busy += length;
            } else if waiting > 0 {
                track.blocked += length;
            }
        }
    }
    usage
}

/// The bottleneck in one sentence: the resource that is used to the fullest.
pub fn bottleneck(layout: &Layout, schedule: &Schedule, usage: &[Usage]) -> String {
    let fullness =
        |track: usize| share(usage[track].load, schedule.makespan) / layout.tracks[track].capacity.places() as f64;
    let busiest = (0..usage.len()).rev().max_by(|&a, &b| fullness(a).total_cmp(&fullness(b))).unwrap_or(0);
    let (name, used) = (&layout.tracks[busiest].id, percent(fullness(busiest)));
    let kind = if layout.stations()[busiest] { "station" } else { "track" };
    if let Some(carriers) = layout.carriers.filter(|&carriers| carriers < schedule.items.len() as u64) {
        let afloat: Time = schedule.items.iter().map(|item| item.finish - item.start).sum();
        let in_use = share(afloat, schedule.makespan) / carriers as f64;
        if in_use > fullness(busiest) {
            let in_use = percent(in_use);
            return format!(
                "The bottleneck is the carrier limit of {carriers}: carriers are in use {in_use} of the time, and the busiest {kind}, {name}, {used}."
            );
        }
    }
    match fullness(busiest) {
        0.5.. => format!("The bottleneck is {name}: this {kind} is in use {used} of the time."),
        0.001.. => format!(
            "The busiest {kind} is {name}, in use only {used} of the time, so the length of the routes matters more than any one bottleneck."
        ),
        _ => "Nothing on the floor is a bottleneck.".into(),
    }
}
