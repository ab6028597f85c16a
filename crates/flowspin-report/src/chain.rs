//! The chain of moves that sets the makespan: each happens when it does because of the one before.

use flowspin_model::layout::{Discipline, Launch};
use flowspin_model::schedule::{Timeline, Visit};
use flowspin_model::{Layout, Schedule, Time};

/// A stretch of the chain that one item carries.
pub struct Link {
    pub item: usize,
    pub from: Time,
    pub until: Time,
    /// Why it cannot begin earlier.
    pub cause: String,
    pub visits: Vec<Visit>,
}

/// A move, with the visits that it ends and begins.
#[derive(Clone, Copy, Default)]
struct Change {
    ends: Option<Visit>,
    begins: Option<Visit>,
}

fn changes(schedule: &Schedule, timeline: &Timeline) -> Vec<Change> {
    let mut made = vec![0usize; timeline.visits.len()];
    let change = |found: &flowspin_model::schedule::Move| {
        let (visits, count) = (&timeline.visits[found.item], made[found.item]);
        made[found.item] += 1;
        Change { ends: count.checked_sub(1).map(|last| visits[last]), begins: visits.get(count).copied() }
    };
    schedule.moves.iter().map(change).collect()
}

/// How an earlier move of another item, at the same instant, has held a move back.
fn hindrance(layout: &Layout, own: Change, other: Change, item: usize) -> Option<String> {
    let shared = |a: Option<Visit>, b: Option<Visit>| {
        a.zip(b).filter(|(a, b)| a.track == b.track).map(|(a, _)| &layout.tracks[a.track])
    };
    let was_full = |track: &&flowspin_model::layout::Track| {
        own.begins.is_some_and(|own| own.position as u64 + 1 == track.capacity.places())
    };
    if let Some(track) = shared(own.begins, other.ends).filter(was_full) {
        Some(format!("item {item} leaves {}", track.id))
    } else if let Some(track) = shared(own.ends, other.ends).filter(|track| track.discipline == Discipline::Fifo) {
        Some(format!("item {item}, ahead of it on {}, moves on", track.id))
    } else if let Some(track) = shared(own.begins, other.begins) {
        Some(format!("item {item} enters {} first", track.id))
    } else if own.ends.is_none() && other.begins.is_none() && layout.carriers.is_some() {
        Some(format!("item {item} frees its carrier"))
    } else {
        (own.ends.is_none() && other.ends.is_none() && layout.launch == Launch::Listed)
            .then(|| format!("item {item} launches first"))
    }
}

pub fn chain(layout: &Layout, schedule: &Schedule, timeline: &Timeline) -> Vec<Link> {
    let (moves, changes) = (&schedule.moves, changes(schedule, timeline));
    let releases: Vec<Time> = layout.items().map(|order| order.release.time).collect();
    let (mut links, mut visits, mut at) = (Vec::new(), Vec::new(), moves.len() - 1);
    let mut until = moves[at].time;
    loop {
        let (item, time, own) = (moves[at].item, moves[at].time, changes[at]);
        if let Some(visit) = own.ends.filter(|visit| visit.ready == time) {
            visits.insert(0, visit);
            at = visit.move_index;
            continue;
        }
        let same_instant =
            (0..at).rev().take_while(|&other| moves[other].time == time).filter(|&other| moves[other].item != item);
        let mut hindered = same_instant
            .filter_map(|other| Some((Some(other), hindrance(layout, own, changes[other], moves[other].item)?)));
        let (before, cause) = match own.ends {
            None if releases[item] == time => (None, "it is released".into()),
            ends => hindered.next().unwrap_or_else(|| {
                (ends.map(|visit| visit.move_index), "the schedule holds it back until then".into())
            }),
        };
        if !visits.is_empty() {
            links.push(Link { item, from: time, until, cause, visits: std::mem::take(&mut visits) });
        }
        let Some(before) = before else { break };
        (at, until) = (before, time);
        // An item that was held back for no other's sake still has its stay before that on the chain.
        if moves[before].item == item {
            visits.extend(own.ends);
        }
    }
    links.reverse();
    links
}
