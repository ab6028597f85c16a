//! Runs verifiers until a search is proved, cut short or out of time.

mod beam;
mod breadth_first;
mod depth_first;
mod dive;
mod guide;
mod incumbent;
mod local_search;
mod lossy;
mod neighbourhoods;
mod session;
mod shorten;
mod verifiers;
mod way_out;
mod weights;

use std::path::Path;

use flowspin_model::board::{NO_LIMIT, Watch};
use flowspin_model::{Board, Objective, Plant, StoppedBy};

use crate::error::Error;
use crate::folder;
use crate::render::{render, time_needed};
use crate::settings::{Search, Settings};
use crate::tools::Tools;
use crate::verifier::Build;
use crate::workspace::Workspace;
use session::Session;

/// Compiles the verifiers of a search into `folder`, for [`Tools::prebuilt`].
pub fn prebuild(
    plant: &Plant,
    objective: Objective,
    tools: &Tools,
    settings: &Settings,
    folder: &Path,
    watch: Watch,
) -> Result<(), Error> {
    let workspace = Workspace::new(render(plant, settings.variant(objective)?)?, tools, watch)?;
    let mut builds = vec![Build::quick(&workspace.source, verifiers::flags_for(settings.search)).with_optimisation()];
    if settings.search == Search::Bfs {
        builds.push(Build::quick(&workspace.source, breadth_first::flags(settings)));
    }
    if plant.on_floor > 0 {
        let untimed = way_out::workspace(plant, tools, watch)?;
        store(&untimed, way_out::first_build(&untimed), folder)?;
    }
    builds.into_iter().try_for_each(|build| store(&workspace, build, folder))
}

/// Compiles one verifier into `folder`, unless it is there.
fn store(workspace: &Workspace, build: Build, folder: &Path) -> Result<(), Error> {
    let path = folder.join(workspace.content_key(build));
    if path.exists() {
        return Ok(());
    }
    let verifier = workspace.compile(build, &|| true)?;
    std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
    folder::copy(&verifier, &path)
}

/// Searches with Spin, posts what it finds on the board, and tells why it ended.
pub fn solve(board: &Board, tools: &Tools, settings: &Settings) -> Result<StoppedBy, Error> {
    let variant = settings.variant(board.objective)?;
    let workspace = Workspace::new(render(board.plant, variant)?, tools, board.watch)?;
    let search = || {
        if let Some(keep) = &settings.keep {
            folder::export(&workspace, board.plant, variant, keep)?;
        }
        if board.limit() == NO_LIMIT
            && let Some(ended) = way_out::search(board, tools, settings)?
        {
            return Ok(ended);
        }
        if let Some(known) = board.best().filter(|_| board.plant.on_floor > 0) {
            time_needed(board.plant, board.objective, known.cost(board.plant))?;
        }
        let session = Session::new(board, &workspace, settings)?;
        match settings.search {
            Search::Dfs if settings.plain => lossy::plain(&session),
            Search::Dfs => depth_first::search(&session),
            Search::Bitstate => lossy::bitstate(&session),
            Search::Swarm => lossy::swarm(&session),
            Search::Bfs => breadth_first::search(&session),
        }
    };
    match search() {
        Ok(ended) | Err(Error::Stopped(ended)) => {
            Ok(board.stopped().filter(|&s| s == StoppedBy::Proof).unwrap_or(ended))
        }
        Err(error) => Err(error),
    }
}
