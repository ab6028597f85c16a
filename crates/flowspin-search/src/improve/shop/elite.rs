//! Good solutions that differ from each other. Each new search starts between two of them.

use fastrand::Rng;
use flowspin_model::Tick;

use super::graph::Graph;
use super::operations::Operation;
use super::sequences::Sequences;

/// The width of the range around a half from which a job's weight is drawn. Jobs then pass each other in new ways.
const SHARE_SPREAD: f64 = 0.5;
/// At first, members must be this share of their mean distance apart, or one good solution would crowd out the rest.
const FIRST_SPACING: f64 = 0.3;
/// Another station changes about as much as a shift by this many positions.
const REASSIGNED_DISTANCE: usize = 4;

#[derive(Clone)]
pub struct Solution {
    pub sequences: Sequences,
    pub makespan: Tick,
    /// By operation: midway between its earliest and its latest start, doubled.
    times: Vec<Tick>,
}

impl Solution {
    pub fn of(graph: &Graph) -> Solution {
        let nodes = &graph.nodes[..graph.nothing()];
        let times = nodes.iter().map(|node| node.end - node.duration + graph.makespan - node.tail).collect();
        Solution { sequences: graph.sequences.clone(), makespan: graph.makespan, times }
    }

    /// How far apart the operations of two solutions are on their stations, in positions.
    fn distance(&self, other: &Solution) -> usize {
        let mut positions = vec![0; self.times.len()];
        for queue in &self.sequences.queues {
            queue.iter().enumerate().for_each(|(position, &operation)| positions[operation] = position);
        }
        let apart = |(position, &operation): (usize, &usize)| {
            let is_reassigned = self.sequences.chosen[operation] != other.sequences.chosen[operation];
            if is_reassigned { REASSIGNED_DISTANCE } else { position.abs_diff(positions[operation]) }
        };
        other.sequences.queues.iter().flat_map(|queue| queue.iter().enumerate()).map(apart).sum()
    }

    /// A solution between two: each job's times are a mean of theirs, with weights of its own.
    fn blend(&self, other: &Solution, operations: &[Operation], random: &mut Rng) -> Sequences {
        let mut times = Vec::with_capacity(operations.len());
        let mut chosen = Vec::with_capacity(operations.len());
        let mut share = 0.0;
        for (number, operation) in operations.iter().enumerate() {
            if operation.job_predecessor.is_none() {
                share = 0.5 + (random.f64() - 0.5) * SHARE_SPREAD;
            }
            times.push(share * self.times[number] as f64 + (1.0 - share) * other.times[number] as f64);
            let parent = if random.f64() < share { self } else { other };
            chosen.push(parent.sequences.chosen[number]);
        }
        // The sort is stable, so the operations of a job keep their order even if they take no time.
        let mut order: Vec<u32> = (0..operations.len() as u32).collect();
        order.sort_by(|&one, &another| times[one as usize].total_cmp(&times[another as usize]));
        let mut queues = vec![Vec::new(); self.sequences.queues.len()];
        for number in order.iter().map(|&number| number as usize) {
            queues[operations[number].choices[chosen[number]].station].push(number);
        }
        Sequences { chosen, queues, order }
    }
}

#[derive(Default)]
pub struct Elite {
    pub size: usize,
    /// The best first.
    members: Vec<Solution>,
    /// The mean distance among the first members.
    first_spread: Option<f64>,
}

impl Elite {
    pub fn new(size: usize) -> Elite {
        Elite { size, ..Elite::default() }
    }

    /// Where to search next. Nothing while there are too few members.
    pub fn start(&self, operations: &[Operation], random: &mut Rng) -> Option<Sequences> {
        if self.members.len() < self.size {
            return None;
        }
        let one = random.usize(..self.size);
        let other = (one + random.usize(1..self.size)) % self.size;
        Some(self.members[one].blend(&self.members[other], operations, random))
    }

    /// Takes a solution in. The worse of the two closest members goes if they are too close, or else the worst.
    /// What is too close shrinks to nothing as `progress` goes from 0 to 1.
    pub fn admit(&mut self, solution: Solution, progress: f64) {
        let place = self.members.partition_point(|member| member.makespan < solution.makespan);
        self.members.insert(place, solution);
        if self.members.len() <= self.size {
            return;
        }
        let members = &self.members;
        let pairs = (0..members.len()).flat_map(|worse| (0..worse).map(move |better| (better, worse)));
        let distances: Vec<(usize, usize)> =
            pairs.map(|(better, worse)| (members[better].distance(&members[worse]), worse)).collect();
        let mean = distances.iter().map(|&(distance, _)| distance as f64).sum::<f64>() / distances.len() as f64;
        let too_close = *self.first_spread.get_or_insert(mean) * FIRST_SPACING * (1.0 - progress);
        let closest = distances.into_iter().min().filter(|&(distance, _)| distance as f64 <= too_close);
        self.members.remove(closest.map_or(self.size, |(_, worse)| worse));
    }
}
