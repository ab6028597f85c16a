//! Lets Spin check the untimed model for a jam.

use std::path::PathBuf;
use std::time::Duration;

use flowspin_model::board::Watch;
use flowspin_model::jam::{Standing, fewest_to_jam};
use flowspin_model::{Plan, Plant, StoppedBy, Turn};

use crate::error::Error;
use crate::output::Ending;
use crate::pan::{PAN_HELP, Run};
use crate::render::{MODEL_FILE, render_untimed};
use crate::tools::Tools;
use crate::verifier::Build;
use crate::workspace::Workspace;

/// What is known about jams in a plant.
#[derive(Debug)]
pub struct Finding {
    /// Moves that lead to a jam within the plant's carrier limit.
    pub jam: Option<Plan>,
    /// Whether no jam takes fewer moves.
    pub shortest: bool,
    /// Whether Spin searched the whole model, within the plant's carrier limit or a larger one, and found no jam.
    pub safe: bool,
    /// The largest carrier limit that was proved free of jams, by search or by counting places.
    pub safe_carriers: usize,
    /// What cut a search short, if anything did.
    pub stopped_by: Option<StoppedBy>,
}

enum Answer {
    Safe,
    /// `complete`: the search went on to its end.
    Jam {
        plan: Plan,
        complete: bool,
    },
    Unknown(StoppedBy),
}

struct Inspector<'a> {
    /// The plant with no carrier limit. Each run is given one.
    plant: &'a Plant,
    workspace: Workspace<'a>,
    memory_mb: u64,
    max_depth: Option<u64>,
}

/// `max_depth` is pan's `-m`; without it, the depth is raised as needed.
pub fn find_jam(
    plant: &Plant,
    tools: &Tools,
    watch: Watch,
    memory_mb: u64,
    max_depth: Option<u64>,
) -> Result<Finding, Error> {
    let mut unlimited = plant.clone();
    unlimited.carriers = plant.items.len();
    let workspace = Workspace::new(render_untimed(&unlimited)?, tools, watch)?;
    let inspector = Inspector { plant: &unlimited, workspace, memory_mb: memory_mb - memory_mb / 8, max_depth };
    let safe_carriers = (fewest_to_jam(plant) - 1).min(plant.items.len() as u64) as usize;
    let mut finding = Finding { jam: None, shortest: false, safe: false, safe_carriers, stopped_by: None };
    match inspector.inspect(plant.carriers, &mut finding) {
        Err(Error::Stopped(stopped_by)) => finding.stopped_by = Some(stopped_by),
        other => other?,
    }
    Ok(finding)
}

impl Inspector<'_> {
    fn inspect(&self, carriers: usize, finding: &mut Finding) -> Result<(), Error> {
        let watch = &self.workspace.watch;
        let mut build = Build::quick(&self.workspace.source, &[]);
        let mut unsafe_from = self.plant.items.len() + 1;
        // The plant's own limit comes first. If that is too large to settle quickly, smaller limits may still be.
        let mut first = self.search(build, carriers, (watch.left() / 8).min(Duration::from_secs(2)))?;
        if let Answer::Unknown(StoppedBy::Time) = first {
            build.optimised = watch.left() > Duration::from_secs(15);
            let share = if finding.safe_carriers + 1 < carriers { 2 } else { 1 };
            first = self.search(build, carriers, watch.left() / share)?;
        }
        match first {
            Answer::Safe => (finding.safe, finding.safe_carriers) = (true, carriers.max(finding.safe_carriers)),
            Answer::Jam { plan, .. } => unsafe_from = self.shorten(plan, carriers, finding)?,
            Answer::Unknown(stopped_by) => finding.stopped_by = Some(stopped_by),
        }
        while finding.safe_carriers + 1 < unsafe_from {
            let limit = finding.safe_carriers + 1;
            match self.search(build, limit, watch.left())? {
                Answer::Safe => (finding.safe, finding.safe_carriers) = (finding.safe || limit >= carriers, limit),
                Answer::Jam { plan, .. } if limit <= carriers && finding.jam.is_none() => {
                    return self.shorten(plan, carriers, finding).map(drop);
                }
                Answer::Jam { .. } => break,
                Answer::Unknown(stopped_by) => return Err(Error::Stopped(stopped_by)),
            }
        }
        Ok(())
    }

    /// Records a jam and then the shortest one. Returns the fewest carriers known to jam.
    fn shorten(&self, plan: Plan, carriers: usize, finding: &mut Finding) -> Result<usize, Error> {
        let (watch, length) = (&self.workspace.watch, plan.turns.len() as u64);
        let needed = Standing::after(self.plant, &plan).most_afloat;
        finding.jam = Some(plan);
        // -DREACH visits a state again whenever it is reached by a shorter way, so a low depth limit is tried first.
        let build = Build::quick(&self.workspace.source, Build::DEPTH_FIRST);
        let (mut depth, until) = (8, watch.left() / 2);
        loop {
            let run = Run::new(depth.min(length + 2), self.memory_mb).flag("-i");
            match self.run(build, run, carriers, watch.left().saturating_sub(until))? {
                (Answer::Jam { plan, complete }, _) => {
                    finding.shortest = complete;
                    finding.jam =
                        finding.jam.take().filter(|known| known.turns.len() < plan.turns.len()).or(Some(plan));
                }
                (Answer::Safe | Answer::Unknown(StoppedBy::Depth), _) if depth < length + 2 => {
                    depth += depth / 2;
                    continue;
                }
                _ => {}
            }
            return Ok(needed);
        }
    }

    /// Searches for any jam, with more room for as long as a size that we chose cuts the search short.
    fn search(&self, mut build: Build, carriers: usize, allowed: Duration) -> Result<Answer, Error> {
        self.workspace.compile(build, &|| true)?;
        let watch = &self.workspace.watch;
        let (mut depth, until) = (self.max_depth.unwrap_or(20_000), watch.left().saturating_sub(allowed));
        loop {
            let run = Run { stop_when_too_deep: self.max_depth.is_none(), ..Run::new(depth, self.memory_mb) };
            match self.run(build, run, carriers, watch.left().saturating_sub(until))? {
                (_, Ending::Vector) => build.vector_size *= 2,
                (_, Ending::Depth) if self.max_depth.is_none() => depth *= 8,
                (answer, _) => return Ok(answer),
            }
        }
    }

    fn run(&self, build: Build, run: Run, carriers: usize, allowed: Duration) -> Result<(Answer, Ending), Error> {
        let (verifier, folder) = (self.workspace.compile(build, &|| true)?, self.workspace.new_run_folder()?);
        let watch = &self.workspace.watch;
        let until = watch.left().saturating_sub(allowed);
        let run = run.set("FS_CARRIERS", carriers).set("FS_MEMORY_MB", self.memory_mb.max(1));
        let crate::pan::Outcome { ending, transcript } =
            run.execute(&verifier, &folder, watch, &|| watch.left() > until, |_| Ok(()))?;
        let failed = |status: String| Error::Failed {
            what: "the check for jams",
            command: format!("pan {}", run.arguments().join(" ")),
            status,
            output: String::new(),
            help: PAN_HELP,
        };
        let answer = match (&transcript.violation, ending) {
            (Some(violation), _) if !violation.contains("jam") => return Err(failed(violation.clone())),
            (Some(_), _) => match self.replay(&verifier, folder)? {
                Some(plan) => Answer::Jam { plan, complete: ending == Ending::Violated && transcript.ran_to_end() },
                // pan was stopped while it wrote the trail.
                None if ending == Ending::Partial => Answer::Unknown(StoppedBy::Time),
                None => return Err(failed("its trail does not end in a jam".into())),
            },
            (None, Ending::Complete) => Answer::Safe,
            (None, Ending::Memory) => Answer::Unknown(StoppedBy::Memory),
            (None, Ending::Depth) => Answer::Unknown(StoppedBy::Depth),
            (None, _) => Answer::Unknown(watch.expired().unwrap_or(StoppedBy::Time)),
        };
        Ok((answer, ending))
    }

    /// The moves of the trail, each as early as the one before it allows, if they do end in a jam.
    fn replay(&self, verifier: &std::path::Path, folder: PathBuf) -> Result<Option<Plan>, Error> {
        let plant = self.plant;
        let replay = crate::replay::replay::<[i64; 3]>(
            verifier,
            &folder,
            &format!("{MODEL_FILE}.trail"),
            &self.workspace.watch,
        )?;
        let (mut standing, mut plan, mut clock) = (Standing::new(plant), Plan::default(), 0);
        let mut ready: Vec<_> = plant.items.iter().map(|item| item.release).collect();
        for [from, slot, hop] in replay.moves {
            // The model knows items by place alone, and sorts a track by place where order does not matter.
            let mut candidates = match usize::try_from(from) {
                Ok(from) => Vec::from(standing.queues[from].clone()),
                Err(_) => plant.launch_queues[slot as usize]
                    .iter()
                    .copied()
                    .filter(|&item| standing.is_outside(item))
                    .collect(),
            };
            if from >= 0 && !plant.tracks[from as usize].fifo {
                candidates.sort_by_key(|&item| standing.places[item]);
            }
            let Some(&item) = candidates.get(if from < 0 { 0 } else { slot as usize }) else { return Ok(None) };
            let hop = u32::try_from(hop).ok();
            clock = ready[item].max(clock);
            ready[item] = clock + hop.map_or(0, |hop| plant.routes.hop(hop).time);
            standing.apply(item, hop);
            plan.turns.push(Turn { time: clock, item: item as u32, hop });
        }
        Ok((!standing.jammed().is_empty()).then_some(plan))
    }
}
