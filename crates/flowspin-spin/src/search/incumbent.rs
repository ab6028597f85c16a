//! The best trail so far, and its way to the board, to the `--keep` folder and to the running verifiers.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flowspin_model::{Board, Key};

use crate::error::Error;
use crate::folder;
use crate::trail::Trail;

/// A trail file that has been replayed.
pub struct Solution {
    pub trail: Trail,
    /// The run's folder, and the file's name there.
    pub folder: PathBuf,
    pub file: String,
}

pub struct Incumbent<'a> {
    board: &'a Board<'a>,
    keep: Option<&'a Path>,
    /// Running verifiers read the cost to beat from here.
    pub limit_file: PathBuf,
    published: Mutex<Option<Key>>,
    trail: Mutex<Trail>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Incumbent<'a> {
    pub fn new(board: &'a Board<'a>, scratch: &Path, keep: Option<&'a Path>) -> Incumbent<'a> {
        let limit_file = scratch.join("limit");
        Incumbent { board, keep, limit_file, published: Mutex::default(), trail: Mutex::default() }
    }

    /// The best that Spin has found, or an empty trail. A schedule from elsewhere may be better, but has no trail.
    pub fn trail(&self) -> MutexGuard<'_, Trail> {
        lock(&self.trail)
    }

    /// Posts a solution on the board. If it is the best so far, keeps it and says so.
    pub fn offer(&self, solution: &Solution) -> Result<bool, Error> {
        let mut best = self.trail();
        let is_best = self.board.offer(&solution.trail.plan, Some(solution.file.clone()));
        if is_best {
            self.keep(solution)?;
            self.publish_limit()?;
        }
        // An equal trail is a new place to look from.
        let key = |trail: &Trail| trail.plan.cost(self.board.plant).key(self.board.objective);
        if best.plan.turns.is_empty() || key(&solution.trail) <= key(&best) {
            *best = solution.trail.clone();
        }
        Ok(is_best)
    }

    /// Tells the running verifiers the cost to beat, if it has changed. Another task of a cluster may have changed it.
    pub fn publish_limit(&self) -> Result<(), Error> {
        let mut published = lock(&self.published);
        let limit = self.board.limit();
        if published.replace(limit) == Some(limit) {
            return Ok(());
        }
        let draft = self.limit_file.with_extension("new");
        fs::write(&draft, format!("{} {}\n", limit.0, limit.1)).map_err(Error::io(&draft))?;
        fs::rename(&draft, &self.limit_file).map_err(Error::io(&draft))
    }

    /// Copies a trail file to the `--keep` folder, if there is one.
    pub fn keep(&self, solution: &Solution) -> Result<(), Error> {
        let Some(keep) = self.keep else { return Ok(()) };
        folder::copy(&solution.folder.join(&solution.file), &keep.join(&solution.file))
    }
}
