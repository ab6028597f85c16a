//! The tracks and the items of a plant.

use super::routes::Place;
use crate::Pieces;
use crate::ticks::Tick;

#[derive(Clone, Copy, Debug)]
pub struct Track {
    pub from: usize,
    pub to: usize,
    /// The capacity, cut to the number of items.
    pub capacity: usize,
    /// Whether only the front item may leave. False for a single place, where it makes no difference.
    pub fifo: bool,
    pub station: bool,
    /// Whether a lone item has a use for it, or stands on it at the start.
    pub used: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub product: usize,
    /// It makes no move before this, which is never before `now`.
    pub release: Tick,
    /// Its place in the route table before its first move.
    pub origin: Place,
    /// Nothing if it is outside at the start.
    pub start: Option<Start>,
    /// `NEVER` if it has no due date. It may lie before 0.
    pub due: Tick,
    /// 0 if it has no due date.
    pub weight: Tick,
    pub pieces: Pieces,
}

/// Where an item of a running floor stands. On one track, lower items are further ahead.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub track: usize,
    /// When it may leave. Its `release` is the same.
    pub ready: Tick,
}
