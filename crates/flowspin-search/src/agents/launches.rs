//! Which items may launch next.

use std::collections::BTreeSet;

use flowspin_model::plant::Kinds;

pub struct Launches<'a> {
    kinds: &'a Kinds,
    /// The first item of each launch queue that has not launched.
    next: BTreeSet<usize>,
    /// By launch queue: how many have launched.
    launched: Vec<usize>,
}

impl<'a> Launches<'a> {
    pub fn new(kinds: &'a Kinds) -> Launches<'a> {
        let next = kinds.launch_queues.iter().filter_map(|queue| queue.first().copied()).collect();
        Launches { kinds, next, launched: vec![0; kinds.launch_queues.len()] }
    }

    pub fn are_over(&self) -> bool {
        self.next.is_empty()
    }

    pub fn next(&self) -> impl Iterator<Item = usize> {
        self.next.iter().copied()
    }

    pub fn launch(&mut self, item: usize) {
        let queue = self.kinds.queue_of[item];
        self.launched[queue] += 1;
        self.next.remove(&item);
        self.next.extend(self.kinds.launch_queues[queue].get(self.launched[queue]));
    }
}
