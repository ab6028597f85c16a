//! Runs verifiers until a search is proved, cut short or out of time.

mod breadth_first;
mod depth_first;
mod lossy;
mod neighbourhoods;
mod session;
mod walk;

use std::path::{Path, PathBuf};

use flowspin_model::board::Watch;
use flowspin_model::{Board, Objective, Plant, StoppedBy};

use crate::render::render;
use crate::workshop::{Build, Workshop};
use crate::{Error, Model, Tools, Variant, folder};
use session::Session;

flowspin_model::words! {
    /// How pan explores the model.
    #[derive(Default)]
    Search {
        /// Depth-first branch-and-bound, which proves its result if it ends.
        #[default]
        Dfs = "dfs",
        /// Depth-first, keeping a few bits for each state. States may be lost.
        Bitstate = "bitstate",
        /// Many short bitstate searches in different orders, which share the best cost.
        Swarm = "swarm",
        /// Parallel breadth-first search under a fixed bound, which is lowered until no schedule is left.
        Bfs = "bfs",
    }
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub model: Model,
    pub search: Search,
    pub plain: bool,
    /// pan's `-m`. Without it, the depth is chosen and raised as needed.
    pub max_depth: Option<u64>,
    /// A folder for the model and its trails.
    pub keep: Option<PathBuf>,
    pub memory_mb: u64,
    pub threads: usize,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        let (model, search) = Default::default();
        Settings { model, search, plain: false, max_depth: None, keep: None, memory_mb: 1024, threads: 1, seed: 0 }
    }
}

impl Settings {
    fn variant(&self, objective: Objective) -> Result<Variant, Error> {
        if self.plain && self.search != Search::Dfs {
            let message = format!("--plain is the paper's depth-first set-up, not --search {}", self.search);
            return Err(Error::Input { message, help: "leave out one of the two" });
        }
        Ok(Variant { objective, model: self.model, plain: self.plain })
    }
}

/// Compiles the verifiers of a search into `folder`, for [`Tools::prebuilt`].
pub fn prebuild(
    plant: &Plant,
    objective: Objective,
    tools: &Tools,
    settings: &Settings,
    folder: &Path,
    watch: Watch,
) -> Result<(), Error> {
    let workshop = Workshop::new(render(plant, settings.variant(objective)?)?, tools, watch)?;
    let optimised = |flags| Build { optimised: true, ..Build::quick(&workshop.source, flags) };
    let builds = match settings.search {
        Search::Dfs => vec![optimised(Build::DEPTH_FIRST)],
        Search::Bitstate | Search::Swarm => vec![optimised(Build::BITSTATE)],
        Search::Bfs => vec![optimised(Build::DEPTH_FIRST), Build::quick(&workshop.source, Build::BREADTH_FIRST)],
    };
    for build in builds {
        let path = folder.join(workshop.content_key(build));
        if !path.exists() {
            let verifier = workshop.compile(build, &|| true)?;
            std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
            folder::copy(&verifier, &path)?;
        }
    }
    Ok(())
}

/// Searches with Spin, posts what it finds on the board, and tells why it ended.
pub fn solve(board: &Board, tools: &Tools, settings: &Settings) -> Result<StoppedBy, Error> {
    let variant = settings.variant(board.objective)?;
    let workshop = Workshop::new(render(board.plant, variant)?, tools, board.watch)?;
    let search = || {
        if let Some(keep) = &settings.keep {
            folder::export(&workshop, board.plant, variant, keep)?;
        }
        let session = Session::new(board, &workshop, settings);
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

/// A depth that most searches stay within: a few steps of the model for each move of a direct route.
pub(crate) fn first_depth(plant: &Plant, model: Model) -> u64 {
    let ticks = if model == Model::Lvt { 2 * plant.serial.makespan as u64 } else { 0 };
    1_000 + ticks + 12 * flowspin_model::Plan::serial(plant).turns.len() as u64
}
