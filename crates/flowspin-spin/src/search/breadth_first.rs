//! Spin's breadth-first search. It finds the fewest steps, not the lowest cost, and its workers share no
//! C variable. So each run has a fixed limit and only asks whether some schedule lies below it.

use std::fs;
use std::path::Path;

use flowspin_model::{Board, Key, StoppedBy, Tick};

use super::incumbent::Solution;
use super::session::Session;
use crate::error::Error;
use crate::output::{Ending, Event};
use crate::pan::{MemoryShares, PAN_HELP, Run};
use crate::settings::Settings;
use crate::verifier::Build;

/// pan's own limit on workers.
const MOST_WORKERS: usize = 63;
/// pan asks for shared memory in steps of this size, and gives up if the first is beyond its memory limit.
const LEAST_SEGMENT_MB: u64 = 32;
/// The workers lock with an instruction that Spin 6.5 has working code for on these processors alone.
const PARALLEL_PROCESSORS: [&str; 2] = ["x86", "x86_64"];
/// Each slot of the shared hash table holds a state and a hash value of this many bytes.
const HASH_VALUE_BYTES: u64 = 4;
/// pan probes one row for each hundred slots, so a smaller table would be full at once.
const LEAST_HASH_BITS: u32 = 10;
/// No run within a usual time limit fills a larger one.
const MOST_HASH_BITS: u32 = 26;
/// Breadth-first search has no stack, so its depth limit costs no memory.
const DEPTH: u64 = 1_000_000_000;
/// The first limit lies one part in so many above the lower bound, and each step is [`STRIDE_GROWTH`] times the last.
const FIRST_STEP_DIVISOR: Tick = 20;
const STRIDE_GROWTH: Tick = 4;

/// Why pan's parallel search cannot run, if that is known beforehand.
fn obstacle_to_workers(processor: &str, settings: &Settings) -> Option<String> {
    if !PARALLEL_PROCESSORS.contains(&processor) {
        return Some(format!("Spin's parallel search does not compile for {processor} processors"));
    }
    let shared_mb = MemoryShares::of(settings.verifier_memory_mb()).pan_mb;
    (shared_mb < LEAST_SEGMENT_MB).then(|| {
        format!(
            "Spin's parallel search needs {LEAST_SEGMENT_MB} MB of shared memory, and --memory-limit leaves {shared_mb}"
        )
    })
}

/// The flags of the verifier that a search starts with on this machine.
pub fn flags(settings: &Settings) -> &'static [&'static str] {
    match obstacle_to_workers(std::env::consts::ARCH, settings) {
        Some(_) => Build::BREADTH_FIRST,
        None => Build::PARALLEL_BREADTH_FIRST,
    }
}

fn tell_of_one_core(board: &Board, obstacle: &str) {
    board.notice(format!("{obstacle}; using its breadth-first search on one core"));
}

pub fn search(session: &Session) -> Result<StoppedBy, Error> {
    let board = session.board;
    let workspace = session.workspace;
    if let Some(obstacle) = obstacle_to_workers(std::env::consts::ARCH, session.settings) {
        tell_of_one_core(board, &obstacle);
    }
    // One step of the depth-first verifier reports the lower bound.
    let one_step = || session.improving_run(session.settings.verifier_memory_mb()).set("FS_STATES", 0);
    session.improve(&workspace.new_run_folder()?, &one_step, &|| true)?;

    let mut build = Build::quick(&workspace.source, flags(session.settings));
    let mut verifier = workspace.compile(build, &|| true)?;
    let mut stride = 1;
    while session.is_open() {
        let folder = workspace.new_run_folder()?;
        let limit = next_limit(board.bound(), board.limit(), stride);
        let run = sized_run(session.settings, build).below(limit).set("FS_FIXED_LIMIT", 1);
        let outcome = run.execute(&verifier, &folder, &board.watch, &|| session.is_open(), |event| {
            if let Event::States(states) = event {
                board.count_states(states);
            }
            Ok(())
        })?;
        match outcome.ending {
            Ending::Complete => board.raise(limit),
            Ending::Violated => post_found(session, &folder, limit)?,
            Ending::Vector => {
                build = build.with_larger_vector();
                verifier = workspace.compile(build, &|| true)?;
                continue;
            }
            Ending::NoSharedMemory if is_parallel(build) => {
                tell_of_one_core(board, "this system refuses Spin's parallel search its shared memory");
                build.flags = Build::BREADTH_FIRST;
                verifier = workspace.compile(build, &|| true)?;
                continue;
            }
            ending => {
                // A run that was cut short may have found a schedule first. It is no fault if its trail is torn.
                if outcome.transcript.violation.is_some()
                    && let Ok(solution) = whole_trail(session, &folder, limit)
                {
                    post(session, solution)?;
                }
                return Ok(session.outcome(ending));
            }
        }
        stride = stride.saturating_mul(STRIDE_GROWTH);
    }
    Ok(session.outcome(Ending::Partial))
}

/// A loose limit lets the search explode. So limits start near the bound, and never pass halfway to the incumbent.
fn next_limit(bound: Key, incumbent: Key, stride: Tick) -> Key {
    let between = |low: Tick, high: Tick| {
        let step = stride.saturating_mul(1 + low / FIRST_STEP_DIVISOR);
        low + step.min((high - low + 1) / 2)
    };
    if bound.0 < incumbent.0 {
        (between(bound.0, incumbent.0), 0)
    } else {
        (incumbent.0, between(bound.1, incumbent.1))
    }
}

fn is_parallel(build: Build) -> bool {
    build.flags == Build::PARALLEL_BREADTH_FIRST
}

/// A run whose tables fit the memory limit.
fn sized_run(settings: &Settings, build: Build) -> Run {
    let run = Run::new(settings.max_depth.unwrap_or(DEPTH), settings.verifier_memory_mb());
    if !is_parallel(build) {
        return run;
    }
    let shares = MemoryShares::of(settings.verifier_memory_mb());
    let workers = settings.threads.min(MOST_WORKERS) as u64;
    // The shared hash table cannot grow. It takes up to two thirds of the segment, and the queues take the rest.
    let table_bytes = shares.pan_mb.saturating_mul(1 << 20) / 3 * 2;
    let slots = table_bytes / (build.vector_size as u64 + HASH_VALUE_BYTES);
    let hash_bits = slots.max(1).ilog2().clamp(LEAST_HASH_BITS, MOST_HASH_BITS);
    Run { hash_bits, ..run }.set("FS_TABLE_MB", (shares.dominance_mb / workers).max(1)).flag(format!("-u{workers}"))
}

fn post_found(session: &Session, folder: &Path, limit: Key) -> Result<(), Error> {
    post(session, whole_trail(session, folder, limit)?)
}

/// Several workers may write a trail, and one may be ended while it does. Any whole one serves.
fn whole_trail(session: &Session, folder: &Path, limit: Key) -> Result<Solution, Error> {
    let mut fault = String::from("pan's breadth-first search left no trail");
    for entry in fs::read_dir(folder).map_err(Error::io(folder))?.flatten() {
        match session.replay(folder, &entry.file_name().to_string_lossy()) {
            Ok(solution) if solution.trail.plan.cost(session.board.plant).key(session.board.objective) < limit => {
                return Ok(solution);
            }
            Ok(_) => {}
            Err(Error::Input { message, .. }) => fault = message,
            Err(other) => return Err(other),
        }
    }
    Err(Error::Failed {
        what: "replaying a trail",
        command: "pan -S".into(),
        status: fault,
        output: String::new(),
        help: PAN_HELP,
    })
}

/// Names a trail after its cost, as the model does in the other searches, and posts it.
fn post(session: &Session, solution: Solution) -> Result<(), Error> {
    let board = session.board;
    let (first, second) = solution.trail.plan.cost(board.plant).key(board.objective);
    let file = match board.objective.second() {
        Some(_) => format!("cost_{}_{}.trail", board.plant.time(first), board.plant.time(second)),
        None => format!("cost_{}.trail", board.plant.time(first)),
    };
    let folder = &solution.folder;
    fs::rename(folder.join(&solution.file), folder.join(&file)).map_err(Error::io(folder))?;
    session.incumbent.offer(&Solution { file, ..solution }).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_memory(memory_mb: u64) -> Settings {
        Settings { memory_mb, ..Settings::default() }
    }

    #[test]
    fn workers_need_an_x86_processor_and_a_whole_segment() {
        assert_eq!(obstacle_to_workers("x86_64", &with_memory(60)), None);
        assert!(obstacle_to_workers("x86_64", &with_memory(59)).unwrap().contains("32 MB"));
        assert!(obstacle_to_workers("aarch64", &with_memory(1024)).unwrap().contains("aarch64"));
    }

    #[test]
    fn the_shared_table_holds_whole_states_and_leaves_room_for_the_queues() {
        for memory_mb in [60, 100, 333, 4096] {
            for vector_size in [256, 1024, 5120] {
                let settings = with_memory(memory_mb);
                let build = Build { optimised: false, vector_size, flags: Build::PARALLEL_BREADTH_FIRST };
                assert!(build.arguments().contains(&"-DT_VSZ=VECTORSZ".into()));
                let table = (vector_size as u64) << sized_run(&settings, build).hash_bits;
                let segment = MemoryShares::of(settings.verifier_memory_mb()).pan_mb << 20;
                assert!((segment / 4..segment * 3 / 4).contains(&table), "{memory_mb} {vector_size}");
            }
        }
    }

    #[test]
    fn each_limit_lies_above_the_bound_and_not_above_the_incumbent() {
        assert_eq!(next_limit((100, 0), (400, 0), 1), (106, 0));
        assert_eq!(next_limit((100, 0), (400, 0), Tick::MAX), (250, 0));
        assert_eq!(next_limit((100, 0), (101, 0), 1), (101, 0));
        assert_eq!(next_limit((100, 7), (100, 8), 1), (100, 8));
    }
}
