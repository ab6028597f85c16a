//! For floors on which an item can always step aside into a store, so that only the order on each station matters.
//!
//! This is tabu search for the makespan: each step shifts one operation of a critical path. When a search has
//! settled, the next one starts between two of the best solutions so far.

mod elite;
mod graph;
mod neighbourhood;
mod operations;
mod sequences;
mod tabu;

use fastrand::Rng;
use flowspin_model::plant::{Assumption, Reach};
use flowspin_model::{Board, Plant, Tick};

use super::method::Method;
use super::round::Round;
use elite::{Elite, Solution};
use graph::{Graph, Shift};
use neighbourhood::{Neighbour, for_each_neighbour};
use operations::operations_of;
use sequences::Sequences;
use tabu::Tabu;

/// Items meet only at stations. Tails are worked out backwards, so work must take the same time whenever it begins.
const ASSUMES: &[Assumption] = &[
    Assumption::FreeLaunchOrder,
    Assumption::SpareCarriers,
    Assumption::NoSetups,
    Assumption::AlwaysOpen,
    Assumption::ExactHopTimes,
    Assumption::EmptyStart,
];

/// A search ends after so many steps with no new best, for each operation. Larger shops take longer to settle.
const PATIENCE_PER_OPERATION: u64 = 15;
/// In a smaller shop, the fixed cost of a new start would count for too much.
const LEAST_PATIENT_SIZE: usize = 100;
/// The least tenure is the root of the number of operations, divided by this: enough to rule out short cycles.
const TENURE_DIVISOR: u32 = 6;
/// With more, too few shifts would be left.
const LONGEST_LEAST_TENURE: u32 = 8;
/// The longest path counts this many times as much as added work, which takes room that later shifts need.
const PATH_WEIGHT: Tick = 4;
/// The first round has so many searches among so many solutions, which is about as long as those take to get alike.
const FIRST_ROUND: u64 = 150;
const FIRST_ELITE: usize = 6;
/// Each next round has twice the solutions, and they take about four times as long.
const ROUND_GROWTH: u64 = 4;
/// All pairs are compared after each search, which should stay a small part of it.
const MOST_ELITE: usize = 30;
/// About this many operations are timed in the millisecond that a slice should last.
const OPERATIONS_PER_SLICE: usize = 100_000;
/// In a tiny shop, the fixed cost of a step counts for more than its operations.
const MOST_STEPS_PER_SLICE: usize = 200;

pub struct Shop<'a> {
    plant: &'a Plant,
    graph: Graph,
    tabu: Tabu,
    /// The fewest steps for which a shift stays tabu. A random number up to half as large again is added.
    least_tenure: u32,
    path: Vec<usize>,
    /// The best of the present search, and the steps since it was found.
    best: Solution,
    stagnation: u64,
    elite: Elite,
    /// Its trials are searches.
    round: Round,
    random: Rng,
}

impl<'a> Shop<'a> {
    /// Nothing if the plant is not such a shop.
    pub fn new(plant: &'a Plant, reach: &Reach, seed: u64, minds_the_time: bool) -> Option<Shop<'a>> {
        if !plant.grants(ASSUMES) {
            return None;
        }
        let operations = operations_of(plant, reach).filter(|operations| !operations.is_empty())?;
        let mut random = Rng::with_seed(seed);
        let start = Sequences::greedy(&operations, plant.tracks.len(), &mut random);
        let graph = Graph::new(operations, &start);
        Some(Shop {
            plant,
            tabu: Tabu::new(&graph),
            least_tenure: (graph.operations.len().isqrt() as u32 / TENURE_DIVISOR).clamp(2, LONGEST_LEAST_TENURE),
            path: Vec::new(),
            best: Solution::of(&graph),
            stagnation: 0,
            elite: Elite::new(FIRST_ELITE),
            round: Round::first(FIRST_ROUND, minds_the_time),
            graph,
            random,
        })
    }

    fn step(&mut self) {
        self.stagnation += 1;
        self.graph.critical_path(&mut self.path, &mut self.random);
        let Some(shift) = self.choose() else { return };
        let tenure = self.least_tenure + self.random.u32(..=self.least_tenure * 3 / 2);
        self.tabu.note(&self.graph, shift, tenure);
        self.graph.shift(shift);
    }

    /// The best shift that is not tabu or promises a new best. Failing that, any.
    fn choose(&mut self) -> Option<Shift> {
        let mut chosen = None;
        let mut least = Tick::MAX;
        let mut ties = 0;
        for_each_neighbour(&self.graph, &self.path, self.stagnation, |Neighbour { shift, estimate }| {
            let added_work = self.graph.added_work(shift);
            let price = estimate.saturating_mul(PATH_WEIGHT).saturating_add(added_work);
            if price > least {
                return;
            }
            let is_allowed = estimate < self.best.makespan || !self.tabu.forbids(&self.graph, shift);
            let price = if is_allowed { price } else { Tick::MAX };
            if price < least {
                least = price;
                ties = 0;
            }
            if price == least {
                ties += 1;
                if self.random.u32(..ties) == 0 {
                    chosen = Some(shift);
                }
            }
        });
        chosen
    }

    fn restart(&mut self, board: &Board) {
        self.elite.admit(self.best.clone(), self.round.progress(board));
        self.round.trials += 1;
        if self.round.is_over(board) {
            self.round.begin_next(board, ROUND_GROWTH);
            self.elite.size = MOST_ELITE.min(2 * self.elite.size);
        }
        let operations = &self.graph.operations;
        let start = self.elite.start(operations, &mut self.random);
        let start = start.unwrap_or_else(|| Sequences::greedy(operations, self.plant.tracks.len(), &mut self.random));
        self.graph.load(&start);
        self.best = Solution::of(&self.graph);
        self.stagnation = 0;
    }
}

impl Method for Shop<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let steps = (OPERATIONS_PER_SLICE / self.graph.operations.len()).clamp(1, MOST_STEPS_PER_SLICE);
        if self.stagnation > PATIENCE_PER_OPERATION * self.graph.operations.len().max(LEAST_PATIENT_SIZE) as u64 {
            self.restart(board);
        }
        let mut improved = None;
        for _ in 0..steps {
            let is_new_best = self.graph.makespan < self.best.makespan;
            if is_new_best {
                self.best = Solution::of(&self.graph);
                self.stagnation = 0;
            }
            if self.stagnation == 0 && self.graph.cost(self.plant).key(board.objective) < board.limit() {
                improved = Some(self.graph.plan());
            }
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
        Shop::new(plant, &Reach::new(plant, 0), 1, false)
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
            let mut path = Vec::new();
            shop.graph.critical_path(&mut path, &mut shop.random);
            let length: Tick = path.iter().map(|&operation| shop.graph.nodes[operation].duration).sum();
            assert_eq!(length, shop.graph.plan().cost(&plant).makespan);
        }
    }

    #[test]
    fn any_shift_leaves_the_times_of_a_fresh_graph() {
        let plant = samples::job_shop();
        let Shop { mut graph, mut random, .. } = shop(&plant).unwrap();
        let times = |graph: &Graph| graph.nodes.iter().map(|node| (node.end, node.tail)).collect::<Vec<_>>();
        for _ in 0..500 {
            let operation = random.usize(..graph.nothing());
            graph.shift(Shift { operation, choice: 0, position: random.usize(..graph.queue(operation).len()) });
            let fresh = Graph::new(operations_of(&plant, &Reach::new(&plant, 0)).unwrap(), &graph.sequences);
            assert_eq!(times(&graph), times(&fresh));
            flowspin_model::schedule::replay(&plant.layout, &graph.plan().to_moves(&plant)).unwrap();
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
