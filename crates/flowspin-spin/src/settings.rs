//! What a caller may choose about a search.

use std::path::PathBuf;

use flowspin_model::Objective;

use crate::error::Error;
use crate::render::{Model, Variant};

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
        Settings {
            model: Model::default(),
            search: Search::default(),
            plain: false,
            max_depth: None,
            keep: None,
            memory_mb: 1024,
            threads: 1,
            seed: 0,
        }
    }
}

impl Settings {
    /// The memory for all verifiers together.
    pub(crate) fn verifier_memory_mb(&self) -> u64 {
        /// What flowspin itself needs beside them.
        const OWN_MEMORY_MB: u64 = 20;
        self.memory_mb.saturating_sub(OWN_MEMORY_MB).max(self.memory_mb / 2)
    }

    pub(crate) fn variant(&self, objective: Objective) -> Result<Variant, Error> {
        if self.plain && self.search != Search::Dfs {
            let message = format!("--plain is the paper's depth-first set-up, not --search {}", self.search);
            return Err(Error::Input { message, help: "leave out one of the two" });
        }
        Ok(Variant { objective, model: self.model, plain: self.plain })
    }
}
