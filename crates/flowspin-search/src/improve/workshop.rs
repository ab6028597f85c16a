//! For shops with a store, on a working day: set-ups, calendars, lots and routes, under any objective.
//!
//! It starts from the best of many dispatch rules. Then it anneals the order on each machine, in rounds that start
//! from the best schedule known and grow longer. A plan that it takes over is annealed at once, while the rules compete.

mod dispatcher;
mod floor;
mod hours;
mod moves;
mod prices;
mod rule;
mod start;
mod timeline;
mod trial;

use std::cmp::Reverse;

use fastrand::Rng;
use flowspin_model::plant::{Assumption, NEVER};
use flowspin_model::{Board, Cost, Key, Measure, Objective, Plan, Plant, Tick};

use super::method::Method;
use dispatcher::Dispatcher;
use floor::{Floor, Visit};
use moves::Moves;
use prices::Prices;
use rule::Rule;
use timeline::{Timeline, visits_of};
use trial::{Change, Trial};

/// Items meet only at stations.
const ASSUMES: &[Assumption] = &[Assumption::FreeLaunchOrder, Assumption::SpareCarriers];

/// Dispatch rules to try. Each varies the best so far. More than this many gain little beside annealing.
const RULES: u32 = 120;
/// The first ones vary only what holds for all machines.
const BROAD_RULES: u32 = 40;
/// A setting changes by a factor of up to e to this power.
const WIDEST_SPREAD: f64 = 2.0;
/// Effort is counted in operations timed. This many take about the microsecond that a node stands for.
const EFFORT_PER_NODE: u64 = 30;
/// Drawing and linking a move, and dispatching an operation, in the same measure.
const EFFORT_PER_MOVE: u64 = 12;
const EFFORT_PER_DISPATCH: u64 = 40;
const EFFORT_PER_SLICE: u64 = 40_000;
/// The critical paths are traced again after this much effort for each operation, so tracing takes a small share.
const EFFORT_PER_REFRESH: u64 = 12;
/// The first round has this many moves for each operation, and each next one has `GROWTH` times as many.
const FIRST_SWEEPS: f64 = 30.0;
const GROWTH: f64 = 4.0;
/// Beyond this many for each operation and item, more rounds find more than longer ones.
const MOST_SWEEPS_PER_ITEM: f64 = 100.0;
/// The temperature at the start of a long round, as a share of what it costs to delay an item by a mean step.
const HEAT: f64 = 2.0;
/// A round with fewer sweeps for each item starts cooler, as it could not repair what the full heat undoes.
const SWEEPS_FOR_FULL_HEAT: f64 = 40.0;
/// The longest rounds are hotter by a random factor of up to this, so that some leave the best schedule far behind.
const MOST_EXTRA_HEAT: f64 = 3.0;
/// The temperature falls by this factor during a round.
const COOLING: f64 = 30.0;
/// The makespan is far more sensitive than a sum, so it gets this share of the heat.
const MAKESPAN_HEAT: f64 = 0.3;
/// A round aims at a makespan that is lower by up to this many mean steps.
const MOST_MARGIN: f64 = 1.0;
/// A post costs about as much effort as this for each operation, so a slice that is far shorter may skip it.
const EFFORT_PER_POST: u64 = 200;
/// A round that the clock cuts short ends when this share of the time that was left has passed.
const TIME_SHARE: f64 = 0.97;

/// So many of the latest items of a plan that it takes over are tried at the front, as each may be a rush order.
const RUSH_ITEMS: usize = 16;

/// One fall of the temperature.
#[derive(Default)]
struct Round {
    sweeps: f64,
    moves_made: f64,
    heat: f64,
    /// The seconds on the board's watch when it began.
    began: f64,
}

pub struct Workshop<'a> {
    floor: Floor<'a>,
    objective: Objective,
    /// By product: its items that have steps left.
    peers: Vec<Vec<u32>>,
    rule: Rule,
    /// The cost of the schedule of `rule`.
    rule_key: Key,
    rules_tried: u32,
    /// The effort that went into the rules.
    rule_effort: u64,
    /// Whether `best` comes from a plan that it took over, which no rule has beaten.
    follows_plan: bool,
    line: Timeline,
    trial: Trial,
    change: Change,
    prices: Prices,
    round: Round,
    best: Vec<Visit>,
    best_cost: Cost,
    /// The efforts from which the next refresh and the next post are due.
    refresh_at: u64,
    post_at: u64,
    /// Where a schedule is timed without disturbing `line`.
    posting: Timeline,
    minds_the_time: bool,
    random: Rng,
}

impl<'a> Workshop<'a> {
    /// Nothing if the plant is not such a shop.
    pub fn new(plant: &'a Plant, objective: Objective, seed: u64, minds_the_time: bool) -> Option<Workshop<'a>> {
        if !plant.grants(ASSUMES) || plant.items.is_empty() {
            return None;
        }
        let floor = Floor::of(plant)?;
        let mut peers = vec![Vec::new(); plant.layout.products.len()];
        for (number, item) in plant.items.iter().enumerate().filter(|&(number, _)| floor.first_stage[number].is_some())
        {
            peers[item.product].push(number as u32);
        }
        let has_due_dates = plant.items.iter().any(|item| item.weight > 0);
        let measure = match objective.first() {
            Measure::Tardiness if !has_due_dates => Measure::Makespan,
            measure => measure,
        };
        Some(Workshop {
            objective,
            peers,
            rule: Rule::usual(&floor, measure),
            rule_key: (Tick::MAX, Tick::MAX),
            rules_tried: 0,
            rule_effort: 0,
            follows_plan: false,
            line: Timeline::new(&floor),
            trial: Trial::default(),
            change: Change::default(),
            prices: Prices::default(),
            round: Round::default(),
            best: Vec::new(),
            best_cost: Cost { makespan: Tick::MAX, total: Tick::MAX, tardiness: Tick::MAX },
            refresh_at: 0,
            post_at: 0,
            posting: Timeline::new(&floor),
            minds_the_time,
            random: Rng::with_seed(seed),
            floor,
        })
    }

    /// Carries on from the board's best schedule, without waiting for the dispatch rules.
    pub fn take_over(&mut self, board: &Board) {
        self.adopt(board);
        self.follows_plan = !self.best.is_empty();
        if !self.follows_plan {
            return;
        }
        let plant = self.floor.plant;
        let mut items = self.peers.concat();
        items.sort_by_cached_key(|&item| {
            let finish = self.line.finishes[item as usize];
            Reverse((plant.tardiness(item as usize, finish), finish))
        });
        for &item in items.iter().take(RUSH_ITEMS).take_while(|_| board.stopped().is_none()) {
            let visits = self.line.with_item_first(&self.floor, item);
            self.line.load(&self.floor, &visits);
            if !self.keep_if_best() {
                self.line.load(&self.floor, &self.best);
            }
        }
        self.post(board);
    }

    /// The schedule that it is working on, and what it takes that to cost. Ask only after a slice.
    pub fn present(&self) -> (Plan, Cost) {
        (self.line.plan(&self.floor), self.line.cost(&self.floor))
    }

    fn best_key(&self) -> Key {
        self.best_cost.key(self.objective)
    }

    /// Keeps the present schedule if it is the best, and tells whether it is.
    fn keep_if_best(&mut self) -> bool {
        let cost = self.line.cost(&self.floor);
        let is_best = cost.key(self.objective) < self.best_key();
        if is_best {
            self.best_cost = cost;
            self.best.clear();
            self.best.extend(self.line.visits());
        }
        is_best
    }

    fn post(&mut self, board: &Board) {
        if self.best_key() < board.limit() && self.best_cost.makespan < NEVER - 1 {
            self.posting.load(&self.floor, &self.best);
            let plan = self.posting.plan(&self.floor);
            debug_assert_eq!(plan.cost(self.floor.plant), self.best_cost);
            board.offer(&plan, None);
            self.post_at = self.trial.timed + EFFORT_PER_POST * self.best.len() as u64;
        }
    }

    fn try_rule(&mut self, board: &Board) {
        let spread = WIDEST_SPREAD * self.random.f64();
        let in_detail = self.rules_tried >= BROAD_RULES && self.random.u32(..4) > 0;
        let rule = if self.rules_tried == 0 {
            self.rule.clone()
        } else {
            self.rule.varied(spread, in_detail, &mut self.random)
        };
        let Some(visits) = Dispatcher::new(&self.floor, &rule).run(&|| board.stopped().is_some()) else { return };
        self.rules_tried += 1;
        self.trial.timed += EFFORT_PER_DISPATCH * visits.len() as u64;
        self.rule_effort += EFFORT_PER_DISPATCH * visits.len() as u64;
        self.posting.load(&self.floor, &visits);
        let key = self.posting.cost(&self.floor).key(self.objective);
        if key < self.rule_key {
            self.rule_key = key;
            self.rule = rule;
        }
        if self.follows_plan && key >= self.best_key() {
            return;
        }
        self.follows_plan = false;
        self.round = Round::default();
        std::mem::swap(&mut self.line, &mut self.posting);
        if self.keep_if_best() {
            self.post(board);
        }
    }

    /// Takes over the board's best schedule, if that is better.
    fn adopt(&mut self, board: &Board) {
        let plan = board.best().filter(|_| board.limit() < self.best_key());
        if let Some(visits) = plan.and_then(|plan| visits_of(&self.floor, &plan)) {
            self.line.load(&self.floor, &visits);
            self.keep_if_best();
        }
    }

    fn begin_round(&mut self, board: &Board) {
        self.adopt(board);
        let items = &self.floor.plant.items;
        let mean_step = self.rule.mean_step;
        let is_at_bound = self.best_key().0 <= board.bound().0;
        let is_settled = self.objective.second().is_some() && is_at_bound;
        let margin = 1 + (self.random.f64() * MOST_MARGIN * mean_step) as Tick;
        self.prices = Prices::new(self.objective, self.best_cost, margin, is_settled);
        let weight = match self.objective.second().filter(|_| is_settled).unwrap_or(self.objective.first()) {
            Measure::Makespan => MAKESPAN_HEAT,
            Measure::Total => 1.0,
            _ => {
                let dated = items.iter().filter(|item| item.weight > 0).count().max(1);
                items.iter().map(|item| item.weight as f64).sum::<f64>() / dated as f64
            }
        };
        let sweeps = (self.round.sweeps * GROWTH).clamp(FIRST_SWEEPS, MOST_SWEEPS_PER_ITEM * items.len() as f64);
        let length = sweeps / (SWEEPS_FOR_FULL_HEAT * items.len() as f64);
        let extra = if sweeps == self.round.sweeps { MOST_EXTRA_HEAT.powf(self.random.f64()) } else { 1.0 };
        let heat = HEAT * extra * weight * mean_step * length.min(1.0).sqrt();
        self.round = Round { sweeps, moves_made: 0.0, heat, began: board.watch.started.elapsed().as_secs_f64() };
        self.line.load(&self.floor, &self.best);
        self.line.refresh(&self.floor, &self.prices);
    }

    /// How far the round has come, from 0 to 1.
    fn progress(&self, board: &Board) -> f64 {
        if self.round.sweeps == 0.0 {
            return 1.0;
        }
        let by_moves = self.round.moves_made / (self.round.sweeps * self.best.len() as f64);
        if !self.minds_the_time {
            return by_moves;
        }
        let spent = board.watch.started.elapsed().as_secs_f64() - self.round.began;
        by_moves.max(spent / (TIME_SHARE * (board.watch.limit.as_secs_f64() - self.round.began)))
    }

    /// Tries one move, and tells whether it was made.
    fn step(&mut self, temperature: f64) -> bool {
        self.round.moves_made += 1.0;
        self.trial.timed += EFFORT_PER_MOVE;
        let Workshop { floor, line, peers, random, change, .. } = self;
        if (Moves { floor, line, peers, random, change }).draw().is_none() {
            return false;
        }
        let allowance = -temperature * (1.0 - random.f64()).ln();
        self.trial.attempt(floor, &self.prices, line, change, allowance)
    }

    fn anneal(&mut self, board: &Board) {
        if self.progress(board) >= 1.0 {
            self.post(board);
            self.begin_round(board);
        }
        let temperature = self.round.heat / COOLING.powf(self.progress(board).min(1.0));
        let until = self.trial.timed + EFFORT_PER_SLICE;
        while self.trial.timed < until {
            if self.step(temperature) {
                self.keep_if_best();
                if self.trial.timed >= self.refresh_at {
                    self.line.refresh(&self.floor, &self.prices);
                    self.refresh_at = self.trial.timed + EFFORT_PER_REFRESH * self.best.len() as u64;
                }
            }
        }
        if self.trial.timed >= self.post_at || board.stopped().is_some() {
            self.post(board);
        }
    }
}

impl Method for Workshop<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let before = self.trial.timed;
        let rules_had_their_half = self.follows_plan && 2 * self.rule_effort > self.trial.timed;
        if self.rules_tried < RULES && !rules_had_their_half {
            self.try_rule(board);
        } else {
            self.anneal(board);
        }
        (self.trial.timed - before).div_ceil(EFFORT_PER_NODE)
    }
}
