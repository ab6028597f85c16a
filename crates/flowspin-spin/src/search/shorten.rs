//! With the cost settled, lets `pan -i` look briefly for the trail with the fewest steps, which drops idle laps.

use std::time::{Duration, Instant};

use flowspin_model::board::just_above;

use super::session::Session;
use crate::error::Error;

/// The cost does not change, so this gets only one part in so many of the time that the search took.
const TIME_DIVISOR: u32 = 10;
/// Enough for a small batch, and too little to be noticed after a large one.
const LEAST_TIME: Duration = Duration::from_millis(250);
const MOST_TIME: Duration = Duration::from_secs(1);

pub fn shorten(session: &Session) -> Result<(), Error> {
    let board = session.board;
    if board.best().is_none() || session.expired().is_some() {
        return Ok(());
    }
    let deadline = Instant::now() + (board.watch.started.elapsed() / TIME_DIVISOR).clamp(LEAST_TIME, MOST_TIME);
    let folder = session.workspace.new_run_folder()?;
    let limit = just_above(board.limit(), board.objective);
    let memory_mb = session.settings.verifier_memory_mb();
    let run = || session.bare_run(memory_mb).below(limit).set("FS_FIXED_LIMIT", 1).flag("-i");
    match session.last_solution(&folder, &run, &|| Instant::now() < deadline)? {
        Some(solution) if board.tidy(solution.trail.plan.clone()) => session.incumbent.keep(&solution),
        // The way out of a running floor has no trail in this model, and may be the best schedule.
        Some(solution) if session.incumbent.trail().plan.turns.is_empty() => session.incumbent.keep(&solution),
        _ => Ok(()),
    }
}
