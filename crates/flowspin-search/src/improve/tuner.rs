//! Runs beam after beam, ever wider, and learns which taste suits the floor.
//!
//! Some beams start from an empty floor, which tests their taste. The others start from a part of the best schedule.

use fastrand::Rng;
use flowspin_model::board::just_above;
use flowspin_model::{Board, Key, Objective, Tick};

use super::beam::{Beam, Tools};
use super::method::Method;
use super::score::Taste;
use crate::events::{Floor, Tables};

/// How many of the best tastes are varied further.
const ELITE: usize = 5;
/// A beam gets about this share of the nodes of all beams before it.
const GROWTH: f64 = 1.0 / 14.0;

struct Trial<'a> {
    beam: Beam<'a>,
    taste: Taste,
    from_scratch: bool,
    nodes: u64,
}

pub struct Beams<'a> {
    tables: &'a Tables<'a>,
    tools: Tools,
    random: Rng,
    memory_bytes: usize,
    /// Whether widths may depend on the clock, so that the last beam ends in time.
    mind_the_time: bool,
    trial: Option<Trial<'a>>,
    elite: Vec<((Key, Tick), Taste)>,
    /// Counts the beams that died out, round and round.
    failures: u32,
    /// Nodes of a whole beam, for each unit of width.
    nodes_per_width: f64,
    nodes: u64,
}

impl<'a> Beams<'a> {
    pub fn new(tables: &'a Tables<'a>, seed: u64, memory_bytes: usize, mind_the_time: bool) -> Beams<'a> {
        Beams {
            tables,
            tools: Tools::new(tables),
            random: Rng::with_seed(seed),
            memory_bytes,
            mind_the_time,
            trial: None,
            elite: Vec::new(),
            failures: 0,
            nodes_per_width: 40.0 * tables.plant.items.len() as f64,
            nodes: 0,
        }
    }

    /// A factor between 1 / `spread` and `spread`.
    fn factor(&mut self, spread: f64) -> f64 {
        spread.powf(2.0 * self.random.f64() - 1.0)
    }

    fn next_taste(&mut self) -> Taste {
        let plant = self.tables.plant;
        let room: usize = plant.tracks.iter().filter(|track| track.used).map(|track| track.capacity).sum();
        let usual =
            Taste { carriers: plant.carriers.min(room), softness: 0.05, progress: 0.6, backlog: 0.6, impatience: 0.12 };
        let parent = self.random.choice(&self.elite).filter(|_| self.random.u8(..8) > 0).map(|elite| elite.1);
        let (base, spread) = parent.map_or((usual, if self.nodes == 0 { 1.0 } else { 4.0 }), |parent| (parent, 1.8));
        let carriers = match (parent, self.elite.is_empty()) {
            // While no beam has got through, the floor is emptied further and further.
            (_, true) => base.carriers as f64 * 0.7f64.powi(self.failures as i32),
            (None, _) => base.carriers as f64 * self.factor(3.0),
            (Some(_), _) => base.carriers as f64 * self.factor(1.2),
        };
        Taste {
            carriers: (carriers.round() as usize).clamp(1, usual.carriers),
            softness: (base.softness * self.factor(spread)).clamp(0.005, 0.4),
            progress: (base.progress * self.factor(spread)).clamp(0.02, 20.0),
            backlog: (base.backlog + 0.3 * self.factor(spread).ln()).clamp(0.0, 1.0),
            impatience: (base.impatience * self.factor(spread)).clamp(0.003, 1.0),
        }
    }

    fn next_width(&mut self, board: &Board, share: f64) -> usize {
        let mut nodes = GROWTH * self.nodes as f64 * self.factor(2.0);
        if self.mind_the_time {
            let (used, left) = (board.watch.started.elapsed(), board.watch.left());
            nodes = nodes.min(0.4 * self.nodes as f64 * left.div_duration_f64(used));
        }
        let plant = self.tables.plant;
        let state_bytes = 300 + 28 * plant.items.len() + 4 * plant.tracks.len();
        let bytes_per_width =
            2 * state_bytes + Beam::memory_bytes(1, plant.carriers) + 16 * self.nodes_per_width as usize;
        ((nodes / (self.nodes_per_width * share)) as usize).min(self.memory_bytes / bytes_per_width).max(3)
    }

    fn next_trial(&mut self, board: &Board) -> Trial<'a> {
        let (plant, taste, limit) = (self.tables.plant, self.next_taste(), board.limit());
        let best = board.best().filter(|_| self.elite.len() > 1 && self.random.u8(..10) < 6);
        let (mut root, mut share) = (Floor::new(self.tables), 1.0);
        // Results a little above the best still tell tastes apart. A restart must match the best, and may replace it.
        let mut cut = (limit.0 + limit.0 / 12 + 1, 0);
        if let Some(best) = &best {
            share = 0.1 + 0.9 * self.random.f64();
            root.follow(best, (best.cost().makespan as f64 * (1.0 - share)) as Tick);
            cut = if self.random.bool() { limit } else { just_above(limit, board.objective) };
        }
        let width = self.next_width(board, share);
        let alone = plant.mean_alone() * plant.items.len() as f64;
        let span = if board.objective == Objective::Total {
            2.0 * board.bound().0 as f64 / plant.items.len() as f64
        } else {
            board.bound().0 as f64
        };
        let beam = Beam::new(root, width, taste, (alone / span.max(1.0)).max(1.0), cut, &mut self.tools);
        Trial { beam, taste, from_scratch: best.is_none(), nodes: 0 }
    }

    fn conclude(&mut self, board: &Board, Trial { beam, taste, from_scratch, nodes }: Trial) {
        let width = beam.width;
        let Some(plan) = beam.finish() else {
            self.failures = (self.failures + 1) % 8;
            return;
        };
        if !board.offer(&plan, None) {
            board.tidy(plan.clone());
        }
        if from_scratch {
            self.nodes_per_width = (nodes as f64 / width as f64).max(1.0);
            self.elite.push(((plan.cost().key(board.objective), plan.cost().total), taste));
            self.elite.sort_by_key(|elite| elite.0);
            self.elite.truncate(ELITE);
        }
    }
}

impl Method for Beams<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let mut trial = self.trial.take().unwrap_or_else(|| self.next_trial(board));
        let (before, budget) = (trial.nodes, self.tables.nodes_per_slice());
        let mut alive = true;
        while alive && trial.nodes - before < budget {
            let made = trial.beam.step(&mut self.tools);
            (alive, trial.nodes) = (made > 0, trial.nodes + made.max(1));
        }
        let nodes = trial.nodes - before;
        self.nodes += nodes;
        if alive {
            self.trial = Some(trial)
        } else {
            self.conclude(board, trial)
        }
        nodes
    }
}
