//! Runs verifiers until a search is proved, cut short or out of time.

mod depth_first;
mod session;

use std::path::PathBuf;

use flowspin_model::{Board, Plant, StoppedBy};

use crate::render::render;
use crate::workshop::Workshop;
use crate::{Error, Tools, Variant, folder};
use session::Session;

#[derive(Clone, Debug)]
pub struct Settings {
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
        Settings { max_depth: None, keep: None, memory_mb: 1024, threads: 1, seed: 0 }
    }
}

/// Searches with Spin, posts what it finds on the board, and tells why it ended.
pub fn solve(board: &Board, tools: &Tools, settings: &Settings) -> Result<StoppedBy, Error> {
    let variant = Variant { objective: board.objective };
    let workshop = Workshop::new(render(board.plant, variant)?, tools, board.watch)?;
    let search = || {
        if let Some(keep) = &settings.keep {
            folder::export(&workshop, board.plant, variant, keep)?;
        }
        depth_first::search(&Session::new(board, &workshop, settings))
    };
    match search() {
        Ok(ended) | Err(Error::Stopped(ended)) => {
            Ok(board.stopped().filter(|&s| s == StoppedBy::Proof).unwrap_or(ended))
        }
        Err(error) => Err(error),
    }
}

/// A depth that most searches stay within: a few steps of the model for each move of a direct route.
pub(crate) fn first_depth(plant: &Plant) -> u64 {
    1_000 + 12 * flowspin_model::Plan::serial(plant).turns.len() as u64
}
