//! Simulated annealing from trail to trail; see `templates/spin/fs_guide.h`.
//!
//! Each run of pan tries deviations from the current trail, and the best of them is the next.
//! That one may be a little worse, which lets the search out of a local optimum.

use std::path::Path;
use std::time::Instant;

use fastrand::Rng;
use flowspin_model::plant::{Assumption, NEVER};
use flowspin_model::{Key, Measure, Tick};

use super::guide::Guide;
use super::session::Session;
use crate::error::Error;
use crate::pan::Run;
use crate::trail::Trail;

/// The weight of the mean finish time beside the makespan. It rewards gains that do not yet reach the last item.
const SMOOTHING: f64 = 0.35;
/// The same weight under the total objective, where the makespan must all but vanish.
const SMOOTHING_FOR_TOTAL: f64 = 1000.0;
/// The weight of the tardiness beside the makespan, where the objective counts it.
const URGENCY: f64 = 4.0;
/// A delay in one place reaches about this share of the late items.
const SHARE_DELAYED: f64 = 0.5;
/// How much worse the next trail usually may be, as a share of an item's time alone. Each restart draws one.
const TEMPERATURES: [f64; 3] = [0.003, 0.01, 0.025];
/// The share of runs whose guide is varied, on a plant where that helps.
const VARIED_SHARE: f64 = 0.5;
/// Keeps the logarithm of a random number finite.
const LEAST_DRAW: f64 = 1e-9;
/// About this many first deviations are tried in one run.
const SAMPLE: usize = 12;
/// How many in a thousand of the choices soon after a deviation may deviate too. Each run draws one.
const FURTHER_DEVIATIONS: [u32; 3] = [3, 15, 40];
/// Runs with no new incumbent, over which the search cools down, and after which it restarts from the incumbent.
const PATIENCE: u32 = 200;
/// These runs are very short, and pan clears its hash table at each start.
const HASH_BITS: u32 = 14;

pub struct LocalSearch<'a> {
    session: &'a Session<'a>,
    memory_mb: u64,
    current: Trail,
    /// The board's limit when this search last set it or restarted from it.
    known_limit: Key,
    fruitless_runs: u32,
    first_temperature: f64,
    pub seconds_spent: f64,
}

/// What the next trail must stay below.
struct Acceptance {
    /// A trail's energy is its makespan plus `smoothing` times its total, plus [`URGENCY`] times its tardiness.
    energy: f64,
    smoothing: f64,
    /// The bound on the objective, by which pan cuts branches.
    limit: Key,
}

impl<'a> LocalSearch<'a> {
    pub fn new(session: &'a Session<'a>, memory_mb: u64) -> LocalSearch<'a> {
        LocalSearch {
            session,
            memory_mb,
            current: Trail::default(),
            known_limit: Key::default(),
            fruitless_runs: 0,
            first_temperature: 0.0,
            seconds_spent: 0.0,
        }
    }

    /// Makes one run, while `wanted` holds.
    pub fn step(&mut self, folder: &Path, random: &mut Rng, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        let started = Instant::now();
        let session = self.session;
        self.restart_if_due(random);
        let guide_file = folder.join("guide");
        let mut guide = Guide::new(session.board.plant, &self.current);
        let is_varied = self.vary(&mut guide, random);
        std::fs::write(&guide_file, guide.to_string()).map_err(Error::io(&guide_file))?;
        let acceptance = self.acceptance(random);
        let seed = random.u32(..);
        let deviations_per_mille = (1000 * SAMPLE / self.current.answers.len().max(1)).max(1);
        let further = FURTHER_DEVIATIONS[random.usize(..FURTHER_DEVIATIONS.len())];
        let run = || {
            Run { hash_bits: HASH_BITS, ..session.bare_run(self.memory_mb) }
                .below((acceptance.limit.0.min(NEVER), acceptance.limit.1))
                .set("FS_GUIDE", guide_file.display())
                .set("FS_VARIED", u8::from(is_varied))
                .set("FS_SEED", seed)
                .set("FS_DEVIATIONS", deviations_per_mille)
                .set("FS_ENERGY", acceptance.energy)
                .set("FS_SMOOTHING", acceptance.smoothing)
                .set("FS_URGENCY", URGENCY)
                .set("FS_MORE", further)
        };
        self.fruitless_runs += 1;
        if let Some(solution) = session.last_solution(folder, &run, wanted)? {
            if session.incumbent.offer(&solution)? {
                self.known_limit = session.board.limit();
                self.fruitless_runs = 0;
            }
            self.current = solution.trail;
        }
        self.seconds_spent += started.elapsed().as_secs_f64();
        Ok(())
    }

    /// Changes the order of the launches in some runs, where due dates or set-ups make it matter. Tells whether it did.
    fn vary(&self, guide: &mut Guide, random: &mut Rng) -> bool {
        let board = self.session.board;
        let has_due_dates = board.objective.counts(Measure::Tardiness);
        let order_matters = has_due_dates || !board.plant.grants(&[Assumption::NoSetups]);
        if board.plant.listed || !order_matters || random.f64() >= VARIED_SHARE {
            return false;
        }
        let kinds = board.plant.kinds(board.objective);
        (has_due_dates && guide.match_due_dates(kinds)) || guide.swap_launches(kinds, random)
    }

    /// Goes back to the incumbent if someone else has improved it, or if this search has cooled down.
    fn restart_if_due(&mut self, random: &mut Rng) {
        let board = self.session.board;
        if self.known_limit != board.limit() || self.fruitless_runs > PATIENCE || self.current.plan.turns.is_empty() {
            self.current = self.session.incumbent.trail().clone();
            self.known_limit = board.limit();
            self.fruitless_runs = 0;
            self.first_temperature = TEMPERATURES[random.usize(..TEMPERATURES.len())];
        }
        // A schedule from elsewhere has no trail. It is followed by its times alone.
        let is_behind =
            self.fruitless_runs == 0 && self.current.plan.cost(board.plant).key(board.objective) > board.limit();
        if let Some(plan) = board.best().filter(|_| is_behind) {
            self.current.put_off = vec![true; plan.turns.len()];
            self.current.plan = (*plan).clone();
        }
    }

    /// The Metropolis rule, with the random number drawn before the run so that pan can prune by it.
    fn acceptance(&self, random: &mut Rng) -> Acceptance {
        let board = self.session.board;
        let items = board.plant.items.len() as f64;
        let cost = self.current.plan.cost(board.plant);
        let cooling = f64::from(PATIENCE + 1 - self.fruitless_runs) / f64::from(PATIENCE);
        let temperature = self.first_temperature * cooling * board.plant.mean_alone();
        let slack = -temperature * random.f64().max(LEAST_DRAW).ln();
        let energy = |smoothing: f64| cost.makespan as f64 + smoothing * cost.total as f64;
        // The makespan may rise by more than the slack where the total falls.
        let makespan_limit = cost.makespan + (2.0 * slack) as Tick + 2;
        let smoothing = SMOOTHING / items;
        match board.objective.first() {
            Measure::Total => {
                let smoothing = SMOOTHING_FOR_TOTAL / items;
                let limit = (cost.total + (slack * items) as Tick + 1, 0);
                Acceptance { energy: energy(smoothing) + SMOOTHING_FOR_TOTAL * slack, smoothing, limit }
            }
            Measure::Tardiness => {
                let energy = energy(smoothing) + URGENCY * cost.tardiness as f64 + slack;
                if cost.tardiness <= board.bound().0 {
                    return Acceptance { energy, smoothing, limit: (cost.tardiness, makespan_limit) };
                }
                let tardiness_slack = slack * (SHARE_DELAYED * self.weight_of_late_items()).max(1.0);
                let limit = (cost.tardiness.saturating_add(tardiness_slack as Tick + 1), 0);
                Acceptance { energy: energy + URGENCY * tardiness_slack, smoothing, limit }
            }
            _ => Acceptance { energy: energy(smoothing) + slack, smoothing, limit: (makespan_limit, 0) },
        }
    }

    fn weight_of_late_items(&self) -> f64 {
        let items = &self.session.board.plant.items;
        let late = self.current.plan.finishes().filter(|turn| turn.time > items[turn.item as usize].due);
        late.map(|turn| items[turn.item as usize].weight as f64).sum()
    }
}
