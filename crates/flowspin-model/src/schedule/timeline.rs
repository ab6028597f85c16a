//! What replaying a schedule shows.

use super::ItemTimes;
use crate::{Layout, Time};

/// One item's stay on one track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    pub track: usize,
    pub step: Option<usize>,
    pub entered: Time,
    pub ready: Time,
    pub left: Time,
    /// The open time that it needed there. The rest of the time until `ready`, the track was closed.
    pub stay: Time,
    /// The open time for which the station had to be set up first.
    pub setup: Time,
    /// When that set-up could begin.
    pub setup_since: Time,
    /// How many others were on the track at entry.
    pub position: usize,
    /// Its position among all entries. Items on the floor at the start count as having entered `now`, in order of
    /// their ids. The moves follow, so move 0 has the rank of their number.
    pub rank: usize,
}

/// What a station last did.
#[derive(Clone, Debug, Default)]
pub struct Prepared {
    pub family: Option<String>,
    /// When its next set-up can begin.
    pub since: Time,
}

/// What replaying moves showed, by item.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    pub products: Vec<usize>,
    pub visits: Vec<Vec<Visit>>,
    pub finished: Vec<bool>,
    /// By track: its items at the end, the front one first.
    pub queues: Vec<Vec<usize>>,
    /// By track: what it is set up for at the end.
    pub stations: Vec<Prepared>,
}

impl Timeline {
    pub fn item_times(&self, layout: &Layout) -> Vec<ItemTimes> {
        (layout.items().zip(&self.visits).enumerate())
            .map(|(id, (order, visits))| ItemTimes {
                id,
                product: order.product.clone(),
                release: order.release.time,
                order: order.id.clone(),
                due: order.due.as_ref().map(|due| due.time),
                weight: order.weight,
                pieces: order.pieces,
                start: visits.first().map_or(Time::ZERO, |visit| visit.entered),
                finish: visits.last().map_or(Time::ZERO, |visit| visit.left),
            })
            .collect()
    }

    /// An item's time in travel, at work and waiting, from launch to finish. Closed time counts as waiting.
    pub fn travel_work_wait(&self, item: usize) -> [Time; 3] {
        let mut sums = [Time::ZERO; 3];
        for visit in &self.visits[item] {
            sums[usize::from(visit.step.is_some())] += visit.stay;
            sums[2] += visit.left - visit.entered - visit.stay;
        }
        sums
    }
}
