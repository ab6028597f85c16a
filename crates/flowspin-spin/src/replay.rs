//! Replays a trail in pan, and reads the moves and choices that the model prints.

use std::path::Path;
use std::time::{Duration, Instant};

use flowspin_model::StoppedBy;
use flowspin_model::board::Watch;

use crate::error::Error;
use crate::{output, pan, process};

/// A replay takes milliseconds. It runs even past the time limit, or the last schedule would be lost.
const PATIENCE: Duration = Duration::from_secs(20);
/// A replay that a signal ends is begun again. A job manager sends one or two signals, and then kills the whole job.
const ATTEMPTS: usize = 4;
/// A replay stores no states and keeps no stack, so the least sizes serve.
const SMALLEST_TABLES: [&str; 2] = ["-w10", "-m100"];

/// A `MOVE` line of the timed model. The hop is -1 for a finish.
pub struct TimedMove {
    pub time: i64,
    pub item: i64,
    pub hop: i64,
}

impl From<[i64; 3]> for TimedMove {
    fn from([time, item, hop]: [i64; 3]) -> TimedMove {
        TimedMove { time, item, hop }
    }
}

/// A `CHOICE` line: an item was offered a hop.
pub struct Choice {
    /// How many moves were printed before it.
    pub moves_before: usize,
    /// The carrier limit of the run.
    pub carriers: i64,
    pub item: i64,
    pub hop: i64,
    /// False if the item waited.
    pub moves: bool,
}

/// What a replay prints. Each model gives its own meaning to the three numbers of a `MOVE` line.
pub struct Printout<Move> {
    pub moves: Vec<Move>,
    pub choices: Vec<Choice>,
}

impl<Move> Default for Printout<Move> {
    fn default() -> Self {
        Printout { moves: Vec::new(), choices: Vec::new() }
    }
}

impl<Move: From<[i64; 3]>> Printout<Move> {
    pub fn read(&mut self, line: &str) {
        self.moves.extend(numbers(line, "MOVE ").map(Move::from));
        if let Some([carriers, item, hop, answer]) = numbers(line, "CHOICE ") {
            self.choices.push(Choice { moves_before: self.moves.len(), carriers, item, hop, moves: answer == 1 });
        }
    }
}

fn numbers<const N: usize>(line: &str, keyword: &str) -> Option<[i64; N]> {
    let numbers: Option<Vec<i64>> = line.strip_prefix(keyword)?.split(' ').map(|word| word.parse().ok()).collect();
    numbers?.try_into().ok()
}

/// Replays the trail `folder/name`.
pub fn replay<Move: From<[i64; 3]>>(
    verifier: &Path,
    folder: &Path,
    name: &str,
    watch: &Watch,
) -> Result<Printout<Move>, Error> {
    for _ in 0..ATTEMPTS {
        let mut command = pan::bare_command(verifier, folder);
        command.args(SMALLEST_TABLES).args(["-S", name]);
        let mut printout = Printout::default();
        let mut caught_sigint = false;
        let started = Instant::now();
        let exit = process::run(command, watch, |line| {
            if let Some(line) = line {
                printout.read(line);
                caught_sigint |= output::tells_of_interrupt(line);
            }
            started.elapsed() < PATIENCE
        })?;
        let was_cut_off = caught_sigint || exit.was_told_to_stop() || exit.signal() == Some(libc::SIGKILL);
        if exit.cancelled || !was_cut_off {
            return Ok(printout);
        }
    }
    Err(Error::Stopped(StoppedBy::Interrupt))
}
