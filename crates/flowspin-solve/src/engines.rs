//! Which engine runs when.

use std::path::Path;

use flowspin_model::board::Watch;
use flowspin_model::{Board, Plan, Plant, Progress, StoppedBy};
use flowspin_spin::Tools;

use crate::error::Error;
use crate::options::{Engine, Options};

/// Runs the engines that `options` ask for, and tells why the last one ended.
/// `start` is a legal plan to improve on, and `verifiers` a folder that [`build_verifiers`] has filled.
pub(crate) fn search(
    board: &Board,
    options: &Options,
    start: Option<&Plan>,
    verifiers: Option<&Path>,
) -> Result<StoppedBy, Error> {
    let seat = |engine: Engine| board.as_finder(&engine.to_string());
    if options.engine == Some(Engine::Agents) {
        return Ok(flowspin_search::simulate_agents(&seat(Engine::Agents)));
    }
    if options.engine != Some(Engine::Native) {
        let tools = verifiers.map_or_else(Tools::find, |folder| Ok(Tools::prebuilt(folder.into())));
        let outcome = tools.and_then(|tools| flowspin_spin::solve(&seat(Engine::Spin), &tools, &options.for_spin()));
        if let Some(stopped_by) = unless_replaced(outcome, options, board.watch)? {
            return Ok(stopped_by);
        }
    }
    Ok(flowspin_search::solve(&seat(Engine::Native), &options.for_native(), start))
}

/// Compiles into `folder` what a search with Spin needs, so that it can run where there is no Spin or compiler.
/// Leaves no folder if Spin is not to run.
pub fn build_verifiers(plant: &Plant, options: &Options, folder: &Path, watch: Watch) -> Result<(), Error> {
    if options.engine.is_some_and(|engine| engine != Engine::Spin) {
        return Ok(());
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
