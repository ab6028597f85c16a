//! Improves on the incumbent by many short runs of the same verifier, each kept to a neighbourhood.
//! A [`BeamSearch`] and a [`LocalSearch`] take turns.

use std::path::PathBuf;

use fastrand::Rng;

use super::beam::BeamSearch;
use super::local_search::LocalSearch;
use super::session::Session;
use crate::error::Error;

/// The local search gets this many times as long as the beam search.
const LOCAL_SEARCH_SHARE: f64 = 2.5;

/// One thread's series of runs.
pub struct Improver<'a> {
    session: &'a Session<'a>,
    folder: PathBuf,
    random: Rng,
    beam: BeamSearch<'a>,
    local: LocalSearch<'a>,
}

impl<'a> Improver<'a> {
    pub fn new(session: &'a Session<'a>, thread: usize, memory_mb: u64) -> Result<Improver<'a>, Error> {
        Ok(Improver {
            session,
            folder: session.workspace.new_run_folder()?,
            random: session.random(thread),
            beam: BeamSearch::new(session, memory_mb),
            local: LocalSearch::new(session, memory_mb),
        })
    }

    /// Makes one run, while `wanted` holds.
    pub fn run(&mut self, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        let has_choices_to_vary = !self.session.incumbent.trail().answers.is_empty();
        if has_choices_to_vary && self.local.seconds_spent <= LOCAL_SEARCH_SHARE * self.beam.seconds_spent {
            self.local.step(&self.folder, &mut self.random, wanted)
        } else {
            self.beam.run(&self.folder, &mut self.random, wanted)
        }
    }
}
