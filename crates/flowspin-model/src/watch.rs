//! When a search must stop, and where its news goes.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::schedule::{BoundRise, Improvement, StoppedBy};

/// News from a running search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Progress {
    /// A better schedule was found.
    Improved(Improvement),
    /// The lower bound rose.
    Bound(BoundRise),
    /// So many more search states were visited.
    States(u64),
    /// Something that the user should know, in one line.
    Notice(String),
    /// An outside program is about to run.
    Command(String),
}

/// When to give up, and where news goes.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    pub started: Instant,
    pub limit: Duration,
    pub interrupt: &'a AtomicBool,
    pub report: &'a (dyn Fn(Progress) + Sync),
}

impl Watch<'_> {
    /// Why work must end now, if it must.
    pub fn expired(&self) -> Option<StoppedBy> {
        if self.interrupt.load(Relaxed) {
            Some(StoppedBy::Interrupt)
        } else {
            self.left().is_zero().then_some(StoppedBy::Time)
        }
    }

    pub fn left(&self) -> Duration {
        self.limit.saturating_sub(self.started.elapsed())
    }

    /// The time used so far, to a tenth of a millisecond.
    pub fn seconds(&self) -> f64 {
        (self.started.elapsed().as_secs_f64() * 1e4).round() / 1e4
    }
}
