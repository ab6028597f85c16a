//! Improves on the best trail by many short runs of the same verifier; see `templates/spin/fs_neighbourhood.h`.
//!
//! A run repeats the best trail up to some time, or starts afresh. From there pan keeps to the states with the best
//! scores. Each run gets its own weights for that score, varied from those that have done best.
//! These runs take turns with a [`Walk`].

use std::path::PathBuf;
use std::time::Instant;

use fastrand::Rng;
use flowspin_model::board::just_above;
use flowspin_model::{Cost, Key, Objective, Tick};

use super::session::{Session, lock};
use super::walk::Walk;
use crate::error::Error;
use crate::pan::Run;

/// How many of the best sets of weights are varied further.
const ELITE: usize = 4;
/// The walk gets this many times as long as the runs by score.
const WALK_SHARE: f64 = 2.5;
/// An environment variable holds only so much.
const LONGEST_PREFIX: usize = 100_000;

#[derive(Clone, Copy)]
struct Weights {
    carriers: f64,
    softness: f64,
    progress: f64,
    backlog: f64,
    impatience: f64,
}

/// One thread's series of runs.
pub struct Improver<'a> {
    session: &'a Session<'a>,
    folder: PathBuf,
    memory_mb: u64,
    random: Rng,
    elite: Vec<((Key, Tick), Weights)>,
    walk: Walk,
    /// Seconds spent on the walk.
    walked: f64,
    /// Seconds spent, and seconds for each unit of width in a run from the start.
    spent: f64,
    cost_of_width: f64,
}

impl<'a> Improver<'a> {
    pub fn new(session: &'a Session<'a>, thread: usize, memory_mb: u64) -> Result<Improver<'a>, Error> {
        let random = Rng::with_seed(session.settings.seed.wrapping_mul(1021).wrapping_add(thread as u64));
        let folder = session.workspace.new_run_folder()?;
        Ok(Improver {
            session,
            folder,
            memory_mb,
            random,
            elite: Vec::new(),
            walk: Walk::default(),
            walked: 0.0,
            spent: 0.0,
            cost_of_width: 1.0,
        })
    }

    fn next_weights(&mut self) -> Weights {
        let plant = self.session.board.plant;
        let room = plant
            .tracks
            .iter()
            .filter(|track| track.used)
            .map(|track| track.capacity)
            .sum::<usize>()
            .min(plant.carriers) as f64;
        let carriers = lock(&self.session.best_trail).carriers.max(1) as f64;
        let usual = Weights { carriers, softness: 0.04, progress: 0.7, backlog: 0.6, impatience: 0.15 };
        let parent = self.random.choice(&self.elite).filter(|_| self.random.u8(..6) > 0).map(|elite| elite.1);
        let (base, spread) = parent.map_or((usual, 3f64), |parent| (parent, 1.7));
        let mut factor = |spread: f64| spread.powf(2.0 * self.random.f64() - 1.0);
        Weights {
            carriers: (base.carriers * 1.05 * factor(spread.powf(0.4))).clamp(1.0, room),
            softness: (base.softness * factor(spread)).clamp(0.005, 0.4),
            progress: (base.progress * factor(spread)).clamp(0.02, 20.0),
            backlog: (base.backlog + 0.3 * factor(spread).ln()).clamp(0.0, 1.0),
            impatience: (base.impatience * factor(spread)).clamp(0.003, 1.0),
        }
    }

    fn with_weights(&self, run: Run, weights: Weights) -> Run {
        let (board, thousandths) = (self.session.board, |value: f64| (1000.0 * value).round() as i64);
        let count = board.plant.items.len() as f64;
        let span = board.bound().0 as f64 * if board.objective == Objective::Total { 2.0 / count } else { 1.0 };
        run.set("FS_SOFTNESS", thousandths(weights.softness))
            .set("FS_PROGRESS", thousandths(weights.progress))
            .set("FS_BACKLOG", thousandths(weights.backlog))
            .set("FS_IMPATIENCE", thousandths(weights.impatience))
            .set("FS_PACE", thousandths((board.plant.mean_alone() * count / span.max(1.0)).max(1.0)))
    }

    /// Makes one run, while `wanted` holds.
    pub fn run(&mut self, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        let (session, started) = (self.session, Instant::now());
        if self.walked > WALK_SHARE * self.spent || lock(&session.best_trail).answers.is_empty() {
            return self.run_by_score(wanted);
        }
        let run = || Run { hash_bits: 14, ..session.bare_run(self.memory_mb) };
        self.walk.step(session, &self.folder, &run, &mut self.random, wanted)?;
        self.walked += started.elapsed().as_secs_f64();
        Ok(())
    }

    fn run_by_score(&mut self, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        let (session, board, weights) = (self.session, self.session.board, self.next_weights());
        let (limit, best) = (board.limit(), lock(&session.best_trail).clone());
        let afresh = best.answers.is_empty() || self.random.f64() < 0.4;
        let share = if afresh { 1.0 } else { 0.1 + 0.9 * self.random.f64() };
        let repeated = ((best.answers.len() as f64 * (1.0 - share)) as usize).min(LONGEST_PREFIX);
        let prefix: String = best.answers[..repeated].iter().map(|&moves| if moves { '1' } else { '0' }).collect();
        // The same answers lead the same way only with the same carriers.
        let carriers = if afresh { weights.carriers.round() as usize } else { best.carriers };
        // Results a little above the best still tell weights apart.
        let cut = if afresh { (limit.0 + limit.0 / 12 + 1, 0) } else { just_above(limit, board.objective) };
        let seconds = (self.spent / 10.0).min(board.watch.left().as_secs_f64() / 3.0).max(0.05);
        let width = ((seconds * (0.5 + self.random.f64()) / (self.cost_of_width * share)) as u64).clamp(4, 20_000);

        let run = || {
            let run = self.with_weights(Run { hash_bits: 16, ..session.bare_run(self.memory_mb) }, weights);
            run.below(cut).set("FS_CARRIERS", carriers).set("FS_PREFIX", &prefix).set("FS_WIDTH", width)
        };
        let started = Instant::now();
        let in_time =
            || wanted() && started.elapsed().as_secs_f64() < 4.0 * seconds + self.cost_of_width.min(1.0) * 10.0;
        let reached: Option<Cost> = session.improve_and_tell(&self.folder, &run, &in_time)?.1;
        let took = started.elapsed().as_secs_f64();
        self.spent += took;
        if let Some(cost) = reached.filter(|_| afresh) {
            self.cost_of_width = took / width as f64;
            self.elite.push(((cost.key(board.objective), cost.total), weights));
            self.elite.sort_by_key(|elite| elite.0);
            self.elite.truncate(ELITE);
        }
        Ok(())
    }
}
