//! What the tabu search may not undo for a while.

use super::graph::{Graph, Shift};

/// Slots for each operation. The few hundred bans of a moment then seldom share one, and that would only ban more.
const SLOTS_PER_OPERATION: usize = 32;

#[derive(Default)]
pub struct Tabu {
    /// By two operations, hashed: the last step in which the first may not get back ahead of the second.
    orders: Vec<u32>,
    /// By operation and choice: the last step in which it may not get back to that station.
    stations: Vec<Vec<u32>>,
    step: u32,
}

impl Tabu {
    pub fn new(graph: &Graph) -> Tabu {
        Tabu {
            orders: vec![0; (graph.operations.len() * SLOTS_PER_OPERATION).next_power_of_two()],
            stations: graph.operations.iter().map(|operation| vec![0; operation.choices.len()]).collect(),
            step: 1,
        }
    }

    #[inline]
    fn slot(&self, first: usize, second: usize) -> usize {
        // The golden ratio spreads the rows of the table evenly over each other.
        (first.wrapping_mul(0x9e37_79b9) >> 8).wrapping_add(second) & (self.orders.len() - 1)
    }

    pub fn forbids(&self, graph: &Graph, shift: Shift) -> bool {
        let Shift { operation, choice, position: to } = shift;
        if choice != graph.sequences.chosen[operation] {
            return self.stations[operation][choice] >= self.step;
        }
        let from = graph.nodes[operation].position as usize;
        let queue = graph.queue(operation);
        let is_banned = |first: usize, second: usize| self.orders[self.slot(first, second)] >= self.step;
        match from < to {
            true => queue[from + 1..=to].iter().any(|&passed| is_banned(passed, operation)),
            false => queue[to..from].iter().any(|&passed| is_banned(operation, passed)),
        }
    }

    /// Forbids, for some steps, the way back from a shift that is about to be made.
    pub fn note(&mut self, graph: &Graph, shift: Shift, steps: u32) {
        let Some(until) = self.step.checked_add(steps + 1) else {
            *self = Tabu::new(graph);
            return;
        };
        self.step += 1;
        let Shift { operation, choice, position: to } = shift;
        let own = graph.sequences.chosen[operation];
        if choice != own {
            self.stations[operation][own] = until;
            return;
        }
        let from = graph.nodes[operation].position as usize;
        for &passed in &graph.queue(operation)[from.min(to)..=from.max(to)] {
            let slot = if from < to { self.slot(operation, passed) } else { self.slot(passed, operation) };
            self.orders[slot] = until;
        }
    }
}
