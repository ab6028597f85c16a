//! What every command is given, and what it gives back.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use flowspin_model::Progress;
use flowspin_model::board::Watch;
use flowspin_slurm::Program;
use flowspin_solve::Error;

use crate::output::print;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    No = 1,
    BadInput = 2,
    Failed = 3,
    NoVerdict = 4,
}

/// What every command knows.
pub struct Context {
    pub json: bool,
    pub verbose: bool,
    pub started: Instant,
    pub program: Program,
}

/// Set by Ctrl-C and its like. Until its first use, those signals end the program as usual.
static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::default();
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        // If this fails, the signal simply keeps its usual effect.
        let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
    }
    flag
});

impl Context {
    /// A watch whose limit counts from the start of the command.
    pub fn watch<'a>(&self, limit: Duration, report: &'a (dyn Fn(Progress) + Sync)) -> Watch<'a> {
        Watch { started: self.started, limit, interrupt: &INTERRUPT, report }
    }

    /// Prints a command's answer, as JSON or for people.
    pub fn answer(&self, json: &impl serde::Serialize, text: impl FnOnce() -> String) -> Result<(), Error> {
        print(&if self.json { flowspin_model::to_lines(json) } else { text() })
    }
}
