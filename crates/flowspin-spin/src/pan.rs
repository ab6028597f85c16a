//! One run of a compiled verifier.

use std::path::Path;
use std::process::Command;

use flowspin_model::board::Watch;
use flowspin_model::{Key, Plan, Plant, Progress};

use crate::error::Error;
use crate::output::{Ending, Event, Transcript};
use crate::process;
use crate::render::Model;

pub const PAN_HELP: &str = "run with --keep DIR --verbose to repeat it by hand; --engine native needs no verifier";

/// A depth that most searches stay within.
pub fn usual_depth(plant: &Plant, model: Model) -> u64 {
    /// Room for the start of a run, and for detours in a tiny batch.
    const SPARE_STEPS: u64 = 1_000;
    /// A move takes a few steps of the model, and a route may be a few times as long as the direct one.
    const STEPS_PER_MOVE: u64 = 12;
    /// Under LVT the clock takes a `timeout` and a count-down for each tick.
    const STEPS_PER_TICK: u64 = 2;
    let ticks = if model == Model::Lvt { plant.serial.makespan as u64 } else { 0 };
    SPARE_STEPS + STEPS_PER_TICK * ticks + STEPS_PER_MOVE * Plan::serial(plant).turns.len() as u64
}

/// The options and the `FS_` settings of a run. `templates/spin/fs_record.h` reads the latter.
#[derive(Clone, Debug)]
pub struct Run {
    pub max_depth: u64,
    /// Stop at the first sign that `max_depth` is too small, so as to start again with more.
    pub stop_when_too_deep: bool,
    pub hash_bits: u32,
    pub flags: Vec<String>,
    pub settings: Vec<(&'static str, String)>,
}

impl Run {
    /// `memory_mb` covers pan's own tables and the dominance table.
    pub fn new(max_depth: u64, memory_mb: u64) -> Run {
        let hash_bits = (memory_mb.max(1).ilog2() + 12).min(20);
        let run = Run { max_depth, stop_when_too_deep: false, hash_bits, flags: Vec::new(), settings: Vec::new() };
        run.set("FS_MEMORY_MB", (memory_mb * 4 / 5).max(1)).set("FS_TABLE_MB", (memory_mb / 5).max(1))
    }

    pub fn set(mut self, name: &'static str, value: impl ToString) -> Run {
        self.settings.push((name, value.to_string()));
        self
    }

    pub fn flag(mut self, flag: impl Into<String>) -> Run {
        self.flags.push(flag.into());
        self
    }

    /// Only schedules with a key below `limit` count.
    pub fn below(self, limit: Key) -> Run {
        self.set("FS_LIMIT", limit.0).set("FS_LIMIT_TOTAL", limit.1)
    }

    /// -E: a branch that was cut is no error. -n: no list of unreached code.
    pub fn arguments(&self) -> Vec<String> {
        let sizes = [format!("-m{}", self.max_depth), format!("-w{}", self.hash_bits)];
        ["-n", "-E"].map(String::from).into_iter().chain(sizes).chain(self.flags.clone()).collect()
    }

    /// Runs pan in `folder` while `wanted` holds.
    pub fn execute(
        &self,
        verifier: &Path,
        folder: &Path,
        watch: &Watch,
        wanted: &dyn Fn() -> bool,
        mut on_event: impl FnMut(Event) -> Result<(), Error>,
    ) -> Result<(Ending, Transcript), Error> {
        let mut command = bare_command(verifier, folder);
        command.args(self.arguments()).envs(self.settings.clone());
        let (mut transcript, mut outcome) = (Transcript::default(), Ok(()));
        let exit = process::run(command, watch, |line| {
            if let Some(event) = line.and_then(|line| transcript.read(line)).filter(|_| outcome.is_ok()) {
                outcome = on_event(event);
            }
            let too_deep = self.stop_when_too_deep && transcript.is_too_deep();
            outcome.is_ok() && !too_deep && watch.expired().is_none() && wanted()
        })?;
        outcome?;
        on_event(Event::States(transcript.uncounted_states()))?;
        let ending = match transcript.ending(self.max_depth) {
            Some(ending @ (Ending::Memory | Ending::Vector | Ending::Depth)) => ending,
            _ if exit.cancelled => Ending::Partial,
            Some(Ending::Violated) => Ending::Violated,
            Some(ending) if exit.status.success() => ending,
            // The kernel ends a process this way when the machine runs out of memory.
            _ if std::os::unix::process::ExitStatusExt::signal(&exit.status) == Some(libc::SIGKILL) => {
                (watch.report)(Progress::Notice("pan was killed, probably for want of memory".into()));
                Ending::Memory
            }
            _ => return Err(exit.failure("the verifier", PAN_HELP)),
        };
        Ok((ending, transcript))
    }
}

/// A command for pan, which no `FS_` variable of the user's can steer.
pub fn bare_command(verifier: &Path, folder: &Path) -> Command {
    let mut command = Command::new(verifier);
    command.current_dir(folder);
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"FS_")) {
        command.env_remove(name);
    }
    command
}
