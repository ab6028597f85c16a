//! Searches that may lose schedules. Their result is optimal only if it meets a lower bound.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use flowspin_model::StoppedBy;
use flowspin_model::plant::NEVER;

use super::dive::dive;
use super::session::Session;
use crate::error::Error;
use crate::output::Ending;
use crate::pan::Run;

/// With this many bits for each state, a bitstate search loses next to none.
const BITS_PER_STATE: u64 = 128;
const BITS_PER_MB: u64 = 8 << 20;
/// No verifier of ours is faster.
const STATES_PER_SECOND: u64 = 1_000_000;
/// A swarm member's first budget of states, in usual depths: enough to back out of a few dead ends.
const FIRST_BUDGET: u64 = 4;
/// Each round adds one part in so many to the budget, so that there are many rounds of every length.
const BUDGET_GROWTH_DIVISOR: u64 = 16;
/// pan's `-h` picks among this many hash functions.
const HASH_FUNCTIONS: u32 = 100;
/// How many choices in a thousand go against the model's advice. Each round draws one.
const NOISE_LEVELS: [u32; 5] = [0, 2, 10, 40, 150];
/// -O2 takes some seconds. It pays only if the search is not over at once, and has longer than that to go.
const OPTIMISE_AFTER: Duration = Duration::from_secs(1);
const OPTIMISE_IF_LEFT: Duration = Duration::from_secs(9);

/// One run to its end. `make_run` gets the memory that it may use.
fn long_run(session: &Session, folder: &Path, make_run: &dyn Fn(u64) -> Run) -> Result<StoppedBy, Error> {
    let search = |memory_mb| session.improve_at_best_speed(folder, &|| make_run(memory_mb), &|| true);
    Ok(session.outcome(session.while_optimising(search)?))
}

/// The paper's set-up: an assertion at each improvement, after which `pan -i` lowers the depth limit.
pub fn plain(session: &Session) -> Result<StoppedBy, Error> {
    let run = |memory_mb| Run { stop_when_too_deep: false, ..session.improving_run(memory_mb).flag("-i") };
    let folder = session.workspace.new_run_folder()?;
    let stopped = long_run(session, &folder, &run)?;
    if session.board.best().is_some() || !session.is_open() || stopped == StoppedBy::Memory {
        return Ok(stopped);
    }
    plain_at_any_cost(session, &folder)
}

/// Where the paper's set-up has nothing as good as one item at a time, takes whatever it has.
/// It launches every item that it can, so it may have to be held back by fewer carriers to get through at all.
fn plain_at_any_cost(session: &Session, folder: &Path) -> Result<StoppedBy, Error> {
    let all_carriers = session.board.plant.carriers;
    let mut carriers = all_carriers;
    loop {
        let run = || {
            let run = session.bare_run(session.settings.verifier_memory_mb());
            Run { stop_when_too_deep: false, ..run }.below((NEVER, 0)).set("FS_CARRIERS", carriers).flag("-i")
        };
        let attempt = session.improve(folder, &run, &|| true)?;
        if attempt.reached.is_some() && carriers < all_carriers {
            session.board.notice(format!("--plain gets through only with the carriers cut to {carriers}"));
        }
        if attempt.reached.is_some() || carriers == 1 || !session.is_open() {
            return Ok(session.outcome(attempt.ending));
        }
        carriers = carriers.div_ceil(2);
    }
}

/// An improving run that gives half of its memory to the bit array, but no more than `states` could fill.
fn bitstate_run(session: &Session, memory_mb: u64, states: u64) -> Run {
    let array_mb = (memory_mb / 2).min(states.saturating_mul(BITS_PER_STATE) / BITS_PER_MB).max(1);
    session.improving_run(memory_mb).flag(format!("-M{array_mb}"))
}

pub fn bitstate(session: &Session) -> Result<StoppedBy, Error> {
    let folder = session.workspace.new_run_folder()?;
    dive(session, &folder)?;
    let states = || session.board.watch.left().as_secs().max(1).saturating_mul(STATES_PER_SECOND);
    long_run(session, &folder, &|memory_mb| bitstate_run(session, memory_mb, states()))
}

/// Runs a member of the swarm on each thread, until one of them ends.
pub fn swarm(session: &Session) -> Result<StoppedBy, Error> {
    let over = AtomicBool::new(false);
    let member = |thread: usize| {
        let ending = swarm_member(session, thread, &|| session.is_open() && !over.load(Relaxed));
        over.store(true, Relaxed);
        ending
    };
    let endings: Result<Vec<Ending>, Error> = std::thread::scope(|scope| {
        let members: Vec<_> = (0..session.settings.threads).map(|thread| scope.spawn(move || member(thread))).collect();
        members.into_iter().map(|member| member.join().expect("a swarm member does not panic")).collect()
    });
    Ok(session.outcome(endings?.into_iter().find(|&ending| ending != Ending::Partial).unwrap_or(Ending::Partial)))
}

/// Runs short searches, each with its own hash function, order of choices and carrier limit.
fn swarm_member(session: &Session, thread: usize, wanted: &dyn Fn() -> bool) -> Result<Ending, Error> {
    let plant = session.board.plant;
    let watch = session.board.watch;
    let folder = session.workspace.new_run_folder()?;
    let memory_mb = session.settings.verifier_memory_mb() / session.settings.threads as u64;
    let mut random = session.random(thread);
    let mut states = FIRST_BUDGET * session.usual_depth;
    if thread == 0 {
        dive(session, &folder)?;
    }
    while wanted() {
        let carriers =
            if random.bool() { plant.carriers } else { random.usize(1..=plant.carriers.min(plant.tracks.len())) };
        let seed = random.u32(..);
        let hash_function = random.u32(..HASH_FUNCTIONS);
        let noise = NOISE_LEVELS[random.usize(..NOISE_LEVELS.len())];
        let run = || {
            bitstate_run(session, memory_mb, states)
                .set("FS_STATES", states)
                .set("FS_CARRIERS", carriers)
                .set("FS_SEED", seed)
                .set("FS_NOISE", noise)
                .flag(format!("-h{hash_function}"))
        };
        let ending = session.improve(&folder, &run, wanted)?.ending;
        // A search that ends within its budget has seen all that further rounds could.
        if carriers == plant.carriers && ending != Ending::Partial {
            return Ok(ending);
        }
        states += states / BUDGET_GROWTH_DIVISOR;
        let optimising_pays = watch.started.elapsed() > OPTIMISE_AFTER && watch.left() >= OPTIMISE_IF_LEFT;
        if thread == 0 && optimising_pays && !session.verifiers.is_optimised() {
            session.verifiers.optimise(wanted)?;
        }
    }
    Ok(Ending::Partial)
}
