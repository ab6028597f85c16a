//! Which engine runs when.

use std::path::Path;
use std::time::Duration;

use flowspin_model::board::Watch;
use flowspin_model::{Board, Plan, Plant, Progress, StoppedBy};
use flowspin_spin::Tools;

use crate::error::Error;
use crate::options::{Engine, Options};

/// Spin proves the sample floors with up to 6 or 7 items in seconds. Far beyond that it only delays a good schedule.
const MOST_ITEMS_FOR_SPIN: usize = 10;
/// The same, for the steps of all items together: Spin proves a job shop of 6 × 6, but gets nowhere on 10 × 10.
const MOST_STEPS_FOR_SPIN: usize = 64;
/// Spin's share of the time limit. A third of 10 s is enough to compile a verifier and prove a small batch.
const SPIN_SHARE: f64 = 1.0 / 3.0;
/// What Spin has not proved by then, the native engine proves sooner.
const LONGEST_SPIN_SHARE: Duration = Duration::from_secs(10);

const TOO_LARGE: &str = "this batch is too large for Spin to prove; using the native engine";

/// Who searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lineup {
    Alone(Engine),
    /// Spin has a share of the time. Unless it has a proof by then, the native engine carries on.
    SpinThenNative,
    /// No engine was named, and the batch is plainly too large for Spin.
    NativeForSize,
}

fn lineup(plant: &Plant, options: &Options) -> Lineup {
    let steps: usize = plant.items.iter().map(|item| plant.layout.products[item.product].steps.len()).sum();
    match options.engine {
        Some(engine) => Lineup::Alone(engine),
        None if options.for_spin_only().is_some() => Lineup::Alone(Engine::Spin),
        None if plant.items.len() > MOST_ITEMS_FOR_SPIN || steps > MOST_STEPS_FOR_SPIN => Lineup::NativeForSize,
        None => Lineup::SpinThenNative,
    }
}

/// Runs the engines that `options` ask for, and tells why the last one ended.
/// `start` is a legal plan to improve on, and `verifiers` a folder that [`build_verifiers`] has filled.
pub(crate) fn search(
    board: &Board,
    options: &Options,
    start: Option<&Plan>,
    verifiers: Option<&Path>,
) -> Result<StoppedBy, Error> {
    let seat = |engine: Engine| board.as_finder(&engine.to_string());
    let spin = |seat: &Board| {
        let tools = verifiers.map_or_else(Tools::find, |folder| Ok(Tools::prebuilt(folder.into())));
        let outcome = tools.and_then(|tools| flowspin_spin::solve(seat, &tools, &options.for_spin()));
        unless_replaced(outcome, options, board.watch)
    };
    match lineup(board.plant, options) {
        Lineup::Alone(Engine::Agents) => return Ok(flowspin_search::simulate_agents(&seat(Engine::Agents))),
        Lineup::Alone(Engine::Native) => {}
        Lineup::Alone(Engine::Spin) => {
            if let Some(stopped_by) = spin(&seat(Engine::Spin))? {
                return Ok(stopped_by);
            }
        }
        Lineup::SpinThenNative => {
            let share = board.watch.left().mul_f64(SPIN_SHARE).min(LONGEST_SPIN_SHARE);
            if let Some(ended) = spin(&seat(Engine::Spin).for_at_most(share))? {
                // A signal may reach Spin's programs before it reaches us.
                if let Some(stopped_by) = board.stopped().or(Some(ended).filter(|&why| why == StoppedBy::Interrupt)) {
                    return Ok(stopped_by);
                }
                board.notice("Spin has no proof in its share of the time; the native engine carries on".into());
            }
        }
        Lineup::NativeForSize => board.notice(TOO_LARGE.into()),
    }
    Ok(flowspin_search::solve(&seat(Engine::Native), &options.for_native(), start))
}

/// Compiles into `folder` what a search with Spin needs, so that it can run where there is no Spin or compiler.
/// Leaves no folder if Spin is not to run.
pub fn build_verifiers(plant: &Plant, options: &Options, folder: &Path, watch: Watch) -> Result<(), Error> {
    match lineup(plant, options) {
        Lineup::Alone(Engine::Spin) | Lineup::SpinThenNative => {}
        Lineup::Alone(_) => return Ok(()),
        Lineup::NativeForSize => {
            (watch.report)(Progress::Notice(TOO_LARGE.into()));
            return Ok(());
        }
    }
    let build = |tools| flowspin_spin::prebuild(plant, options.objective, &tools, &options.for_spin(), folder, watch);
    unless_replaced(Tools::find().and_then(build), options, watch).map(drop)
}

/// Spin's outcome, or nothing and a notice if Spin cannot run and was not asked for by name.
fn unless_replaced<T>(
    outcome: Result<T, flowspin_spin::Error>,
    options: &Options,
    watch: Watch,
) -> Result<Option<T>, Error> {
    use flowspin_spin::Error::{BeyondLimits, Missing};
    match outcome {
        Err(error @ (Missing { .. } | BeyondLimits(_))) if options.engine.is_none() => {
            (watch.report)(Progress::Notice(format!("{error}; using the native engine")));
            Ok(None)
        }
        outcome => Ok(Some(outcome?)),
    }
}
