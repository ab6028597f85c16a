//! The verifier that a search uses at present. An optimised one, or one with a larger vector, may replace it.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};

use crate::error::Error;
use crate::settings::Search;
use crate::verifier::Build;
use crate::workspace::Workspace;

/// The flags of a search's main verifier.
pub fn flags_for(search: Search) -> &'static [&'static str] {
    match search {
        // Breadth-first search has a second verifier. This one replays its trails and reports the first bound.
        Search::Dfs | Search::Bfs => Build::DEPTH_FIRST,
        Search::Bitstate | Search::Swarm => Build::BITSTATE,
    }
}

/// A program that is ready to run.
#[derive(Clone)]
pub struct Compiled {
    pub build: Build,
    pub path: PathBuf,
}

pub struct Verifiers<'a> {
    workspace: &'a Workspace<'a>,
    current: RwLock<Compiled>,
}

impl<'a> Verifiers<'a> {
    /// Starts with an optimised verifier if the cache has it, or else with one that compiles fast.
    pub fn new(workspace: &'a Workspace<'a>, search: Search) -> Result<Verifiers<'a>, Error> {
        let quick = Build::quick(&workspace.source, flags_for(search));
        let first = match workspace.cached(quick.with_optimisation()) {
            Some(path) => Compiled { build: quick.with_optimisation(), path },
            None => Compiled { build: quick, path: workspace.compile(quick, &|| true)? },
        };
        Ok(Verifiers { workspace, current: RwLock::new(first) })
    }

    pub fn current(&self) -> Compiled {
        self.current.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn is_optimised(&self) -> bool {
        self.current().build.optimised
    }

    /// Compiles the verifier for the runs to come.
    pub fn replace(&self, build: Build, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        let path = self.workspace.compile(build, wanted)?;
        *self.current.write().unwrap_or_else(PoisonError::into_inner) = Compiled { build, path };
        Ok(())
    }

    /// Compiles with -O2. If that is stopped, or `wanted` turns false, the present verifier stays.
    pub fn optimise(&self, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        match self.replace(self.current().build.with_optimisation(), wanted) {
            Err(Error::Stopped(_)) => Ok(()),
            other => other,
        }
    }
}
