//! From a plan to the solver's first guesses, and from its solution back.

use flowspin_model::{Cost, Plan};

use super::{Encoding, Span};
use crate::learning::LARGEST;

impl Encoding<'_> {
    /// Makes the search try the stations and the orders of a plan first.
    pub fn follow(&mut self, plan: &Plan) {
        let relaxed = self.relaxed;
        let mut ranks = vec![0; self.spans.len()];
        for (rank, turn) in plan.turns.iter().enumerate() {
            let Some(hop) = turn.hop.map(|id| relaxed.plant.routes.hop(id)) else { continue };
            let mut operations = relaxed.jobs[turn.item as usize].operations.clone();
            if let Some(operation) =
                operations.find(|&operation| hop.step() == Some(relaxed.operations[operation].step))
            {
                ranks[operation] = rank;
                for mode in relaxed.operations[operation].modes.clone() {
                    self.solver.prefer(self.presences[mode], relaxed.modes[mode].track == hop.track());
                }
            }
        }
        self.orders
            .iter()
            .for_each(|(&(first, second), &order)| self.solver.prefer(order, ranks[first] < ranks[second]));
    }

    /// The cost of the solver's solution.
    pub fn cost(&self) -> Cost {
        let mut cost = Cost::default();
        for (item, finish) in self.finishes.iter().enumerate() {
            finish.inspect(|&finish| self.relaxed.plant.charge(&mut cost, item, self.solver.least(finish).into()));
        }
        cost
    }

    /// The operations of the solver's solution by time, each with its station. Those that it left out come last.
    pub fn sequence(&self) -> Vec<(usize, usize)> {
        let relaxed = self.relaxed;
        let track = |operation: usize| {
            let mut modes = relaxed.operations[operation].modes.clone();
            modes.find(|&mode| self.solver.holds(self.presences[mode])).map_or(0, |mode| relaxed.modes[mode].track)
        };
        let mut sequence: Vec<(usize, usize)> =
            (0..self.spans.len()).map(|operation| (operation, track(operation))).collect();
        let times = |span: Span| [span.start, span.end].map(|point| self.solver.least(point));
        sequence.sort_by_key(|&(operation, _)| self.spans[operation].map_or([LARGEST; 2], times));
        sequence
    }
}
