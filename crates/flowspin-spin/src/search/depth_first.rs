//! The default search: exact depth-first branch-and-bound, with runs on neighbourhoods of the incumbent beside it.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use flowspin_model::StoppedBy;

use super::dive::dive;
use super::neighbourhoods::Improver;
use super::session::Session;
use super::shorten::shorten;
use crate::error::Error;
use crate::output::Ending;

/// States for a first exact run, which settles small cases before anything else is tried.
const FIRST_TRY: u64 = 20_000;
/// Up to this many items, a proof is likely enough to get a thread of its own.
const FEW_ITEMS: usize = 10;
/// No verifier runs in less.
const LEAST_MEMORY_MB: u64 = 12;
/// Where a proof is likely, the improvers together get one part in so many of the memory.
const IMPROVERS_MEMORY_DIVISOR: u64 = 4;
/// The improver's time as a multiple of the exact search's on the same thread, where a proof is likely and where not.
const IMPROVING_SHARE_WITH_FEW_ITEMS: f64 = 0.5;
const IMPROVING_SHARE_WITH_MANY_ITEMS: f64 = 12.0;
/// The exact search's first slice of time. As each is three times the last, restarts waste at most a third of it all.
const FIRST_SLICE: Duration = Duration::from_millis(200);
const SLICE_GROWTH: u32 = 3;

pub fn search(session: &Session) -> Result<StoppedBy, Error> {
    let folder = session.workspace.new_run_folder()?;
    let first_try = || session.improving_run(session.settings.verifier_memory_mb()).set("FS_STATES", FIRST_TRY);
    let mut ending = session.improve(&folder, &first_try, &|| true)?.ending;
    if ending == Ending::Partial && session.is_open() {
        dive(session, &folder)?;
        ending = session.while_optimising(|memory_mb| on_all_threads(session, &folder, memory_mb))?;
    }
    let outcome = session.outcome(ending);
    shorten(session)?;
    Ok(outcome)
}

/// How threads, memory and time are shared between the exact search and the improvers.
struct Shares {
    /// Threads that only improve.
    improvers: usize,
    improver_memory_mb: u64,
    exact_memory_mb: u64,
    /// On the exact search's thread: the improver's time as a multiple of the exact search's.
    improving: f64,
}

impl Shares {
    fn new(items: usize, threads: usize, memory_mb: u64) -> Shares {
        let has_few_items = items <= FEW_ITEMS;
        let improvers = (threads as u64 - 1).min(memory_mb / 2 / LEAST_MEMORY_MB);
        let parts = if has_few_items { IMPROVERS_MEMORY_DIVISOR * improvers.max(1) } else { improvers + 1 };
        let improver_memory_mb = (memory_mb / parts).max(LEAST_MEMORY_MB);
        Shares {
            improvers: improvers as usize,
            improver_memory_mb,
            exact_memory_mb: memory_mb.saturating_sub(improvers * improver_memory_mb),
            improving: match (has_few_items, improvers) {
                (true, 0) => IMPROVING_SHARE_WITH_FEW_ITEMS,
                (true, _) => 0.0,
                (false, _) => IMPROVING_SHARE_WITH_MANY_ITEMS,
            },
        }
    }
}

/// Returns how the exact search ended.
fn on_all_threads(session: &Session, folder: &Path, memory_mb: u64) -> Result<Ending, Error> {
    let shares = Shares::new(session.board.plant.items.len(), session.settings.threads, memory_mb);
    let over = AtomicBool::new(false);
    let wanted = || !over.load(Relaxed) && session.is_open();
    let improve = |thread: usize| {
        let mut improver = Improver::new(session, thread, shares.improver_memory_mb)?;
        while wanted() {
            improver.run(&wanted).inspect_err(|_| over.store(true, Relaxed))?;
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (1..=shares.improvers).map(|thread| scope.spawn(move || improve(thread))).collect();
        let ending = in_slices(session, folder, &shares, &wanted);
        over.store(true, Relaxed);
        threads.into_iter().try_for_each(|thread| thread.join().expect("an improver does not panic")).and(ending)
    })
}

/// pan cannot pause, so the exact search starts over in slices of growing length, with an improver in between.
fn in_slices(session: &Session, folder: &Path, shares: &Shares, wanted: &dyn Fn() -> bool) -> Result<Ending, Error> {
    let mut improver = Improver::new(session, 0, shares.exact_memory_mb)?;
    let mut ending = Ending::Partial;
    let mut slice = FIRST_SLICE;
    while wanted() {
        let started = Instant::now();
        // Once memory has run out, a proof is out of reach, but better schedules are not.
        if ending == Ending::Partial {
            let in_slice = || wanted() && (shares.improving == 0.0 || started.elapsed() < slice);
            let run = || session.improving_run(shares.exact_memory_mb);
            ending = session.improve_at_best_speed(folder, &run, &in_slice)?;
        }
        if !matches!(ending, Ending::Partial | Ending::Memory) {
            break;
        }
        while wanted() && (ending == Ending::Memory || started.elapsed() < slice.mul_f64(1.0 + shares.improving)) {
            improver.run(wanted)?;
        }
        slice *= SLICE_GROWTH;
    }
    Ok(ending)
}
