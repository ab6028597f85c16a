//! Searches that may lose schedules. Their result is optimal only if it meets a lower bound.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use flowspin_model::StoppedBy;

use super::depth_first::dive;
use super::session::Session;
use crate::error::Error;
use crate::output::Ending;
use crate::pan::Run;
use crate::pan::usual_depth;
use crate::verifier::Build;

/// One run to its end. `run` gets the memory that it may use.
fn long_run(session: &Session, folder: &Path, run: &dyn Fn(u64) -> Run) -> Result<StoppedBy, Error> {
    let ending = session.while_optimising(|memory| session.improve_at_best_speed(folder, &|| run(memory), &|| true))?;
    Ok(session.outcome(ending))
}

/// The paper's set-up: an assertion at each improvement, after which `pan -i` lowers the depth limit.
pub fn plain(session: &Session) -> Result<StoppedBy, Error> {
    session.prepare(Build::DEPTH_FIRST)?;
    let run = |memory| Run { stop_when_too_deep: false, ..session.improving_run(memory).flag("-i") };
    long_run(session, &session.workspace.new_run_folder()?, &run)
}

/// Gives half of a run's memory to the bit array, but no more than `states` could fill.
fn with_bit_array(run: Run, memory_mb: u64, states: u64) -> Run {
    const BITS_PER_STATE: u64 = 128;
    run.flag(format!("-M{}", (memory_mb / 2).min(states.saturating_mul(BITS_PER_STATE) >> 23).max(1)))
}

pub fn bitstate(session: &Session) -> Result<StoppedBy, Error> {
    const STATES_PER_SECOND: u64 = 1_000_000;
    session.prepare(Build::BITSTATE)?;
    let folder = session.workspace.new_run_folder()?;
    dive(session, &folder)?;
    let states = || session.board.watch.left().as_secs().max(1).saturating_mul(STATES_PER_SECOND);
    let run = |memory| with_bit_array(session.improving_run(memory), memory, states());
    long_run(session, &folder, &run)
}

/// Each thread runs short searches, each with its own hash function, order of choices and carrier limit.
pub fn swarm(session: &Session) -> Result<StoppedBy, Error> {
    session.prepare(Build::BITSTATE)?;
    let (board, threads) = (session.board, session.settings.threads);
    let (over, memory) = (AtomicBool::new(false), session.memory_mb() / threads as u64);
    let member = |number: usize| {
        let folder = session.workspace.new_run_folder()?;
        let mut random = fastrand::Rng::with_seed(session.settings.seed.wrapping_mul(1021).wrapping_add(number as u64));
        let mut states = 4 * usual_depth(board.plant, session.settings.model);
        if number == 0 {
            dive(session, &folder)?;
        }
        while board.stopped().is_none() && !over.load(Relaxed) {
            let all = board.plant.carriers;
            let carriers = if random.bool() { all } else { random.usize(1..=all.min(board.plant.tracks.len())) };
            let (seed, hash, noise) = (random.u32(..), random.u32(..100), [0, 2, 10, 40, 150][random.usize(..5)]);
            let run = || {
                let run = session.improving_run(memory).set("FS_STATES", states).set("FS_CARRIERS", carriers);
                with_bit_array(run, memory, states)
                    .set("FS_SEED", seed)
                    .set("FS_NOISE", noise)
                    .flag(format!("-h{hash}"))
            };
            let ending = session.improve(&folder, &run, &|| !over.load(Relaxed))?;
            // A search that ends within its budget has seen all that further rounds could.
            if carriers == all && ending != Ending::Partial {
                return Ok(ending);
            }
            states += states / 16;
            if number == 0 && !session.is_optimised() && board.watch.seconds() > 1.0 && board.watch.left().as_secs() > 8
            {
                session.optimise(&|| board.stopped().is_none() && !over.load(Relaxed))?;
            }
        }
        Ok(Ending::Partial)
    };
    let endings: Result<Vec<Ending>, Error> = std::thread::scope(|scope| {
        let last = |number| (member(number), over.store(true, Relaxed)).0;
        let members: Vec<_> = (0..threads).map(|number| scope.spawn(move || last(number))).collect();
        members.into_iter().map(|member| member.join().expect("a swarm member does not panic")).collect()
    });
    Ok(session.outcome(endings?.into_iter().find(|&ending| ending != Ending::Partial).unwrap_or(Ending::Partial)))
}
