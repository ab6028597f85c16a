//! The two ways in which the exact search works towards a proof.

use flowspin_model::{Board, Key, Tick};

use crate::events::{NO_LIMIT, Pruner, Tables};
use crate::exact::{Outcome, Search};
use crate::improve::Method;

/// The nodes that the first probe may take: some tens of milliseconds.
const FIRST_ALLOWANCE: u64 = 20_000;
/// A probe that ends within this fraction of its allowance was cheap, so the next one aims twice as high.
const CHEAP_DIVISOR: u64 = 4;
/// A higher limit costs more, so a probe may take this many times the nodes of one that ended.
const ALLOWANCE_GROWTH: u64 = 3;
/// What the stride is divided by after a probe is given up. More than 2, so as not to swing between two strides.
const STRIDE_CUT: Tick = 3;

/// What one slice of a search did.
struct Slice {
    nodes: u64,
    is_exhausted: bool,
}

/// Searches for up to `nodes` below `limit`, and posts the schedule or the bound that it finds.
fn search_slice(search: &Search, pruner: &mut Pruner, board: &Board, limit: Key, nodes: u64) -> Slice {
    let mut budget = nodes;
    let outcome = search.run(pruner, limit.min(board.limit()), &mut budget);
    match &outcome {
        Outcome::Found(plan) => {
            board.offer(plan, None);
        }
        Outcome::Paused => {}
        Outcome::Exhausted => board.raise(limit),
    }
    Slice { nodes: nodes - budget, is_exhausted: matches!(outcome, Outcome::Exhausted) }
}

/// A thread's part in the search of everything below the incumbent.
pub struct Exhaustive<'a, 'b> {
    search: &'b Search<'a>,
    pruner: Pruner,
    nodes_per_slice: u64,
}

impl<'a, 'b> Exhaustive<'a, 'b> {
    pub fn new(tables: &Tables, search: &'b Search<'a>) -> Exhaustive<'a, 'b> {
        Exhaustive { search, pruner: Pruner::new(tables), nodes_per_slice: tables.nodes_per_slice() }
    }
}

impl Method for Exhaustive<'_, '_> {
    fn slice(&mut self, board: &Board) -> u64 {
        search_slice(self.search, &mut self.pruner, board, NO_LIMIT, self.nodes_per_slice).nodes
    }
}

/// A search below one limit.
struct Probe<'a> {
    search: Search<'a>,
    limit: Tick,
    nodes: u64,
}

/// Raises the lower bound, by searches below limits just above it. Those are small, since bounds cut them early.
pub struct Probes<'a> {
    tables: &'a Tables<'a>,
    pruner: Pruner,
    memory_bytes: usize,
    running: Option<Probe<'a>>,
    /// How far above the bound the next limit lies.
    stride: Tick,
    /// The nodes that a probe may take before a shorter stride is tried.
    allowance: u64,
}

impl<'a> Probes<'a> {
    pub fn new(tables: &'a Tables<'a>, memory_bytes: usize) -> Probes<'a> {
        let pruner = Pruner::new(tables);
        Probes { tables, pruner, memory_bytes, running: None, stride: 1, allowance: FIRST_ALLOWANCE }
    }
}

impl Method for Probes<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let bound = board.bound().0;
        let gap = board.limit().0 - bound;
        self.stride = self.stride.min(gap / 2).max(1);
        let mut probe = match self.running.take() {
            Some(probe) if probe.limit > bound => probe,
            _ => Probe { search: Search::new(self.tables, self.memory_bytes), limit: bound + self.stride, nodes: 0 },
        };
        let budget = self.tables.nodes_per_slice();
        let slice = search_slice(&probe.search, &mut self.pruner, board, (probe.limit, 0), budget);
        if slice.is_exhausted {
            if CHEAP_DIVISOR * probe.nodes < self.allowance {
                self.stride *= 2;
            }
            self.allowance = self.allowance.max(ALLOWANCE_GROWTH * probe.nodes);
        } else if probe.nodes > self.allowance && probe.limit > bound + 1 {
            self.stride /= STRIDE_CUT;
            self.allowance += self.allowance / 2;
        } else {
            probe.nodes += slice.nodes;
            self.running = Some(probe);
        }
        slice.nodes
    }
}
