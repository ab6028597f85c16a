//! One run of a compiled verifier.

use std::path::Path;
use std::process::Command;

use flowspin_model::board::Watch;
use flowspin_model::{Key, Plan, Plant, Progress, StoppedBy};

use crate::error::Error;
use crate::output::{Ending, Event, Transcript};
use crate::process::{self, Role};
use crate::render::Model;

pub const PAN_HELP: &str = "run with --keep DIR --verbose to repeat it by hand; --engine native needs no verifier";
const VERIFIER: Role = Role { what: "the verifier", help: PAN_HELP };

/// pan's hash table starts with 2^12 slots for each megabyte, which take a thirty-second of it.
const HASH_BITS_PER_MB: u32 = 12;
/// pan clears the table at each start, and grows it by itself. So it never starts larger than this.
const MOST_HASH_BITS: u32 = 20;

/// How a run's memory is shared out.
#[derive(Clone, Copy)]
pub struct MemoryShares {
    /// For pan's own states and stack.
    pub pan_mb: u64,
    /// For the model's dominance table, whose entries are much smaller than states.
    pub dominance_mb: u64,
}

impl MemoryShares {
    pub fn of(memory_mb: u64) -> MemoryShares {
        MemoryShares { pan_mb: (memory_mb * 4 / 5).max(1), dominance_mb: (memory_mb / 5).max(1) }
    }
}

/// How a run ended, and the evidence.
pub struct Outcome {
    pub ending: Ending,
    pub transcript: Transcript,
}

/// A depth that most searches stay within.
pub fn usual_depth(plant: &Plant, model: Model) -> u64 {
    /// Room for the start of a run, and for detours in a tiny batch.
    const SPARE_STEPS: u64 = 1_000;
    /// A move takes a few steps of the model, and a route may be a few times as long as the direct one.
    const STEPS_PER_MOVE: u64 = 12;
    /// Under LVT the clock takes a `timeout` and a count-down for each tick.
    const STEPS_PER_TICK: u64 = 2;
    let ticks = if model == Model::Lvt { (plant.one_by_one.makespan - plant.now) as u64 } else { 0 };
    let moves_on_floor = plant.items[..plant.on_floor].iter().map(|item| plant.routes.fastest(item.origin).len() + 1);
    let moves = moves_on_floor.sum::<usize>() + Plan::default().then_the_rest(plant).turns.len();
    SPARE_STEPS + STEPS_PER_TICK * ticks + STEPS_PER_MOVE * moves as u64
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
        let hash_bits = (memory_mb.max(1).ilog2() + HASH_BITS_PER_MB).min(MOST_HASH_BITS);
        let shares = MemoryShares::of(memory_mb);
        let run = Run { max_depth, stop_when_too_deep: false, hash_bits, flags: Vec::new(), settings: Vec::new() };
        run.set("FS_MEMORY_MB", shares.pan_mb).set("FS_TABLE_MB", shares.dominance_mb)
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
    ) -> Result<Outcome, Error> {
        let mut command = bare_command(verifier, folder);
        command.args(self.arguments()).envs(self.settings.clone());
        let mut transcript = Transcript::default();
        let mut handled = Ok(());
        let exit = process::run(command, watch, |line| {
            if let Some(event) = line.and_then(|line| transcript.read(line)).filter(|_| handled.is_ok()) {
                handled = on_event(event);
            }
            let too_deep = self.stop_when_too_deep && transcript.is_too_deep();
            handled.is_ok() && !too_deep && watch.expired().is_none() && wanted()
        })?;
        handled?;
        on_event(Event::States(transcript.uncounted_states()))?;
        let ending = match transcript.ending(self.max_depth) {
            Some(ending @ (Ending::Memory | Ending::Vector | Ending::Depth)) => ending,
            _ if exit.cancelled => Ending::Partial,
            Some(ending @ (Ending::Violated | Ending::Interrupted | Ending::NoSharedMemory)) => ending,
            Some(ending) if exit.status.success() => ending,
            // The kernel ends a process this way when the machine runs out of memory.
            _ if exit.signal() == Some(libc::SIGKILL) => {
                (watch.report)(Progress::Notice("pan was killed, probably for want of memory".into()));
                Ending::Memory
            }
            _ => match exit.failure(VERIFIER, watch) {
                Error::Stopped(StoppedBy::Interrupt) => Ending::Interrupted,
                failure => return Err(failure),
            },
        };
        Ok(Outcome { ending, transcript })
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
