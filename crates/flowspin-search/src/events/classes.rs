//! Which tracks no item can tell apart, for the rule `equal_stations`.

use flowspin_model::plant::{Family, Hop, Place};
use flowspin_model::{Plant, Tick, Time};
use rustc_hash::FxHashMap;

/// Where a track lies, and how it holds items.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    from: usize,
    to: usize,
    capacity: usize,
    fifo: bool,
    pauses: bool,
}

/// A hop without its track.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Visit {
    time: Tick,
    next: Place,
    family: Option<Family>,
    piece_time: Option<Time>,
}

impl Visit {
    pub fn of(plant: &Plant, hop: &Hop) -> Visit {
        let piece_time = hop.piece_work().map(|work| plant.piece_times[work]);
        Visit { time: hop.time, next: hop.next, family: hop.family(), piece_time }
    }
}

/// By track: a number that it shares with its equals, if it has any.
/// Tracks are equal if they have the same shape, calendar and set-ups, and the same places have the same hops onto them.
pub fn track_classes(plant: &Plant) -> Vec<Option<usize>> {
    let mut by_shape: FxHashMap<Shape, Vec<usize>> = FxHashMap::default();
    for (number, track) in plant.tracks.iter().enumerate().filter(|(_, track)| track.used) {
        let pauses = plant.pauses(number) || plant.timetables.of(number).is_none();
        let shape = Shape { from: track.from, to: track.to, capacity: track.capacity, fifo: track.fifo, pauses };
        by_shape.entry(shape).or_default().push(number);
    }
    by_shape.retain(|_, tracks| tracks.len() > 1);
    let mut entries: Vec<Option<Vec<(Place, Visit)>>> = vec![None; plant.tracks.len()];
    for &track in by_shape.values().flatten() {
        entries[track] = Some(Vec::new());
    }
    for from in 0..plant.routes.place_count() as Place {
        for hop in plant.routes.hops(from) {
            if let Some(entries) = &mut entries[hop.track()] {
                entries.push((from, Visit::of(plant, hop)));
            }
        }
    }
    let mut classes = vec![None; plant.tracks.len()];
    for tracks in by_shape.values() {
        let mut firsts_with: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for &track in tracks {
            let firsts = firsts_with.entry(&entries[track]).or_default();
            let has_same_day = |&&first: &&usize| {
                plant.timetables.of(first) == plant.timetables.of(track) && plant.setups[first] == plant.setups[track]
            };
            if let Some(&first) = firsts.iter().find(has_same_day) {
                classes[first] = Some(first);
                classes[track] = Some(first);
            } else {
                firsts.push(track);
            }
        }
    }
    classes
}
