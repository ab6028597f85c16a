//! For shops with no store or a small one, where an item blocks its station until the next has room.
//!
//! There, swapping two neighbours nearly always locks the floor. So this is iterated greedy search on whole items: take
//! a few out, and put each back by the best way that closes no cycle.

mod insertion;
mod lanes;
mod network;

use std::ops::Range;

use fastrand::Rng;
use flowspin_model::plant::{Assumption, NEVER};
use flowspin_model::{Board, Objective, Plan, Plant, Tick};

use super::energy::Energy;
use super::method::Method;
use super::round::Round;
use insertion::Insertion;
use lanes::Lanes;
use network::Network;

/// Items meet only on tracks. Tails are worked out backwards, so work must take the same time whenever it begins.
const ASSUMES: &[Assumption] = &[
    Assumption::FreeLaunchOrder,
    Assumption::SpareCarriers,
    Assumption::NoSetups,
    Assumption::AlwaysOpen,
    Assumption::EmptyStart,
];

/// The exact search tries the orders of fewer items at once.
const FEWEST_ITEMS: usize = 3;
/// Up to so many items are taken out at once.
const MOST_REMOVED: usize = 4;
/// This share of the trials takes out items that are near in time, and puts them back nearby, which is quicker.
const LOCAL_SHARE: f64 = 0.7;
/// Which lane of a track an item is on hinders insertions for no reason, so they are dealt anew this often.
const TRIALS_PER_LANE_CHOICE: u64 = 100;
/// The first and the last temperature of a round, as shares of the mean stay.
const HOT: f64 = 0.6;
const COLD: f64 = 0.06;
/// The first round has so many trials for each item, and each next one twice as many.
const FIRST_ROUND: u64 = 50;
/// Effort is counted in moves timed. This many take about the microsecond that a node stands for.
const EFFORT_PER_NODE: u64 = 100;
const EFFORT_PER_SLICE: u64 = 100_000;

pub struct Blocking<'a> {
    lanes: Lanes<'a>,
    objective: Objective,
    insertion: Insertion,
    /// The schedule that is being changed, and the one to go back to if that fails.
    candidate: Network,
    accepted: Network,
    /// The items that `candidate` lacks. The last goes in first.
    missing: Vec<usize>,
    /// The highest energy at which the candidate is accepted.
    allowed: f64,
    /// One fall of the temperature.
    round: Round,
    random: Rng,
}

impl<'a> Blocking<'a> {
    /// Nothing if the plant is not such a shop.
    pub fn new(plant: &'a Plant, objective: Objective, seed: u64, minds_the_time: bool) -> Option<Blocking<'a>> {
        if !plant.grants(ASSUMES) || plant.items.len() < FEWEST_ITEMS {
            return None;
        }
        let lanes = Lanes::of(plant)?;
        let mut missing: Vec<usize> = (0..plant.items.len()).collect();
        missing.sort_by_key(|&item| plant.alone(item));
        let mut insertion = Insertion::default();
        insertion.window = 0..Tick::MAX;
        insertion.energy = Energy::new(plant, objective, &vec![NEVER; missing.len()], 0.0);
        Some(Blocking {
            objective,
            insertion,
            candidate: Network::empty(&lanes),
            accepted: Network::empty(&lanes),
            allowed: f64::MAX,
            round: Round::first(FIRST_ROUND * missing.len() as u64, minds_the_time),
            missing,
            random: Rng::with_seed(seed),
            lanes,
        })
    }

    fn take_over(&mut self, plan: &Plan) {
        if let Some(network) = Network::of(&self.lanes, plan) {
            self.accepted = network;
            self.missing.clear();
        }
    }

    fn temperature(&mut self, board: &Board) -> f64 {
        if self.round.is_over(board) {
            self.round.begin_next(board, 2);
            if let Some(plan) = board.best().filter(|_| board.limit() < self.accepted.cost.key(self.objective)) {
                self.take_over(&plan);
            }
            let finishes: Vec<Tick> =
                (0..self.lanes.plant.items.len()).map(|item| self.accepted.finish(item)).collect();
            self.insertion.energy = Energy::new(self.lanes.plant, self.objective, &finishes, self.random.f64());
        }
        self.lanes.mean_stay * HOT * (COLD / HOT).powf(self.round.progress(board))
    }

    /// Takes out some items: any, or those that are on the floor at about the same time.
    fn take_items_out(&mut self) {
        let count = self.lanes.plant.items.len();
        let removed = self.random.usize(1..=MOST_REMOVED.min(count - 1));
        let first = self.random.usize(..count);
        let is_local = self.random.f64() < LOCAL_SHARE;
        let draws = if is_local { count / removed.max(2) } else { 1 };
        self.missing.push(first);
        while self.missing.len() < removed {
            let distance = |&other: &usize| self.accepted.finish(other).abs_diff(self.accepted.finish(first));
            let drawn = (0..draws.max(1)).map(|_| self.random.usize(..count));
            let nearest = drawn.filter(|item| !self.missing.contains(item)).min_by_key(distance);
            self.missing.extend(nearest);
        }
        self.random.shuffle(&mut self.missing);
        self.insertion.window = if is_local { self.window() } else { 0..Tick::MAX };
        self.candidate.copy(&self.accepted);
        self.missing.iter().for_each(|&item| self.candidate.remove(item));
        self.candidate.evaluate(self.lanes.plant);
    }

    /// The time that the missing items spent on the floor, and an item's time alone on either side.
    fn window(&self) -> Range<Tick> {
        let margin = self.missing.iter().map(|&item| self.lanes.plant.alone(item)).max().unwrap_or(0);
        let launches = self.missing.iter().map(|&item| self.accepted.times[item * self.accepted.stride]);
        let finishes = self.missing.iter().map(|&item| self.accepted.finish(item));
        launches.min().unwrap_or(0) - margin..finishes.max().unwrap_or(0) + margin
    }

    /// Puts one item back, or begins the next trial.
    fn step(&mut self, board: &Board, temperature: f64) {
        let Some(item) = self.missing.pop() else {
            if self.round.trials.is_multiple_of(TRIALS_PER_LANE_CHOICE) {
                self.accepted.evaluate(self.lanes.plant);
                self.take_over(&self.accepted.plan());
            }
            self.round.trials += 1;
            self.allowed = self.insertion.energy.of(self.accepted.cost) - temperature * (1.0 - self.random.f64()).ln();
            return self.take_items_out();
        };
        if !self.insertion.insert(&self.lanes, &mut self.candidate, item, self.allowed, &mut self.random) {
            self.missing.clear();
        } else if self.missing.is_empty() {
            self.accepted.copy(&self.candidate);
            if self.candidate.cost.key(self.objective) < board.limit() {
                board.offer(&self.candidate.plan(), None);
            }
        }
    }
}

impl Method for Blocking<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let temperature = self.temperature(board);
        self.candidate.effort = 0;
        while self.candidate.effort < EFFORT_PER_SLICE {
            self.step(board, temperature);
        }
        self.candidate.effort / EFFORT_PER_NODE
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn blocking(plant: &Plant) -> Option<Blocking<'_>> {
        Blocking::new(plant, Objective::Makespan, 1, false)
    }

    #[test]
    fn it_finds_the_optimum_of_a_small_shop() {
        let plant = samples::blocking_shop(2);
        let plan = samples::improve(&plant, blocking(&plant).unwrap(), 20);
        assert_eq!(plan.cost(&plant).makespan, samples::optimum(&plant));
    }

    #[test]
    fn it_is_built_only_for_a_plant_that_grants_its_assumptions() {
        assert_eq!(samples::needed(samples::blocking_shop(1), |plant| blocking(plant).is_some()), ASSUMES);
    }
}
