//! The two ways in which the exact search works towards a proof.

use flowspin_model::{Board, Key, Tick};

use crate::events::{Judge, Tables};
use crate::exact::{Pause, Search};
use crate::improve::Method;

/// One slice of a search below `limit`. Returns the nodes visited, and whether the search is over.
fn advance(search: &Search, judge: &mut Judge, board: &Board, limit: Key, nodes: u64) -> (u64, bool) {
    let mut budget = nodes;
    let pause = search.run(judge, limit.min(board.limit()), &mut budget);
    match &pause {
        Pause::Found(plan) => drop(board.offer(plan, None)),
        Pause::Budget => {}
        Pause::Exhausted => board.raise(limit),
    }
    (nodes - budget, matches!(pause, Pause::Exhausted))
}

/// A thread's part in the search of everything below the best schedule.
pub struct Exhaustive<'a, 'b> {
    search: &'b Search<'a>,
    judge: Judge,
    slice: u64,
}

impl<'a, 'b> Exhaustive<'a, 'b> {
    pub fn new(tables: &Tables, search: &'b Search<'a>) -> Exhaustive<'a, 'b> {
        Exhaustive { search, judge: Judge::new(tables), slice: tables.nodes_per_slice() }
    }
}

impl Method for Exhaustive<'_, '_> {
    fn slice(&mut self, board: &Board) -> u64 {
        advance(self.search, &mut self.judge, board, (Tick::MAX, 0), self.slice).0
    }
}

/// Raises the lower bound, by searches below limits just above it. Those are small, since bounds cut them early.
pub struct Probes<'a> {
    tables: &'a Tables<'a>,
    judge: Judge,
    memory_bytes: usize,
    /// The running search, its limit, and its nodes so far.
    probe: Option<(Search<'a>, Tick, u64)>,
    /// How far above the bound the next limit lies.
    stride: Tick,
    /// The nodes that a probe may take before a shorter stride is tried.
    allowance: u64,
}

impl<'a> Probes<'a> {
    pub fn new(tables: &'a Tables<'a>, memory_bytes: usize) -> Probes<'a> {
        Probes { tables, judge: Judge::new(tables), memory_bytes, probe: None, stride: 1, allowance: 20_000 }
    }
}

impl Method for Probes<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let (bound, best) = (board.bound().0, board.limit().0);
        self.stride = self.stride.min((best - bound) / 2).max(1);
        let fresh = || (Search::new(self.tables, self.memory_bytes), bound + self.stride, 0);
        let (search, limit, so_far) = self.probe.take().filter(|probe| probe.1 > bound).unwrap_or_else(fresh);
        let (nodes, is_over) = advance(&search, &mut self.judge, board, (limit, 0), self.tables.nodes_per_slice());
        if is_over {
            self.stride *= if 4 * so_far < self.allowance { 2 } else { 1 };
            self.allowance = self.allowance.max(3 * so_far);
        } else if so_far > self.allowance && limit > bound + 1 {
            self.stride /= 3;
            self.allowance += self.allowance / 2;
        } else {
            self.probe = Some((search, limit, so_far + nodes));
        }
        nodes
    }
}
