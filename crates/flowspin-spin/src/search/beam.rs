//! Beam search in pan; see `templates/spin/fs_neighbourhood.h`.
//!
//! A run repeats the incumbent up to some time, or starts afresh. From there pan keeps to the states with the best
//! scores. Each run gets its own weights for that score, varied from those that have done best.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Instant;

use fastrand::Rng;
use flowspin_model::board::just_above;
use flowspin_model::{Key, Measure, Tick};

use super::session::Session;
use super::weights::Weights;
use crate::error::Error;
use crate::pan::Run;

/// How many of the best sets of weights are varied further.
const ELITE: usize = 4;
/// One run in so many varies the usual weights instead, so that the elite does not settle too soon.
const EXPLORE_ONE_IN: u8 = 6;
/// The share of runs that start afresh. Only those can be compared, to judge their weights.
const FRESH_SHARE: f64 = 0.4;
/// The other runs choose anew at least this share of the incumbent's answers, or they would only find it again.
const LEAST_FREE_SHARE: f64 = 0.1;
/// An environment variable holds only so much.
const LONGEST_PREFIX: usize = 100_000;
/// A fresh run may end one part in so many above the incumbent: such results still tell weights apart.
const MARGIN_DIVISOR: Tick = 12;
/// A run aims to take this share of the time spent so far, so beams widen as the search goes on.
const SHARE_OF_SPENT: f64 = 0.1;
/// It aims at no more than this share of the time left, since a run that is cut short gives nothing.
const SHARE_OF_LEFT: f64 = 1.0 / 3.0;
/// Below this, starting pan would take most of the time.
const LEAST_SECONDS: f64 = 0.05;
/// A run is ended once it has taken this many times its aim, and also the time for [`SPARE_WIDTH`].
const OVERRUN: f64 = 4.0;
const SPARE_WIDTH: f64 = 10.0;
/// Seconds for each unit of width, until a fresh run has measured it. So high, it makes the first beam the narrowest.
const FIRST_SECONDS_PER_WIDTH: f64 = 1.0;
/// A narrower beam seldom gets through, and a wider one outgrows an improver's memory.
const WIDTHS: RangeInclusive<u64> = 4..=20_000;
/// These runs are short, and pan clears its hash table at each start.
const HASH_BITS: u32 = 16;

/// A set of weights, and what a fresh run reached with it.
struct Trial {
    weights: Weights,
    key: Key,
    /// Breaks ties.
    total: Tick,
}

pub struct BeamSearch<'a> {
    session: &'a Session<'a>,
    memory_mb: u64,
    elite: Vec<Trial>,
    pub seconds_spent: f64,
    seconds_per_width: f64,
}

/// Where a run starts, and what it must beat.
struct Start {
    is_fresh: bool,
    /// The incumbent's answers that are repeated, as `FS_PREFIX` takes them.
    prefix: String,
    /// The share of the answers that is chosen anew.
    free_share: f64,
    carriers: usize,
    limit: Key,
}

impl<'a> BeamSearch<'a> {
    pub fn new(session: &'a Session<'a>, memory_mb: u64) -> BeamSearch<'a> {
        let seconds_per_width = FIRST_SECONDS_PER_WIDTH;
        BeamSearch { session, memory_mb, elite: Vec::new(), seconds_spent: 0.0, seconds_per_width }
    }

    /// Makes one run, while `wanted` holds.
    pub fn run(&mut self, folder: &Path, random: &mut Rng, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        let session = self.session;
        let weights = self.next_weights(random);
        let start = self.next_start(weights, random);
        let seconds_left = session.board.watch.left().as_secs_f64();
        let aim = (SHARE_OF_SPENT * self.seconds_spent).min(SHARE_OF_LEFT * seconds_left).max(LEAST_SECONDS);
        let seconds = aim * (0.5 + random.f64());
        let width = (seconds / (self.seconds_per_width * start.free_share)) as u64;
        let width = width.clamp(*WIDTHS.start(), *WIDTHS.end());
        let allowed = OVERRUN * aim + SPARE_WIDTH * self.seconds_per_width.min(FIRST_SECONDS_PER_WIDTH);
        let pace = self.pace();
        let run = || {
            weights
                .apply(Run { hash_bits: HASH_BITS, ..session.bare_run(self.memory_mb) }, pace)
                .below(start.limit)
                .set("FS_CARRIERS", start.carriers)
                .set("FS_PREFIX", &start.prefix)
                .set("FS_WIDTH", width)
        };

        let started = Instant::now();
        let attempt = session.improve(folder, &run, &|| wanted() && started.elapsed().as_secs_f64() < allowed)?;
        let took = started.elapsed().as_secs_f64();
        self.seconds_spent += took;
        if let Some(cost) = attempt.reached.filter(|_| start.is_fresh) {
            self.seconds_per_width = took / width as f64;
            self.elite.push(Trial { weights, key: cost.key(session.board.objective), total: cost.total });
            self.elite.sort_by_key(|trial| (trial.key, trial.total));
            self.elite.truncate(ELITE);
        }
        Ok(())
    }

    fn next_weights(&self, random: &mut Rng) -> Weights {
        let plant = self.session.board.plant;
        let places: usize = plant.tracks.iter().filter(|track| track.used).map(|track| track.capacity).sum();
        let most_carriers = places.min(plant.carriers);
        let carriers = self.session.incumbent.trail().carriers;
        match random.choice(&self.elite).filter(|_| random.u8(..EXPLORE_ONE_IN) > 0) {
            Some(parent) => parent.weights.nearby(most_carriers, random),
            None => Weights::any(carriers, most_carriers, random),
        }
    }

    fn next_start(&self, weights: Weights, random: &mut Rng) -> Start {
        let board = self.session.board;
        let limit = board.limit();
        let incumbent = self.session.incumbent.trail();
        if incumbent.answers.is_empty() || random.f64() < FRESH_SHARE {
            return Start {
                is_fresh: true,
                prefix: String::new(),
                free_share: 1.0,
                carriers: weights.carriers(),
                limit: (limit.0 + limit.0 / MARGIN_DIVISOR + 1, 0),
            };
        }
        let free_share = LEAST_FREE_SHARE + (1.0 - LEAST_FREE_SHARE) * random.f64();
        let repeated = ((incumbent.answers.len() as f64 * (1.0 - free_share)) as usize).min(LONGEST_PREFIX);
        Start {
            is_fresh: false,
            prefix: incumbent.answers[..repeated].iter().map(|&moves| if moves { '1' } else { '0' }).collect(),
            free_share,
            // The same answers lead the same way only with the same carriers.
            carriers: incumbent.carriers,
            limit: just_above(limit, board.objective),
        }
    }

    /// How many items would be under way at once in a schedule that met the lower bound.
    fn pace(&self) -> f64 {
        let board = self.session.board;
        let items = board.plant.items.len() as f64;
        let bound = board.bound().0 as f64;
        let makespan = match board.objective.first() {
            // If items finish at an even rate, the last does so at twice the mean.
            Measure::Total => 2.0 * bound / items,
            // That bound says nothing of the pace, so the incumbent stands in.
            Measure::Tardiness => {
                board.best().map_or(board.plant.one_by_one, |plan| plan.cost(board.plant)).makespan as f64
            }
            _ => bound,
        };
        (board.plant.mean_alone() * items / makespan.max(1.0)).max(1.0)
    }
}
