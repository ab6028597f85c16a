//! Finds a first incumbent.
//!
//! Depth-first search floods the floor and then spends its time on jams. With fewer carriers it gets through.

use std::path::Path;

use super::session::Session;
use crate::error::Error;

/// After so many dives in a row with no gain, more carriers are unlikely to help.
const MOST_FAILURES: u32 = 4;
/// Each dive has one carrier more for every so many of the last, so that a large floor takes few dives.
const GROWTH_DIVISOR: usize = 3;

/// Makes short runs with more and more carriers.
pub fn dive(session: &Session, folder: &Path) -> Result<(), Error> {
    let board = session.board;
    let memory_mb = session.settings.verifier_memory_mb();
    let mut carriers = 1;
    let mut failures = 0;
    while carriers < board.plant.carriers && failures < MOST_FAILURES && session.is_open() {
        let limit_before = board.limit();
        let run =
            || session.improving_run(memory_mb).set("FS_CARRIERS", carriers).set("FS_STATES", session.usual_depth);
        session.improve(folder, &run, &|| true)?;
        failures = if board.limit() < limit_before { 0 } else { failures + 1 };
        carriers += carriers.div_ceil(GROWTH_DIVISOR);
    }
    Ok(())
}
