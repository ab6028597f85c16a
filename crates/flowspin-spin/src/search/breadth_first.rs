//! Spin's parallel breadth-first search. It finds the fewest steps, not the lowest cost, and its workers share no
//! C variable. So each run has a fixed limit and only asks whether some schedule lies below it.

use std::fs;
use std::path::Path;

use flowspin_model::{Key, Objective, StoppedBy};

use super::session::Session;
use crate::error::Error;
use crate::output::{Ending, Event};
use crate::pan::Run;
use crate::trail;
use crate::verifier::Build;

/// pan's own limit on workers.
const MOST_WORKERS: usize = 63;
/// Breadth-first search has no stack, so its depth limit costs no memory.
const DEPTH: u64 = 1_000_000_000;

pub fn search(session: &Session) -> Result<StoppedBy, Error> {
    // Trails replay in the depth-first verifier, which needs no shared memory.
    session.prepare(Build::DEPTH_FIRST)?;
    let (board, workspace) = (session.board, session.workspace);
    let mut build = Build::quick(&workspace.source, Build::BREADTH_FIRST);
    let mut verifier = workspace.compile(build, &|| true)?;
    // One step of the depth-first verifier reports the lower bound.
    session.improve(
        &workspace.new_run_folder()?,
        &|| session.improving_run(session.memory_mb()).set("FS_STATES", 0),
        &|| true,
    )?;
    let mut stride = 1;
    while board.stopped().is_none() {
        let (folder, limit) = (workspace.new_run_folder()?, next_limit(board.bound(), board.limit(), stride));
        let wanted = || board.stopped().is_none();
        let crate::pan::Outcome { ending, .. } =
            run(session, limit).execute(&verifier, &folder, &board.watch, &wanted, |event| {
                if let Event::States(states) = event {
                    board.count_states(states);
                }
                Ok(())
            })?;
        match ending {
            Ending::Complete => board.raise(limit),
            Ending::Violated => post_found(session, &folder, limit)?,
            Ending::Vector => {
                build.vector_size *= 2;
                verifier = workspace.compile(build, &|| true)?;
            }
            _ => return Ok(session.outcome(ending)),
        }
        stride = stride.saturating_mul(4);
    }
    Ok(session.outcome(Ending::Partial))
}

/// A loose limit lets the search explode. So limits start near the bound, and never pass halfway to the best.
fn next_limit(bound: Key, best: Key, stride: i64) -> Key {
    let between = |low: i64, high: i64| low + ((high - low + 1) / 2).min(stride.saturating_mul(1 + low / 20));
    if bound.0 < best.0 { (between(bound.0, best.0), 0) } else { (best.0, between(bound.1, best.1)) }
}

fn run(session: &Session, limit: Key) -> Run {
    let (memory, workers) = (session.memory_mb(), session.settings.threads.min(MOST_WORKERS));
    let mut run = Run::new(session.settings.max_depth.unwrap_or(DEPTH), memory);
    // This hash table cannot grow. It gets a slot for each state that the memory could hold.
    run.hash_bits = ((memory << 20) / session.workspace.source.vector_size as u64).max(1024).ilog2().min(26);
    let run = run.set("FS_TABLE_MB", (memory / 5 / workers as u64).max(1));
    run.below(limit).set("FS_FIXED_LIMIT", 1).flag(format!("-u{workers}"))
}

/// Several workers may write a trail, and one may be ended while it does. Any whole one serves.
fn post_found(session: &Session, folder: &Path, limit: Key) -> Result<(), Error> {
    let board = session.board;
    let mut outcome = Err(trail::unusable("pan's breadth-first search left no trail".into()));
    for entry in fs::read_dir(folder).map_err(Error::io(folder))?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        match trail::replay(board.plant, &session.verifier().1, folder, &name, &board.watch) {
            Ok(trail) if trail.plan.cost().key(board.objective) < limit => {
                let (first, second) = trail.plan.cost().key(board.objective);
                let second =
                    (board.objective == Objective::MakespanThenTotal).then(|| format!("_{}", board.plant.time(second)));
                let renamed = format!("cost_{}{}.trail", board.plant.time(first), second.unwrap_or_default());
                fs::rename(entry.path(), folder.join(&renamed)).map_err(Error::io(folder))?;
                return session.post_trail(&trail, folder, &renamed).map(drop);
            }
            Ok(_) => {}
            Err(error) => outcome = Err(error),
        }
    }
    outcome.map_err(|error: Error| Error::Failed {
        what: "replaying a trail",
        command: "pan -S".into(),
        status: error.to_string(),
        output: String::new(),
        help: crate::pan::PAN_HELP,
    })
}
