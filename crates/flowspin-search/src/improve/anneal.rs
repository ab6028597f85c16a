//! Simulated annealing over launch order, routes and holds. Unlike a beam, it sees what a choice does much later.

mod families;
mod first_scripts;
mod launch_order;
mod names;
mod neighbourhood;

use fastrand::Rng;
use flowspin_model::plant::NEVER;
use flowspin_model::{Board, Cost, Key, Measure, Objective, Plan, Plant, Tick};

use super::dispatch::{Dispatcher, Script, parallel_hops};
use super::energy::Energy;
use super::method::Method;
use first_scripts::FirstScript;
use names::Names;
use neighbourhood::Neighbourhood;

/// The highest first temperature of a round, and the last one, as shares of an item's time alone.
const FIRST_TEMPERATURE: f64 = 0.025;
const LAST_TEMPERATURE: f64 = 0.002;
/// Tardiness ends colder, as a delay of one item is a small part of its energy.
const LAST_TEMPERATURE_FOR_TARDINESS: f64 = 0.0005;
/// No one temperature suits all floors, so a round halves its first one up to this many times.
const MOST_HALVINGS: f64 = 2.0;
/// The trials of the first round, for each item. It is short, so that a good schedule comes early.
const FIRST_ROUND: u64 = 200;
/// A round takes no more than this share of the time left, so that it has cooled before the limit.
const SHARE_OF_TIME_LEFT: f64 = 0.8;
/// The dispatcher makes about this many moves in the millisecond that a slice should last.
const LEGS_PER_SLICE: usize = 25_000;
/// On a tiny floor, the fixed cost of a trial counts for more than its legs.
const MOST_TRIALS_PER_SLICE: usize = 500;

/// One cooling from the first temperature to the last.
#[derive(Default)]
struct Round {
    trials: u64,
    length: u64,
    first_temperature: f64,
    energy: Energy,
}

/// A hold or a pin that came with an adopted plan, and that the schedule may not need.
struct Restraint {
    item: usize,
    leg: usize,
    kind: RestraintKind,
}

enum RestraintKind {
    Hold,
    Pin,
}

pub struct Annealing<'a> {
    plant: &'a Plant,
    /// Whether `current` has a route for each item. Those of the items on the floor come from the board's plan.
    has_routes: bool,
    objective: Objective,
    dispatcher: Dispatcher<'a>,
    neighbourhood: Neighbourhood<'a>,
    names: Names,
    /// Each is tried once, before the first round.
    first_scripts: Vec<FirstScript>,
    random: Rng,
    mean_alone: f64,
    /// The script that was accepted last, and its energy.
    current: Script,
    energy: f64,
    /// A copy of `current`, on which changes are tried.
    candidate: Script,
    /// By item: its finish in each of the two.
    finishes: Vec<Tick>,
    candidate_finishes: Vec<Tick>,
    /// The items whose routes may differ between the two.
    touched: Vec<usize>,
    /// A round begins by trying to do without each of these.
    restraints: Vec<Restraint>,
    round: Round,
    /// Whether the length of a round may depend on the clock.
    mind_the_time: bool,
    trials: u64,
}

impl<'a> Annealing<'a> {
    pub fn new(plant: &'a Plant, objective: Objective, seed: u64, mind_the_time: bool) -> Annealing<'a> {
        let script = Script::of(plant, &Plan::default().then_the_rest(plant));
        Annealing {
            plant,
            has_routes: plant.on_floor == 0,
            objective,
            dispatcher: Dispatcher::new(plant),
            neighbourhood: Neighbourhood::new(plant, objective),
            names: Names::new(plant, objective),
            first_scripts: FirstScript::all(plant, objective),
            finishes: vec![0; plant.items.len()],
            candidate_finishes: vec![0; plant.items.len()],
            random: Rng::with_seed(seed),
            mean_alone: plant.mean_alone(),
            current: script.clone(),
            energy: f64::MAX,
            candidate: script,
            touched: Vec::new(),
            restraints: Vec::new(),
            round: Round::default(),
            mind_the_time,
            trials: 0,
        }
    }

    /// Each round starts from the incumbent of all methods.
    fn begin_round(&mut self, board: &Board) {
        let halvings = MOST_HALVINGS * self.random.f64();
        let cost =
            self.adopt_incumbent(board).or_else(|| self.dispatcher.time(&self.current, NEVER, &mut self.finishes));
        self.round = Round {
            trials: 0,
            length: self.next_round_length(board),
            first_temperature: FIRST_TEMPERATURE * self.mean_alone * 0.5f64.powf(halvings),
            energy: Energy::new(self.plant, self.objective, &self.finishes, self.random.f64()),
        };
        self.energy = cost.map_or(f64::MAX, |cost| self.round.energy.of(cost));
        self.list_restraints();
        self.candidate.clone_from(&self.current);
    }

    /// Rounds grow with the work done so far, as slower cooling finds better schedules.
    fn next_round_length(&self, board: &Board) -> u64 {
        let length = (FIRST_ROUND * self.plant.items.len() as u64).max(self.trials / 2);
        if !self.mind_the_time || self.trials == 0 {
            return length;
        }
        let trials_left = self.trials as f64 * board.watch.left().div_duration_f64(board.watch.started.elapsed());
        length.min((SHARE_OF_TIME_LEFT * trials_left) as u64).max(FIRST_ROUND)
    }

    /// Nothing if the incumbent's script jams, as it may when moves of one instant come out in another order.
    fn adopt_incumbent(&mut self, board: &Board) -> Option<Cost> {
        let incumbent = board.best()?;
        let script = Script::of(self.plant, &incumbent);
        let cost = self.dispatcher.time(&script, NEVER, &mut self.finishes)?;
        self.current = script;
        Some(cost)
    }

    /// Drops the pins that have no effect, and lists the other pins and the holds in random order.
    fn list_restraints(&mut self) {
        self.restraints.clear();
        for (item, route) in self.current.routes.iter_mut().enumerate() {
            let mut place = self.plant.items[item].origin;
            for (number, leg) in route.iter_mut().enumerate() {
                leg.pinned &= parallel_hops(self.plant, place, leg.hop).count() > 1;
                if leg.hold > 0 {
                    self.restraints.push(Restraint { item, leg: number, kind: RestraintKind::Hold });
                }
                if leg.pinned {
                    self.restraints.push(Restraint { item, leg: number, kind: RestraintKind::Pin });
                }
                place = self.plant.routes.hop(leg.hop).next;
            }
        }
        self.random.shuffle(&mut self.restraints);
    }

    /// Falls geometrically over a round.
    fn temperature(&self) -> f64 {
        let progress = self.round.trials as f64 / self.round.length as f64;
        let first = self.round.first_temperature;
        let last = match self.objective.first() {
            Measure::Tardiness => LAST_TEMPERATURE_FOR_TARDINESS,
            _ => LAST_TEMPERATURE,
        };
        first * (last * self.mean_alone / first).powf(progress)
    }

    /// Changes the candidate, and returns the most energy with which it is accepted. Nothing if the change failed.
    fn propose(&mut self) -> Option<f64> {
        if let Some(restraint) = self.restraints.pop() {
            // The item may have traded names, and so routes, since the restraint was listed.
            let leg = self.candidate.routes[restraint.item].get_mut(restraint.leg)?;
            match restraint.kind {
                RestraintKind::Hold => leg.hold = 0,
                RestraintKind::Pin => leg.pinned = false,
            }
            self.touched.push(restraint.item);
            return Some(self.energy);
        }
        // The Metropolis rule, drawn beforehand so that the dispatcher can give up early.
        let threshold = self.energy - self.temperature() * self.random.f64().ln();
        self.round.trials += 1;
        self.neighbourhood
            .change(&mut self.candidate, &self.finishes, &mut self.touched, &mut self.random)
            .then_some(threshold)
    }

    /// The candidate's energy, if that is within `threshold`. Posts its schedule if that beats `limit`.
    fn evaluate(&mut self, threshold: f64, board: &Board, limit: &mut Key) -> Option<f64> {
        let finishes = &mut self.candidate_finishes;
        let mut cost = self.dispatcher.time(&self.candidate, self.round.energy.latest_finish(threshold), finishes)?;
        let gain = self.names.trade(self.plant, &mut self.candidate, finishes, &mut self.touched);
        if cost.tardiness < NEVER {
            cost.tardiness -= gain;
        }
        if cost.key(self.objective) < *limit {
            let mut plan = Plan::default();
            self.dispatcher.run(&self.candidate, NEVER, |turn| plan.turns.push(turn));
            debug_assert_eq!(plan.cost(self.plant).key(self.objective), cost.key(self.objective));
            board.offer(&plan.compacted(self.plant), None);
            *limit = board.limit();
            debug_assert!(*limit <= cost.key(self.objective));
        }
        Some(self.round.energy.of(cost)).filter(|&energy| energy <= threshold)
    }

    /// Posts its schedule if that is the best so far, so that the first round starts from it.
    fn try_first_script(&mut self, first: FirstScript, board: &Board) {
        self.candidate = first.with_routes_of(self.plant, &self.current);
        self.evaluate(f64::MAX, board, &mut board.limit());
        self.touched.clear();
    }

    fn trial(&mut self, board: &Board, limit: &mut Key) {
        match self.propose().and_then(|threshold| self.evaluate(threshold, board, limit)) {
            Some(energy) => {
                self.energy = energy;
                std::mem::swap(&mut self.finishes, &mut self.candidate_finishes);
                copy_changes(&self.candidate, &mut self.current, &self.touched);
            }
            None => copy_changes(&self.current, &mut self.candidate, &self.touched),
        }
        self.touched.clear();
    }
}

fn copy_changes(from: &Script, to: &mut Script, touched: &[usize]) {
    to.launches.clone_from(&from.launches);
    for &item in touched {
        to.routes[item].clone_from(&from.routes[item]);
    }
}

impl Method for Annealing<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        if !self.has_routes {
            let Some(plan) = board.best() else { return 0 };
            self.current = Script::of(self.plant, &plan);
            self.has_routes = true;
        }
        if let Some(first) = self.first_scripts.pop() {
            self.try_first_script(first, board);
            return 1;
        }
        if self.round.trials >= self.round.length {
            self.begin_round(board);
            if board.watch.expired().is_some() {
                return 0;
            }
        }
        let legs: usize = self.current.routes.iter().map(Vec::len).sum();
        let trials = (LEGS_PER_SLICE / legs.max(1)).clamp(1, MOST_TRIALS_PER_SLICE) as u64;
        let mut limit = board.limit();
        for _ in 0..trials {
            self.trial(board, &mut limit);
        }
        self.trials += trials;
        trials
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    #[test]
    fn it_finds_the_optimum_of_a_small_shop() {
        let plant = samples::job_shop();
        let plan = samples::improve(&plant, Annealing::new(&plant, Objective::Makespan, 1, false), 20);
        assert_eq!(plan.cost(&plant).makespan, samples::JOB_SHOP_OPTIMUM);
    }
}
