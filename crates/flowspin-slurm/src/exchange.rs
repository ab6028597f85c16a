//! A task's dealings with the others while it runs. It uses the board of its search as an engine would.

use std::collections::HashSet;
use std::path::PathBuf;

use flowspin_model::{Plan, StoppedBy};
use flowspin_solve::{Error, Job};

use crate::folder::Folder;

pub struct Exchange<'a> {
    folder: &'a Folder,
    task: usize,
    /// The file of its best schedule so far.
    own: Option<PathBuf>,
    /// How many improvements it has seen.
    improvements: usize,
    /// The files of others that it has read.
    read: HashSet<PathBuf>,
}

impl<'a> Exchange<'a> {
    pub fn new(folder: &'a Folder, task: usize) -> Exchange<'a> {
        Exchange { folder, task, own: None, improvements: 0, read: HashSet::new() }
    }

    /// Shares the task's best schedule if that is news, and takes a better one from the others.
    pub fn trade(&mut self, job: &Job) -> Result<(), Error> {
        let folder = self.folder;
        let board = job.board();
        let posted = board.posted();
        let own_rank = (board.plant.time(posted.limit.0), board.plant.time(posted.limit.1));
        let mut shared = folder.shared();
        shared.retain(|other| folder.row(other.task) == folder.row(self.task));

        let has_improved = posted.improvements.len() > self.improvements;
        if has_improved && shared.first().is_none_or(|best| own_rank < best.rank) {
            // The new file is there before the old one goes, so a kill at any moment leaves one.
            let file = folder.share(self.task, &job.result(StoppedBy::Interrupt)?)?;
            if let Some(old) = self.own.replace(file.clone()).filter(|old| *old != file) {
                let _ = std::fs::remove_file(old);
            }
        }
        self.improvements = posted.improvements.len();
        if folder.options.is_baseline() {
            return Ok(());
        }
        for other in shared.iter().filter(|other| other.rank < own_rank) {
            if self.read.insert(other.path.clone())
                && let Ok(Some(schedule)) = folder.read(&other.path, &board.plant.layout)
                && let Some(plan) = Plan::from_moves(board.plant, &schedule.moves)
            {
                board.as_finder(&schedule.engine).offer(&plan, None);
                break;
            }
        }
        Ok(())
    }
}
