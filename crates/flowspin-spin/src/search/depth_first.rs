//! The default search: exact depth-first branch-and-bound, with runs on neighbourhoods of the best trail beside it.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use flowspin_model::StoppedBy;

use super::neighbourhoods::Improver;
use super::session::Session;
use crate::error::Error;
use crate::output::Ending;
use crate::pan::usual_depth;
use crate::verifier::Build;

/// States for a first exact run, which settles small cases before anything else is tried.
const FIRST_TRY: u64 = 20_000;
/// Up to this many items, a proof is likely enough to get a thread of its own.
const FEW_ITEMS: usize = 10;
/// No verifier runs in less.
const LEAST_MEMORY_MB: u64 = 12;

pub fn search(session: &Session) -> Result<StoppedBy, Error> {
    session.prepare(Build::DEPTH_FIRST)?;
    let (folder, memory) = (session.workspace.new_run_folder()?, session.memory_mb());
    let mut ending =
        session.improve(&folder, &|| session.improving_run(memory).set("FS_STATES", FIRST_TRY), &|| true)?;
    if ending == Ending::Partial && session.board.stopped().is_none() {
        dive(session, &folder)?;
        ending = session.while_optimising(|memory| on_all_threads(session, &folder, memory))?;
    }
    let outcome = session.outcome(ending);
    session.shorten()?;
    Ok(outcome)
}

/// Depth-first search floods the floor and then spends its time on jams. With fewer carriers it gets through.
pub fn dive(session: &Session, folder: &Path) -> Result<(), Error> {
    let (plant, mut carriers, mut failures) = (session.board.plant, 1, 0);
    while carriers < plant.carriers && failures < 4 && session.board.stopped().is_none() {
        let (limit, states) = (session.board.limit(), usual_depth(plant, session.settings.model));
        let run = || session.improving_run(session.memory_mb()).set("FS_CARRIERS", carriers).set("FS_STATES", states);
        session.improve(folder, &run, &|| true)?;
        failures = if session.board.limit() < limit { 0 } else { failures + 1 };
        carriers += carriers.div_ceil(3);
    }
    Ok(())
}

/// Returns how the exact search ended.
fn on_all_threads(session: &Session, folder: &Path, memory: u64) -> Result<Ending, Error> {
    let is_small = session.board.plant.items.len() <= FEW_ITEMS;
    let helpers = (session.settings.threads as u64 - 1).min(memory / 2 / LEAST_MEMORY_MB);
    let each = (memory / if is_small { 4 * helpers.max(1) } else { helpers + 1 }).max(LEAST_MEMORY_MB);
    let over = AtomicBool::new(false);
    let wanted = || !over.load(Relaxed) && session.board.stopped().is_none();
    let help = |thread: u64| {
        let mut improver = Improver::new(session, thread as usize, each)?;
        while wanted() {
            improver.run(&wanted).inspect_err(|_| over.store(true, Relaxed))?;
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..=helpers).map(|thread| scope.spawn(move || help(thread))).collect();
        let improving_share = match (is_small, helpers.len()) {
            (true, 0) => 0.5,
            (true, _) => 0.0,
            (false, _) => 12.0,
        };
        let ending =
            by_turns(session, folder, memory.saturating_sub(helpers.len() as u64 * each), improving_share, &wanted);
        over.store(true, Relaxed);
        helpers.into_iter().try_for_each(|helper| helper.join().expect("an improver does not panic")).and(ending)
    })
}

/// pan cannot pause, so the exact search starts over in turns of growing length.
/// After each, the neighbourhoods get `improving_share` times as long.
fn by_turns(
    session: &Session,
    folder: &Path,
    memory: u64,
    improving_share: f64,
    wanted: &dyn Fn() -> bool,
) -> Result<Ending, Error> {
    let (mut improver, mut ending) = (Improver::new(session, 0, memory)?, Ending::Partial);
    let mut turn = Duration::from_millis(200);
    while wanted() {
        let started = Instant::now();
        // Once memory has run out, a proof is out of reach, but better schedules are not.
        if ending == Ending::Partial {
            let in_turn = || wanted() && (improving_share == 0.0 || started.elapsed() < turn);
            ending = session.improve_at_best_speed(folder, &|| session.improving_run(memory), &in_turn)?;
        }
        if !matches!(ending, Ending::Partial | Ending::Memory) {
            break;
        }
        while wanted() && (ending == Ending::Memory || started.elapsed() < turn.mul_f64(1.0 + improving_share)) {
            improver.run(wanted)?;
        }
        turn *= 3;
    }
    Ok(ending)
}
