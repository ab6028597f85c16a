//! The first schedule of a running floor, or the proof that it has none; see `templates/spin/fs_way_out.h`.
//!
//! Times only delay moves and launches only hinder them, so a schedule exists just if the untimed model can empty the
//! floor. That model is finite, and this search of it is lossless whichever search follows.

use flowspin_model::board::Watch;
use flowspin_model::{Board, Plan, Plant, StoppedBy};

use crate::error::Error;
use crate::output::Ending;
use crate::pan::{PAN_HELP, Run, usual_depth};
use crate::render::{MODEL_FILE, Model, Question, render_untimed};
use crate::replay::replay;
use crate::settings::Settings;
use crate::tools::Tools;
use crate::untimed_moves::plan_of;
use crate::verifier::Build;
use crate::workspace::Workspace;

/// A run that was too deep starts over, so the depth grows in large steps.
const DEPTH_GROWTH: u64 = 8;
/// Most of these searches are very short. pan clears its hash table first, and grows it as needed.
const HASH_BITS: u32 = 14;

pub fn workspace<'a>(plant: &Plant, tools: &'a Tools, watch: Watch<'a>) -> Result<Workspace<'a>, Error> {
    Workspace::new(render_untimed(plant, Question::WayOut)?, tools, watch)
}

pub fn first_build(workspace: &Workspace) -> Build {
    Build::quick(&workspace.source, &[])
}

/// Posts a schedule and returns nothing, or else tells why the whole search is over.
pub fn search(board: &Board, tools: &Tools, settings: &Settings) -> Result<Option<StoppedBy>, Error> {
    let plant = board.plant;
    let workspace = workspace(plant, tools, board.watch)?;
    let folder = workspace.new_run_folder()?;
    let memory_mb = settings.verifier_memory_mb();
    let may_go_deeper = settings.max_depth.is_none();
    let mut build = first_build(&workspace);
    let mut depth = settings.max_depth.unwrap_or(usual_depth(plant, Model::Des));
    // Another task of a cluster may post a schedule first.
    let wanted = || board.best().is_none() && board.stopped().is_none();
    while wanted() {
        let verifier = workspace.compile(build, &|| true)?;
        // This model has no dominance table, so pan gets all the memory.
        let run = Run { stop_when_too_deep: may_go_deeper, hash_bits: HASH_BITS, ..Run::new(depth, memory_mb) }
            .set("FS_MEMORY_MB", memory_mb);
        let outcome = run.execute(&verifier, &folder, &board.watch, &wanted, |_| Ok(()))?;
        if let Some(violation) = outcome.transcript.violation.filter(|_| outcome.ending != Ending::Vector) {
            let printout = replay(&verifier, &folder, &format!("{MODEL_FILE}.trail"), &board.watch)?;
            if let Some(plan) = plan_of(plant, &printout.moves).filter(|plan| empties_floor(plant, plan)) {
                board.offer(&plan.then_the_rest(plant).compacted(plant), None);
                return Ok(None);
            }
            // Otherwise pan was stopped while it wrote the trail.
            if outcome.ending == Ending::Violated {
                return Err(failure(&run, violation));
            }
        }
        match outcome.ending {
            Ending::Complete => board.exhausted(),
            Ending::Vector => build = build.with_larger_vector(),
            Ending::Depth if may_go_deeper => depth *= DEPTH_GROWTH,
            Ending::Depth => return Ok(Some(StoppedBy::Depth)),
            Ending::Memory => return Ok(Some(StoppedBy::Memory)),
            Ending::Interrupted => return Ok(Some(StoppedBy::Interrupt)),
            _ => break,
        }
    }
    Ok(board.stopped().or(board.best().is_none().then_some(StoppedBy::Heuristic)))
}

fn empties_floor(plant: &Plant, plan: &Plan) -> bool {
    plan.finishes().count() == plant.on_floor
}

fn failure(run: &Run, violation: String) -> Error {
    Error::Failed {
        what: "the search for a way out",
        command: format!("pan {}", run.arguments().join(" ")),
        status: "its trail does not empty the floor".into(),
        output: violation,
        help: PAN_HELP,
    }
}
