//! The library's way in.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use flowspin_model::board::Watch;
use flowspin_model::{Progress, Schedule};

use crate::error::Error;
use crate::job::Job;
use crate::layout::Layout;
use crate::options::Options;

/// Finds the best schedule that the limits allow. It has passed [`check`](crate::check).
pub fn solve(layout: &Layout, options: &Options) -> Result<Schedule, Error> {
    solve_with(layout, options, &AtomicBool::new(false), |_| {})
}

/// As [`solve`]. Setting `stop` ends the search with the best schedule so far.
/// `on_progress` is called from the search's threads, and should return quickly.
pub fn solve_with(
    layout: &Layout,
    options: &Options,
    stop: &AtomicBool,
    on_progress: impl Fn(Progress) + Sync,
) -> Result<Schedule, Error> {
    let watch = Watch { started: Instant::now(), limit: options.time_limit, interrupt: stop, report: &on_progress };
    Job::new(&layout.plant, options, watch)?.run()
}
