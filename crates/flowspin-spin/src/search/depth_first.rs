//! The default search: exact depth-first branch-and-bound, after a few quick dives for a good first schedule.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use flowspin_model::StoppedBy;

use super::first_depth;
use super::session::Session;
use crate::Error;
use crate::output::Ending;
use crate::workshop::Build;

/// States for a first exact run, which settles small cases before anything else is tried.
const FIRST_TRY: u64 = 20_000;
/// The compiler needs about this much beside a running verifier.
const COMPILER_MB: u64 = 250;

pub fn search(session: &Session) -> Result<StoppedBy, Error> {
    session.prepare(Build::DEPTH_FIRST)?;
    let (bench, memory) = (session.workshop.bench()?, session.memory_mb());
    let mut ending =
        session.improve(&bench, &|| session.improving_run(memory).set("FS_STATES", FIRST_TRY), &|| true)?;
    if ending == Ending::Partial && session.board.stopped().is_none() {
        dive(session, &bench)?;
        ending = exact(session, &bench)?;
    }
    let outcome = session.outcome(ending);
    session.shorten()?;
    Ok(outcome)
}

/// Depth-first search floods the floor and then spends its time on jams. With fewer carriers it gets through.
fn dive(session: &Session, bench: &Path) -> Result<(), Error> {
    let (plant, mut carriers) = (session.board.plant, 1);
    while carriers < plant.carriers && session.board.stopped().is_none() {
        let run = || session.improving_run(session.memory_mb()).set("FS_CARRIERS", carriers);
        session.improve(bench, &|| run().set("FS_STATES", first_depth(plant)), &|| true)?;
        carriers += carriers.div_ceil(3);
    }
    Ok(())
}

/// The exact search starts on the quick verifier, and starts again once the optimised one is ready.
fn exact(session: &Session, bench: &Path) -> Result<Ending, Error> {
    let memory = session.memory_mb();
    if session.board.stopped().is_none() && !session.is_optimised() && memory > 2 * COMPILER_MB {
        let over = AtomicBool::new(false);
        let ending = std::thread::scope(|scope| {
            let compiler = scope.spawn(|| session.optimise(&|| !over.load(Relaxed)));
            let run = || session.improving_run(memory - COMPILER_MB);
            let ending = session.improve(bench, &run, &|| !compiler.is_finished());
            over.store(true, Relaxed);
            compiler.join().expect("compiling does not panic").and(ending)
        })?;
        if ending != Ending::Partial {
            return Ok(ending);
        }
    }
    session.improve(bench, &|| session.improving_run(memory), &|| true)
}
