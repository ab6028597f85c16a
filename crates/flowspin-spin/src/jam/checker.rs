//! Runs pan on the untimed model, under one carrier limit at a time.

use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::{Plan, Plant, StoppedBy};

use crate::error::Error;
use crate::output::Ending;
use crate::pan::{Outcome, PAN_HELP, Run};
use crate::render::{MODEL_FILE, Question, render_untimed};
use crate::replay::replay;
use crate::tools::Tools;
use crate::untimed_moves::plan_of;
use crate::verifier::Build;
use crate::workspace::Workspace;

/// One part in so many of the memory is left for flowspin itself.
const OWN_MEMORY_DIVISOR: u64 = 8;
/// Items may circle, so the search goes deep. A run that was too deep starts over, so the depth grows in large steps.
const FIRST_DEPTH: u64 = 20_000;
const DEPTH_GROWTH: u64 = 8;
/// -DREACH visits a state again whenever it is reached by a shorter way, so a low depth limit is tried first.
const FIRST_DEPTH_FOR_SHORTEST: u64 = 8;
/// The depth beyond a jam's moves that pan needs to report it.
const STEPS_TO_REPORT: u64 = 2;

pub enum Answer {
    Safe,
    Jam(Jam),
    Unknown(StoppedBy),
}

pub struct Jam {
    pub plan: Plan,
    /// Whether the search went on to its end, so that under `-i` no jam is shorter.
    pub search_ended: bool,
}

pub struct Checker<'a> {
    /// The plant with no carrier limit. Each run is given one.
    pub plant: Plant,
    pub watch: Watch<'a>,
    /// Whether [`Self::any_jam`] compiles with -O2.
    pub optimised: bool,
    workspace: Workspace<'a>,
    memory_mb: u64,
    max_depth: Option<u64>,
}

/// Holds until `allowed` has passed.
fn for_at_most(allowed: Duration) -> impl Fn() -> bool {
    let started = Instant::now();
    move || started.elapsed() < allowed
}

impl<'a> Checker<'a> {
    pub fn new(
        plant: &Plant,
        tools: &'a Tools,
        watch: Watch<'a>,
        memory_mb: u64,
        max_depth: Option<u64>,
    ) -> Result<Checker<'a>, Error> {
        let mut plant = plant.clone();
        plant.carriers = plant.items.len();
        let workspace = Workspace::new(render_untimed(&plant, Question::Jam)?, tools, watch)?;
        let memory_mb = (memory_mb - memory_mb / OWN_MEMORY_DIVISOR).max(1);
        Ok(Checker { plant, watch, optimised: false, workspace, memory_mb, max_depth })
    }

    /// Searches for any jam, with more room for as long as a size that we chose cuts the search short.
    /// Compiling does not count towards `allowed`.
    pub fn any_jam(&self, carriers: usize, allowed: Duration) -> Result<Answer, Error> {
        let mut build = Build { optimised: self.optimised, ..Build::quick(&self.workspace.source, &[]) };
        self.workspace.compile(build, &|| true)?;
        let in_time = for_at_most(allowed);
        let may_go_deeper = self.max_depth.is_none();
        let mut depth = self.max_depth.unwrap_or(FIRST_DEPTH);
        loop {
            let run = Run { stop_when_too_deep: may_go_deeper, ..Run::new(depth, self.memory_mb) };
            match self.run(&mut build, run, carriers, &in_time)? {
                Answer::Unknown(StoppedBy::Depth) if may_go_deeper => depth *= DEPTH_GROWTH,
                answer => return Ok(answer),
            }
        }
    }

    /// Searches for the shortest jam of at most `moves` moves.
    pub fn shortest_jam(&self, carriers: usize, moves: usize, allowed: Duration) -> Result<Answer, Error> {
        let mut build = Build::quick(&self.workspace.source, Build::DEPTH_FIRST);
        let in_time = for_at_most(allowed);
        // Filling the channels takes a step for each item, and one to say so.
        let filling = if self.plant.on_floor > 0 { self.plant.on_floor as u64 + 1 } else { 0 };
        let deepest = moves as u64 + STEPS_TO_REPORT;
        let mut depth = FIRST_DEPTH_FOR_SHORTEST;
        loop {
            let run = Run::new(filling + depth.min(deepest), self.memory_mb).flag("-i");
            match self.run(&mut build, run, carriers, &in_time)? {
                Answer::Safe | Answer::Unknown(StoppedBy::Depth) if depth < deepest => depth += depth / 2,
                answer => return Ok(answer),
            }
        }
    }

    /// Runs pan, and again with a larger vector if a state does not fit.
    fn run(&self, build: &mut Build, run: Run, carriers: usize, in_time: &dyn Fn() -> bool) -> Result<Answer, Error> {
        // This model has no dominance table, so pan gets all the memory.
        let run = run.set("FS_CARRIERS", carriers).set("FS_MEMORY_MB", self.memory_mb);
        let failed = |status: &str| Error::Failed {
            what: "the check for jams",
            command: format!("pan {}", run.arguments().join(" ")),
            status: status.into(),
            output: String::new(),
            help: PAN_HELP,
        };
        while self.watch.expired().is_none() {
            let verifier = self.workspace.compile(*build, &|| true)?;
            let folder = self.workspace.new_run_folder()?;
            let Outcome { ending, transcript } = run.execute(&verifier, &folder, &self.watch, in_time, |_| Ok(()))?;
            if ending == Ending::Vector {
                *build = build.with_larger_vector();
                continue;
            }
            let Some(violation) = &transcript.violation else {
                return Ok(if ending == Ending::Complete { Answer::Safe } else { self.unknown(ending) });
            };
            if !violation.contains("jam") {
                return Err(failed(violation));
            }
            let printout = replay(&verifier, &folder, &format!("{MODEL_FILE}.trail"), &self.watch)?;
            let search_ended = ending == Ending::Violated && transcript.ran_to_end();
            let ends_in_jam = |plan: &Plan| !Standing::after(&self.plant, plan).jammed().is_empty();
            return match plan_of(&self.plant, &printout.moves).filter(ends_in_jam) {
                Some(plan) => Ok(Answer::Jam(Jam { plan, search_ended })),
                // pan was stopped while it wrote the trail.
                None if ending != Ending::Violated => Ok(self.unknown(ending)),
                None => Err(failed("its trail does not end in a jam")),
            };
        }
        Ok(self.unknown(Ending::Partial))
    }

    fn unknown(&self, ending: Ending) -> Answer {
        Answer::Unknown(match ending {
            Ending::Interrupted => StoppedBy::Interrupt,
            Ending::Memory => StoppedBy::Memory,
            Ending::Depth => StoppedBy::Depth,
            _ => self.watch.expired().unwrap_or(StoppedBy::Time),
        })
    }
}
