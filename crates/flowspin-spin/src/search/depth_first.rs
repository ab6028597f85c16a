//! The default search: exact depth-first branch-and-bound, after a few quick dives for a good first schedule.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use flowspin_model::StoppedBy;

use super::first_depth;
use super::session::Session;
use crate::Error;
use crate::output::Ending;
use crate::pan::Run;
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
        ending = long_run(session, &bench, &|memory| session.improving_run(memory))?;
    }
    let outcome = session.outcome(ending);
    session.shorten()?;
    Ok(outcome)
}

/// Depth-first search floods the floor and then spends its time on jams. With fewer carriers it gets through.
pub fn dive(session: &Session, bench: &Path) -> Result<(), Error> {
    let (plant, mut carriers) = (session.board.plant, 1);
    while carriers < plant.carriers && session.board.stopped().is_none() {
        let run = || session.improving_run(session.memory_mb()).set("FS_CARRIERS", carriers);
        session.improve(bench, &|| run().set("FS_STATES", first_depth(plant, session.settings.model)), &|| true)?;
        carriers += carriers.div_ceil(3);
    }
    Ok(())
}

/// A long search starts on the quick verifier, and starts again once the optimised one is ready.
/// `run` gets the memory that it may use.
pub fn long_run(session: &Session, bench: &Path, run: &(dyn Fn(u64) -> Run + Sync)) -> Result<Ending, Error> {
    let memory = session.memory_mb();
    if session.board.stopped().is_none() && !session.is_optimised() && memory > 2 * COMPILER_MB {
        let over = AtomicBool::new(false);
        let ending = std::thread::scope(|scope| {
            let compiler = scope.spawn(|| session.optimise(&|| !over.load(Relaxed)));
            let ending = session.improve(bench, &|| run(memory - COMPILER_MB), &|| !compiler.is_finished());
            over.store(true, Relaxed);
            compiler.join().expect("compiling does not panic").and(ending)
        })?;
        if ending != Ending::Partial {
            return Ok(ending);
        }
    }
    session.improve(bench, &|| run(memory), &|| true)
}
