//! The disjunctive graph of a solution: each operation follows its predecessors in its job and on its station.
//!
//! It keeps a topological order, so a shift re-times only the ends behind it and the tails before it.

use std::ops::Range;

use fastrand::Rng;
use flowspin_model::{Cost, Plan, Plant, Tick, Turn};

use super::operations::{Choice, Operation};
use super::sequences::Sequences;

/// An operation goes to a position on the station of one of its choices.
#[derive(Clone, Copy)]
pub struct Shift {
    pub operation: usize,
    pub choice: usize,
    pub position: usize,
}

/// The operations on one side of an operation. Where there is none, it is [`Graph::nothing`].
#[derive(Clone, Copy, Default)]
pub struct Links {
    pub job: u32,
    pub station: u32,
}

/// Where and when an operation is done.
#[derive(Clone, Copy, Default)]
pub struct Node {
    pub before: Links,
    pub after: Links,
    /// Its position on its station, and in the topological order.
    pub position: u32,
    pub rank: u32,
    pub duration: Tick,
    release: Tick,
    /// Its earliest end.
    pub end: Tick,
    /// The longest path from its start to the end of the schedule.
    pub tail: Tick,
    /// When its item is ready for it.
    pub available: Tick,
}

pub struct Graph {
    pub operations: Vec<Operation>,
    pub sequences: Sequences,
    /// By operation, and then one that takes no time and stands for no operation. That spares the loops a branch.
    pub nodes: Vec<Node>,
    pub makespan: Tick,
    last_of_jobs: Vec<usize>,
    /// Scratch space for mending the order: the operations that move in it, and by operation whether it does.
    dragged: Vec<u32>,
    is_dragged: Vec<bool>,
}

impl Graph {
    pub fn new(operations: Vec<Operation>, sequences: &Sequences) -> Graph {
        let count = operations.len();
        let mut nodes = vec![Node::default(); count + 1];
        for (node, operation) in nodes.iter_mut().zip(&operations) {
            node.before.job = operation.job_predecessor.unwrap_or(count) as u32;
            node.after.job = operation.job_successor.unwrap_or(count) as u32;
        }
        let mut graph = Graph {
            last_of_jobs: (0..count).filter(|&number| operations[number].job_successor.is_none()).collect(),
            operations,
            sequences: sequences.clone(),
            nodes,
            makespan: 0,
            dragged: Vec::new(),
            is_dragged: vec![false; count + 1],
        };
        graph.load(sequences);
        graph
    }

    /// The number that stands for no operation.
    #[inline]
    pub fn nothing(&self) -> usize {
        self.operations.len()
    }

    #[inline]
    fn choice(&self, operation: usize) -> &Choice {
        &self.operations[operation].choices[self.sequences.chosen[operation]]
    }

    /// The operations on the same station as this one.
    #[inline]
    pub fn queue(&self, operation: usize) -> &[usize] {
        &self.sequences.queues[self.choice(operation).station]
    }

    /// The longest path from an operation's end by way of its job.
    #[inline]
    pub fn job_tail(&self, operation: usize) -> Tick {
        self.nodes[self.nodes[operation].after.job as usize].tail
    }

    /// How much longer an operation takes after a shift.
    #[inline]
    pub fn added_work(&self, shift: Shift) -> Tick {
        self.operations[shift.operation].choices[shift.choice].duration - self.nodes[shift.operation].duration
    }

    /// Takes up another solution.
    pub fn load(&mut self, sequences: &Sequences) {
        self.sequences.clone_from(sequences);
        (0..self.operations.len()).for_each(|operation| self.take_times_of_choice(operation));
        for (station, queue) in sequences.queues.iter().enumerate() {
            self.link(station, 0..queue.len());
        }
        self.retime(0..self.operations.len());
    }

    /// Makes a shift, unless it would close a cycle. Operations that take no time can hide one from quicker tests.
    pub fn shift(&mut self, shift: Shift) {
        let undo = self.relink(shift);
        match self.mend_order(shift.operation) {
            Some(ranks) => self.retime(ranks),
            None => _ = self.relink(undo),
        }
    }

    fn take_times_of_choice(&mut self, operation: usize) {
        let Choice { duration, release, .. } = *self.choice(operation);
        self.nodes[operation].duration = duration;
        self.nodes[operation].release = release;
    }

    /// Changes the stations' queues, and returns the shift that undoes that.
    fn relink(&mut self, shift: Shift) -> Shift {
        let Shift { operation, position: to, .. } = shift;
        let from = self.nodes[operation].position as usize;
        let undo = Shift { operation, choice: self.sequences.chosen[operation], position: from };
        let old_station = self.choice(operation).station;
        self.sequences.chosen[operation] = shift.choice;
        let new_station = self.choice(operation).station;
        self.sequences.queues[old_station].remove(from);
        self.sequences.queues[new_station].insert(to, operation);
        self.take_times_of_choice(operation);
        if old_station == new_station {
            self.link(new_station, from.min(to).saturating_sub(1)..from.max(to) + 2);
        } else {
            self.link(old_station, from.saturating_sub(1)..usize::MAX);
            self.link(new_station, to.saturating_sub(1)..usize::MAX);
        }
        undo
    }

    fn link(&mut self, station: usize, positions: Range<usize>) {
        let nothing = self.nothing();
        let queue = &self.sequences.queues[station];
        for position in positions.start..positions.end.min(queue.len()) {
            let node = &mut self.nodes[queue[position]];
            node.position = position as u32;
            node.before.station = *queue[..position].last().unwrap_or(&nothing) as u32;
            node.after.station = *queue.get(position + 1).unwrap_or(&nothing) as u32;
        }
    }

    /// Makes the order topological again after an operation has moved, and returns the ranks around the change.
    /// Nothing if there is a cycle.
    fn mend_order(&mut self, operation: usize) -> Option<Range<usize>> {
        let node = self.nodes[operation];
        let rank = node.rank as usize;
        let rank_of = |other: u32| (other as usize != self.nothing()).then(|| self.nodes[other as usize].rank as usize);
        let first = rank_of(node.after.station).map_or(rank, |behind| behind.min(rank));
        let last = rank_of(node.before.station).map_or(rank, |ahead| ahead.max(rank));
        let is_acyclic = match last > rank {
            true => self.drag(first..last + 1, |node| node.before),
            false => self.drag((first..last + 1).rev(), |node| node.after),
        };
        is_acyclic.then_some(first..last + 1)
    }

    /// Moves the operation at the first of `ranks` past the last, with all between them that hang on it by `links`.
    /// False, with no change, if the last hangs on it too.
    fn drag(&mut self, ranks: impl Iterator<Item = usize> + Clone, links: impl Fn(&Node) -> Links) -> bool {
        let order = &mut self.sequences.order;
        self.dragged.clear();
        let mut drags_last = false;
        for operation in ranks.clone().map(|rank| order[rank]) {
            let Links { job, station } = links(&self.nodes[operation as usize]);
            drags_last = self.is_dragged[job as usize] | self.is_dragged[station as usize];
            if drags_last || self.dragged.is_empty() {
                self.is_dragged[operation as usize] = true;
                self.dragged.push(operation);
            }
        }
        if !drags_last {
            let mut free_ranks = ranks.clone();
            for rank in ranks {
                if !self.is_dragged[order[rank] as usize] {
                    order[free_ranks.next().expect("it is behind the reader")] = order[rank];
                }
            }
            free_ranks.zip(&self.dragged).for_each(|(rank, &operation)| order[rank] = operation);
        }
        self.dragged.iter().for_each(|&operation| self.is_dragged[operation as usize] = false);
        !drags_last
    }

    /// Works out the times that a change among these ranks can affect.
    fn retime(&mut self, ranks: Range<usize>) {
        let nodes = &mut self.nodes[..];
        let order = &self.sequences.order;
        for rank in ranks.clone() {
            nodes[order[rank] as usize].rank = rank as u32;
        }
        for &operation in &order[ranks.start..] {
            let Node { before, release, duration, .. } = nodes[operation as usize];
            let available = release.max(nodes[before.job as usize].end);
            nodes[operation as usize].end = available.max(nodes[before.station as usize].end) + duration;
            nodes[operation as usize].available = available;
        }
        for &operation in order[..ranks.end].iter().rev() {
            let Node { after, duration, .. } = nodes[operation as usize];
            let rest = nodes[after.job as usize].tail.max(nodes[after.station as usize].tail);
            nodes[operation as usize].tail = duration + rest;
        }
        self.makespan = self.last_of_jobs.iter().map(|&last| nodes[last].end).max().unwrap_or(0);
    }

    /// One critical path, drawn at random, from its last operation back to its first.
    pub fn critical_path(&self, path: &mut Vec<usize>, random: &mut Rng) {
        let last_ones = || self.last_of_jobs.iter().copied().filter(|&last| self.nodes[last].end == self.makespan);
        let mut operation = last_ones().nth(random.usize(..last_ones().count())).expect("one job ends last");
        path.clear();
        while operation != self.nothing() {
            path.push(operation);
            let Node { before, end, duration, .. } = self.nodes[operation];
            let [by_job, by_station] =
                [before.job, before.station].map(|other| self.nodes[other as usize].end == end - duration);
            operation = match (by_job, by_station) {
                (false, false) => self.nothing(),
                _ if by_job && (!by_station || random.bool()) => before.job as usize,
                _ => before.station as usize,
            };
        }
    }

    pub fn cost(&self, plant: &Plant) -> Cost {
        let mut cost = Cost::default();
        for &last in &self.last_of_jobs {
            plant.charge(&mut cost, self.operations[last].item, self.nodes[last].end);
        }
        cost
    }

    pub fn plan(&self) -> Plan {
        let mut turns = Vec::new();
        for number in self.sequences.order.iter().map(|&number| number as usize) {
            let operation = &self.operations[number];
            let item = operation.item as u32;
            let end = self.nodes[number].end;
            let start = end - self.nodes[number].duration;
            if operation.job_predecessor.is_none() {
                turns.push(Turn { time: start, item, hop: Some(operation.parking) });
            }
            turns.push(Turn { time: start, item, hop: Some(self.choice(number).hop) });
            turns.push(Turn {
                time: end,
                item,
                hop: operation.job_successor.map(|next| self.operations[next].parking),
            });
        }
        turns.sort_by_key(|turn| turn.time);
        Plan { turns }
    }
}
