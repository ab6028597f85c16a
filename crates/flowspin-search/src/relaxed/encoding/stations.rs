//! The constraints that keep two operations apart on a station.

use flowspin_model::plant::NEVER;

use super::{Encoding, Span, value};
use crate::learning::{Gap, Literal, Task};

impl Encoding<'_> {
    pub(super) fn add_stations(&mut self) {
        let relaxed = self.relaxed;
        let mut visitors = vec![Vec::new(); relaxed.plant.tracks.len()];
        for (number, operation) in
            relaxed.operations.iter().enumerate().filter(|&(number, _)| self.spans[number].is_some())
        {
            operation.modes.clone().for_each(|mode| visitors[relaxed.modes[mode].track].push((number, mode)));
        }
        for (track, visitors) in
            visitors.iter().enumerate().filter(|&(track, _)| relaxed.plant.tracks[track].capacity == 1)
        {
            for &first in visitors {
                visitors
                    .iter()
                    .filter(|&&second| second != first)
                    .for_each(|&second| self.keep_apart(track, first, second));
            }
            let task = |&(operation, mode): &(usize, usize)| {
                let Span { start, end } = self.span(operation);
                Task { start, end, length: value(relaxed.modes[mode].length), presence: self.presences[mode] }
            };
            let tasks: Vec<Task> = visitors.iter().map(task).filter(|task| task.length > 0).collect();
            if tasks.len() > 2 {
                self.solver.add_machine(tasks, self.hours(track));
            }
        }
    }

    /// What holds if one operation goes before another on a station. Each comes with its mode there.
    fn keep_apart(&mut self, track: usize, (first, one): (usize, usize), (second, other): (usize, usize)) {
        let relaxed = self.relaxed;
        let is_one_item = relaxed.operations[first].item == relaxed.operations[second].item;
        let order = match is_one_item {
            true if relaxed.least_lag(first, second) >= NEVER => return,
            true if relaxed.least_lag(second, first) >= NEVER => Literal::TRUE,
            _ => self.order(first, second),
        };
        let families = relaxed.modes[one].family.zip(relaxed.modes[other].family);
        let setup =
            relaxed.setups[track].as_ref().zip(families).map_or(0, |(setups, (old, new))| setups.between(old, new));
        let condition = self.when(&[order, self.presences[one], self.presences[other]]);
        let gap = Gap { length: value(setup), hours: self.hours(track) };
        self.solver.add_edge(self.span(first).end, self.span(second).start, gap, condition);
    }
}
