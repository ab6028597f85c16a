//! The disjunctive graph of a solution: each operation follows its predecessors in its job and on its station.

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

/// Where and when an operation is done.
#[derive(Clone, Copy, Default)]
pub struct Node {
    /// Its position on its station.
    pub position: usize,
    pub station_predecessor: Option<usize>,
    pub station_successor: Option<usize>,
    pub duration: Tick,
    /// When its item is ready for it.
    pub available: Tick,
    /// Its earliest end.
    pub end: Tick,
    /// The longest path from its start to the end of the schedule.
    pub tail: Tick,
    /// While the graph is evaluated: its predecessors that have no times yet.
    untimed_predecessors: u8,
}

pub struct Graph {
    pub operations: Vec<Operation>,
    /// After a change, all below is out of date until [`Graph::evaluate`].
    pub sequences: Sequences,
    /// By operation.
    pub nodes: Vec<Node>,
    pub makespan: Tick,
    topological_order: Vec<usize>,
}

impl Graph {
    /// Nothing if the sequences have a cycle.
    pub fn new(operations: Vec<Operation>, sequences: Sequences) -> Option<Graph> {
        let nodes = vec![Node::default(); operations.len()];
        let mut graph = Graph { operations, sequences, nodes, makespan: 0, topological_order: Vec::new() };
        graph.evaluate().then_some(graph)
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

    #[inline]
    pub fn end_of(&self, operation: Option<usize>) -> Tick {
        operation.map_or(0, |operation| self.nodes[operation].end)
    }

    #[inline]
    pub fn tail_of(&self, operation: Option<usize>) -> Tick {
        operation.map_or(0, |operation| self.nodes[operation].tail)
    }

    /// The longest path from an operation's end by way of its job.
    #[inline]
    pub fn job_tail(&self, operation: usize) -> Tick {
        self.tail_of(self.operations[operation].job_successor)
    }

    /// Makes a shift, and returns the one that undoes it.
    pub fn apply(&mut self, shift: Shift) -> Shift {
        let operation = shift.operation;
        let undo =
            Shift { operation, choice: self.sequences.chosen[operation], position: self.nodes[operation].position };
        let choices = &self.operations[operation].choices;
        self.sequences.queues[choices[undo.choice].station].remove(undo.position);
        self.sequences.queues[choices[shift.choice].station].insert(shift.position, operation);
        self.sequences.chosen[operation] = shift.choice;
        self.nodes[operation].position = shift.position;
        undo
    }

    /// Works out all times. False if the graph has a cycle.
    pub fn evaluate(&mut self) -> bool {
        self.link_stations();
        self.work_out_ends();
        for &operation in self.topological_order.iter().rev() {
            let rest = self.job_tail(operation).max(self.tail_of(self.nodes[operation].station_successor));
            self.nodes[operation].tail = self.nodes[operation].duration + rest;
        }
        self.topological_order.len() == self.operations.len()
    }

    /// Also starts the topological order, with the operations that have no predecessor.
    fn link_stations(&mut self) {
        self.topological_order.clear();
        for queue in &self.sequences.queues {
            for (position, &number) in queue.iter().enumerate() {
                let operation = &self.operations[number];
                let choice = &operation.choices[self.sequences.chosen[number]];
                let node = &mut self.nodes[number];
                node.position = position;
                node.station_predecessor = queue[..position].last().copied();
                node.station_successor = queue.get(position + 1).copied();
                node.duration = choice.duration;
                node.available = choice.release;
                node.untimed_predecessors = u8::from(operation.job_predecessor.is_some()) + u8::from(position > 0);
                if node.untimed_predecessors == 0 {
                    self.topological_order.push(number);
                }
            }
        }
    }

    fn work_out_ends(&mut self) {
        self.makespan = 0;
        let mut timed = 0;
        while let Some(&number) = self.topological_order.get(timed) {
            let operation = &self.operations[number];
            let node = self.nodes[number];
            let available = node.available.max(self.end_of(operation.job_predecessor));
            let end = available.max(self.end_of(node.station_predecessor)) + node.duration;
            self.nodes[number].available = available;
            self.nodes[number].end = end;
            self.makespan = self.makespan.max(end);
            let mut count_as_timed = |successor: Option<usize>| {
                let Some(successor) = successor else { return };
                self.nodes[successor].untimed_predecessors -= 1;
                if self.nodes[successor].untimed_predecessors == 0 {
                    self.topological_order.push(successor);
                }
            };
            count_as_timed(operation.job_successor);
            count_as_timed(node.station_successor);
            timed += 1;
        }
    }

    /// One critical path, drawn at random, from its last operation back to its first.
    pub fn critical_path(&self, random: &mut Rng) -> Vec<usize> {
        let last_ones: Vec<usize> =
            (0..self.nodes.len()).filter(|&last| self.nodes[last].end == self.makespan).collect();
        let mut path = Vec::new();
        let mut next = Some(last_ones[random.usize(..last_ones.len())]);
        while let Some(operation) = next {
            path.push(operation);
            let node = &self.nodes[operation];
            let start = node.end - node.duration;
            let mut predecessors = [self.operations[operation].job_predecessor, node.station_predecessor];
            random.shuffle(&mut predecessors);
            next = predecessors.into_iter().flatten().find(|&predecessor| self.nodes[predecessor].end == start);
        }
        path
    }

    pub fn cost(&self, plant: &Plant) -> Cost {
        let mut cost = Cost::default();
        for (operation, node) in self.operations.iter().zip(&self.nodes) {
            if operation.job_successor.is_none() {
                plant.charge(&mut cost, operation.item, node.end);
            }
        }
        cost
    }

    pub fn plan(&self) -> Plan {
        let mut turns = Vec::new();
        for &number in &self.topological_order {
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
