//! Runs beam after beam, ever wider, and learns which parameters suit the floor.
//!
//! Some beams plan everything, which tests their parameters. The others start from a part of the incumbent.

use std::ops::RangeInclusive;

use fastrand::Rng;
use flowspin_model::board::just_above;
use flowspin_model::{Board, Key, Measure, Tick};

use super::beam::{Beam, Evaluator};
use super::method::Method;
use super::score::Parameters;
use crate::events::{State, Tables};

/// The first beam's parameters, with as many carriers as the floor can hold.
const USUAL: Parameters = Parameters {
    carriers: usize::MAX,
    softness: 0.05,
    progress: 0.6,
    backlog: 0.6,
    wait_penalty: 0.12,
    urgency: 5.0,
    foresight: 0.3,
    hindrance: 0.3,
};
/// Beyond these ranges, one term of the score drowns the others or vanishes.
const SOFTNESS: RangeInclusive<f64> = 0.005..=0.4;
const PROGRESS: RangeInclusive<f64> = 0.02..=20.0;
const WAIT_PENALTY: RangeInclusive<f64> = 0.003..=1.0;
const URGENCY: RangeInclusive<f64> = 0.1..=200.0;
const FORESIGHT: RangeInclusive<f64> = 0.02..=4.0;
const HINDRANCE: RangeInclusive<f64> = 0.02..=4.0;
/// The backlog is a blend from 0 to 1, so it moves by steps of this size and not by factors.
const BACKLOG_STEP: f64 = 0.3;

/// The largest factors by which parameters are varied.
struct Spread {
    weights: f64,
    carriers: f64,
}

/// Near a good setting, to refine it.
const NARROW: Spread = Spread { weights: 1.8, carriers: 1.2 };
/// Around the usual setting, to find another good one.
const WIDE: Spread = Spread { weights: 4.0, carriers: 3.0 };
/// One beam in this many varies the usual setting, so that the elite cannot trap the search.
const EXPLORE_ONE_IN: u8 = 8;
/// How many of the best settings are varied further.
const ELITE: usize = 5;
/// While no beam has got through, each lets this share of the last one's items onto the floor.
const EMPTYING: f64 = 0.7;
/// After this many, the floor is all but empty, and the emptying starts over.
const MOST_FAILURES: i32 = 8;

/// A beam gets about this share of the nodes of all beams before it, so that many settings are tried at each width.
const GROWTH: f64 = 1.0 / 14.0;
/// Widths vary by up to this factor, so that equal settings give different beams.
const WIDTH_SPREAD: f64 = 2.0;
/// A beam is planned for at most this share of the time left, since one that does not end gives nothing.
const MOST_TIME_LEFT: f64 = 0.4;
/// A narrower beam would have no room for an alternative to both answers of a choice.
const LEAST_WIDTH: usize = 3;
/// A guess at the nodes for each item and unit of width, until a beam has measured them.
const FIRST_NODES_PER_ITEM: f64 = 40.0;
/// What a state and a decision take in memory, with the slack of their vectors.
const STATE_BYTES: usize = 400;
const STATE_BYTES_PER_ITEM: usize = 28;
const STATE_BYTES_PER_TRACK: usize = 4;
const DECISION_BYTES: usize = 16;

/// Of ten beams, this many restart from the incumbent. The rest keep testing parameters.
const RESTARTS_IN_TEN: u8 = 6;
/// A restart plans at least this share of the makespan anew, since less leaves it little to change.
const LEAST_REPLANNED: f64 = 0.1;
/// Results up to one part in this many above the incumbent still tell settings apart.
const SLACK_DIVISOR: Tick = 12;

struct Trial<'a> {
    beam: Beam<'a>,
    parameters: Parameters,
    from_scratch: bool,
    nodes: u64,
}

/// A setting, and what its beam reached from the start.
struct Tested {
    key: Key,
    /// Breaks ties.
    total: Tick,
    parameters: Parameters,
}

pub struct Beams<'a> {
    tables: &'a Tables<'a>,
    evaluator: Evaluator,
    random: Rng,
    memory_bytes: usize,
    /// Whether widths may depend on the clock, so that the last beam ends in time.
    mind_the_time: bool,
    trial: Option<Trial<'a>>,
    elite: Vec<Tested>,
    /// Counts the beams that died out, round and round.
    failures: i32,
    /// Nodes of a whole beam, for each unit of width.
    nodes_per_width: f64,
    nodes: u64,
}

impl<'a> Beams<'a> {
    pub fn new(tables: &'a Tables<'a>, seed: u64, memory_bytes: usize, mind_the_time: bool) -> Beams<'a> {
        Beams {
            tables,
            evaluator: Evaluator::new(tables),
            random: Rng::with_seed(seed),
            memory_bytes,
            mind_the_time,
            trial: None,
            elite: Vec::new(),
            failures: 0,
            nodes_per_width: FIRST_NODES_PER_ITEM * tables.plant.items.len() as f64,
            nodes: 0,
        }
    }

    /// A factor between 1 / `spread` and `spread`.
    fn factor(&mut self, spread: f64) -> f64 {
        spread.powf(2.0 * self.random.f64() - 1.0)
    }

    fn varied(&mut self, value: f64, spread: f64, range: RangeInclusive<f64>) -> f64 {
        (value * self.factor(spread)).clamp(*range.start(), *range.end())
    }

    fn next_parameters(&mut self) -> Parameters {
        let plant = self.tables.plant;
        let room: usize = plant.tracks.iter().filter(|track| track.used).map(|track| track.capacity).sum();
        let usual = Parameters { carriers: plant.carriers.min(room), ..USUAL };
        if self.nodes == 0 {
            return usual;
        }
        let parent = self.random.choice(&self.elite).filter(|_| self.random.u8(..EXPLORE_ONE_IN) > 0);
        let base = parent.map_or(usual, |parent| parent.parameters);
        let spread = if parent.is_some() { NARROW } else { WIDE };
        let filling = if self.elite.is_empty() { EMPTYING.powi(self.failures) } else { self.factor(spread.carriers) };
        let mut next = Parameters {
            carriers: ((base.carriers as f64 * filling).round() as usize).clamp(1, usual.carriers),
            softness: self.varied(base.softness, spread.weights, SOFTNESS),
            progress: self.varied(base.progress, spread.weights, PROGRESS),
            backlog: (base.backlog + BACKLOG_STEP * self.factor(spread.weights).ln()).clamp(0.0, 1.0),
            wait_penalty: self.varied(base.wait_penalty, spread.weights, WAIT_PENALTY),
            ..base
        };
        if self.tables.objective.counts(Measure::Tardiness) {
            next.urgency = self.varied(base.urgency, spread.weights, URGENCY);
            next.foresight = self.varied(base.foresight, spread.weights, FORESIGHT);
            next.hindrance = self.varied(base.hindrance, spread.weights, HINDRANCE);
        }
        next
    }

    /// `replanned` is the share of a schedule that the beam has to plan.
    fn next_width(&mut self, board: &Board, replanned: f64) -> usize {
        let mut nodes = GROWTH * self.nodes as f64 * self.factor(WIDTH_SPREAD);
        if self.mind_the_time {
            let left_per_used = board.watch.left().div_duration_f64(board.watch.started.elapsed());
            nodes = nodes.min(MOST_TIME_LEFT * self.nodes as f64 * left_per_used);
        }
        let plant = self.tables.plant;
        let state_bytes =
            STATE_BYTES + STATE_BYTES_PER_ITEM * plant.items.len() + STATE_BYTES_PER_TRACK * plant.tracks.len();
        let bytes_per_width = 2 * state_bytes
            + Beam::visited_bytes(1, plant.most_on_floor())
            + DECISION_BYTES * self.nodes_per_width as usize;
        let width = (nodes / (self.nodes_per_width * replanned)) as usize;
        width.min(self.memory_bytes / bytes_per_width).max(LEAST_WIDTH)
    }

    /// How many items a schedule that meets the lower bound keeps moving, on average.
    fn pace(&self, board: &Board) -> f64 {
        let items = self.tables.plant.items.len() as f64;
        let bound = board.bound().0 as f64;
        let now = board.plant.now as f64;
        let makespan = match board.objective.first() {
            Measure::Makespan => bound,
            // Where finishes are spread evenly, the last is twice as far off as the mean.
            Measure::Total => 2.0 * bound / items - now,
            // A bound on tardiness tells nothing of the makespan, so the incumbent must.
            _ => board.best().map_or(board.plant.one_by_one, |best| best.cost(board.plant)).makespan as f64,
        };
        (self.tables.plant.mean_alone() * items / (makespan - now).max(1.0)).max(1.0)
    }

    fn next_trial(&mut self, board: &Board) -> Trial<'a> {
        let parameters = self.next_parameters();
        let to_beat = board.limit();
        let restart = board.best().filter(|_| self.elite.len() > 1 && self.random.u8(..10) < RESTARTS_IN_TEN);
        let mut root = State::new(self.tables);
        let mut replanned = 1.0;
        let slack = (to_beat.0 - cost_of_the_past(board)).max(0) / SLACK_DIVISOR + 1;
        let mut limit = (to_beat.0.saturating_add(slack), 0);
        if board.objective.first() == Measure::Tardiness {
            // Tardiness may be 0, and varies far more. So the slack is a share of each item's trip as well.
            let trips = board.plant.mean_alone() * board.plant.items.len() as f64;
            limit.0 = limit.0.saturating_add(to_beat.0).saturating_add(trips as Tick / SLACK_DIVISOR);
        }
        if let Some(incumbent) = &restart {
            replanned = LEAST_REPLANNED + (1.0 - LEAST_REPLANNED) * self.random.f64();
            let now = board.plant.now;
            let length = incumbent.turns.last().map_or(0, |turn| turn.time - now);
            root.follow(incumbent, now + (length as f64 * (1.0 - replanned)) as Tick);
            // Half the restarts need only match the incumbent, which they replace if they have fewer moves.
            limit = if self.random.bool() { to_beat } else { just_above(to_beat, board.objective) };
        }
        let width = self.next_width(board, replanned);
        let beam = Beam::new(root, width, parameters, self.pace(board), limit, &mut self.evaluator);
        Trial { beam, parameters, from_scratch: restart.is_none(), nodes: 0 }
    }

    fn conclude(&mut self, board: &Board, trial: Trial) {
        let width = trial.beam.width;
        let Some(plan) = trial.beam.finish(board) else {
            self.failures = (self.failures + 1) % MOST_FAILURES;
            return;
        };
        let cost = plan.cost(board.plant);
        if !board.offer(&plan, None) {
            board.tidy(plan);
        }
        if trial.from_scratch {
            self.nodes_per_width = (trial.nodes as f64 / width as f64).max(1.0);
            self.elite.push(Tested { key: cost.key(board.objective), total: cost.total, parameters: trial.parameters });
            self.elite.sort_by_key(|tested| (tested.key, tested.total));
            self.elite.truncate(ELITE);
        }
    }
}

/// What the time before `now` adds to the objective's first measure in every schedule.
fn cost_of_the_past(board: &Board) -> Tick {
    match board.objective.first() {
        Measure::Makespan => board.plant.now,
        Measure::Total => board.plant.now.saturating_mul(board.plant.items.len() as Tick),
        _ => 0,
    }
}

impl Method for Beams<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let mut trial = self.trial.take().unwrap_or_else(|| self.next_trial(board));
        let budget = self.tables.nodes_per_slice();
        let mut nodes = 0;
        let mut is_over = false;
        while !is_over && nodes < budget {
            let made = trial.beam.step(&mut self.evaluator, board);
            is_over = made == 0;
            nodes += made.max(1);
        }
        trial.nodes += nodes;
        self.nodes += nodes;
        if is_over {
            self.conclude(board, trial);
        } else {
            self.trial = Some(trial);
        }
        nodes
    }
}
