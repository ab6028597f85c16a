//! For floors on which an item can always step aside into a store, so that only the order on each station matters.
//!
//! This is tabu search for the makespan: each step shifts one operation of a critical path.

mod graph;
mod neighbourhood;
mod operations;
mod sequences;

use fastrand::Rng;
use flowspin_model::plant::{Assumption, Reach};
use flowspin_model::{Board, Plant, Tick};

use super::method::Method;
use graph::{Graph, Shift};
use neighbourhood::{Neighbour, neighbours};
use operations::operations_of;
use sequences::Sequences;

/// Items meet only at stations. Tails are worked out backwards, so work must take the same time whenever it begins.
const ASSUMES: &[Assumption] = &[
    Assumption::FreeLaunchOrder,
    Assumption::SpareCarriers,
    Assumption::NoSetups,
    Assumption::AlwaysOpen,
    Assumption::ExactHopTimes,
    Assumption::EmptyStart,
];

/// Steps with no new best, after which the search goes back to the best.
const PATIENCE: u64 = 8_000;
/// The random shifts after each such return, so that the search takes another way.
const KICKS: u64 = 4;
/// A shift stays tabu for this many steps, which rules out the shortest cycles, and for a random number more.
const LEAST_TENURE: u64 = 2;
/// That number is at most half the critical path and at most this, or too few shifts would be left.
const MOST_EXTRA_TENURE: usize = 20;
/// About this many operations are timed in the millisecond that a slice should last.
const OPERATIONS_PER_SLICE: usize = 20_000;
/// In a tiny shop, the fixed cost of a step counts for more than its operations.
const MOST_STEPS_PER_SLICE: usize = 200;

pub struct Shop<'a> {
    plant: &'a Plant,
    graph: Graph,
    best: Sequences,
    best_makespan: Tick,
    /// By operation and choice: the last iteration in which it may not move to or along that station.
    tabu_until: Vec<Vec<u64>>,
    iteration: u64,
    /// The iteration that found `best_makespan`.
    last_gain: u64,
    random: Rng,
}

impl<'a> Shop<'a> {
    /// Nothing if the plant is not such a shop.
    pub fn new(plant: &'a Plant, reach: &Reach, seed: u64) -> Option<Shop<'a>> {
        if !plant.grants(ASSUMES) {
            return None;
        }
        let operations = operations_of(plant, reach)?;
        let mut random = Rng::with_seed(seed);
        let start = Sequences::greedy(&operations, plant.tracks.len(), &mut random);
        Some(Shop {
            plant,
            tabu_until: operations.iter().map(|operation| vec![0; operation.choices.len()]).collect(),
            best: start.clone(),
            best_makespan: Tick::MAX,
            graph: Graph::new(operations, start)?,
            iteration: 0,
            last_gain: 0,
            random,
        })
    }

    /// Keeps the present solution if it is as good as the best, or goes back to the best when patience runs out.
    fn keep_or_restore_best(&mut self) {
        if self.graph.makespan <= self.best_makespan {
            self.best_makespan = self.graph.makespan;
            self.best = self.graph.sequences.clone();
        } else if (self.iteration + 1 - self.last_gain).is_multiple_of(PATIENCE) {
            self.graph.sequences = self.best.clone();
            self.graph.evaluate();
        }
    }

    fn step(&mut self) {
        self.iteration += 1;
        let path = self.graph.critical_path(&mut self.random);
        let mut neighbours = neighbours(&self.graph, &path, self.iteration);
        self.random.shuffle(&mut neighbours);
        let Some(shift) = self.choose(&neighbours) else { return };
        let undo = self.graph.apply(shift);
        self.make_tabu(shift, undo, path.len());
        // Operations that take no time can hide a cycle from the neighbourhood's test.
        if !self.graph.evaluate() {
            self.graph.apply(undo);
            self.graph.evaluate();
        }
    }

    /// The best shift that is not tabu or promises a new best. Failing that, or as a kick, the first one.
    fn choose(&self, shuffled: &[Neighbour]) -> Option<Shift> {
        let any = shuffled.first()?;
        let stagnation = self.iteration - self.last_gain;
        if stagnation >= PATIENCE && stagnation % PATIENCE < KICKS {
            return Some(any.shift);
        }
        let is_allowed = |&&Neighbour { shift, estimate }: &&Neighbour| {
            estimate < self.best_makespan || self.tabu_until[shift.operation][shift.choice] < self.iteration
        };
        let best = shuffled.iter().filter(is_allowed).min_by_key(|neighbour| neighbour.estimate);
        Some(best.unwrap_or(any).shift)
    }

    /// Forbids the way back from a shift that was just made.
    fn make_tabu(&mut self, shift: Shift, undo: Shift, path_length: usize) {
        let most_extra = (path_length / 2).min(MOST_EXTRA_TENURE) as u64;
        let until = self.iteration + LEAST_TENURE + self.random.u64(..=most_extra);
        self.tabu_until[shift.operation][undo.choice] = until;
        if shift.choice == undo.choice {
            // The operation that took its position could undo the shift just as well.
            let passed = self.graph.queue(shift.operation)[undo.position];
            self.tabu_until[passed][self.graph.sequences.chosen[passed]] = until;
        }
    }
}

impl Method for Shop<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let steps = (OPERATIONS_PER_SLICE / self.graph.operations.len()).clamp(1, MOST_STEPS_PER_SLICE);
        let mut improved = None;
        for _ in 0..steps {
            if self.graph.makespan < self.best_makespan {
                self.last_gain = self.iteration;
                if self.graph.cost(self.plant).key(board.objective) < board.limit() {
                    improved = Some(self.graph.plan());
                }
            }
            self.keep_or_restore_best();
            self.step();
        }
        if let Some(plan) = improved {
            board.offer(&plan, None);
        }
        steps as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn shop(plant: &Plant) -> Option<Shop<'_>> {
        Shop::new(plant, &Reach::new(plant, 0), 1)
    }

    #[test]
    fn it_finds_the_optimum_of_a_small_shop() {
        let plant = samples::job_shop();
        let plan = samples::improve(&plant, shop(&plant).unwrap(), 2);
        assert_eq!(plan.cost(&plant).makespan, samples::JOB_SHOP_OPTIMUM);
    }

    #[test]
    fn a_critical_path_is_as_long_as_the_makespan() {
        let plant = samples::job_shop();
        let mut shop = shop(&plant).unwrap();
        for _ in 0..50 {
            shop.step();
            let path = shop.graph.critical_path(&mut shop.random);
            let length: Tick = path.iter().map(|&operation| shop.graph.nodes[operation].duration).sum();
            assert_eq!(length, shop.graph.plan().cost(&plant).makespan);
        }
    }

    #[test]
    fn a_floor_without_a_store_is_no_shop() {
        assert!(shop(&samples::twin_stations(4)).is_none());
    }

    #[test]
    fn it_is_built_only_for_a_plant_that_grants_its_assumptions() {
        assert_eq!(samples::needed(samples::job_shop(), |plant| shop(plant).is_some()), ASSUMES);
    }
}
