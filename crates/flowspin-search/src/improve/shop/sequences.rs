//! A solution of a shop: a station for each operation, and an order on each station.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use flowspin_model::Tick;

use super::operations::Operation;

#[derive(Clone)]
pub struct Sequences {
    /// By operation: the index of its choice.
    pub chosen: Vec<usize>,
    /// By station: its operations in order.
    pub queues: Vec<Vec<usize>>,
    /// All operations, each after its predecessors in its job and on its station.
    pub order: Vec<u32>,
}

/// An operation whose job predecessor is scheduled. The greatest goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Available {
    since: Reverse<Tick>,
    tie_break: u32,
    operation: usize,
}

impl Sequences {
    /// A dispatch rule: whichever operation is available first goes to the station where it ends soonest.
    pub fn greedy(operations: &[Operation], stations: usize, random: &mut Rng) -> Sequences {
        let mut sequences =
            Sequences { chosen: vec![0; operations.len()], queues: vec![Vec::new(); stations], order: Vec::new() };
        let mut free_from = vec![0; stations];
        let mut available =
            |operation: usize, since: Tick| Available { since: Reverse(since), tie_break: random.u32(..), operation };
        let mut heap: BinaryHeap<Available> = (0..operations.len())
            .filter(|&number| operations[number].job_predecessor.is_none())
            .map(|number| available(number, operations[number].choices[0].release))
            .collect();
        while let Some(Available { since: Reverse(since), operation, .. }) = heap.pop() {
            let choices = &operations[operation].choices;
            let end_with = |index: usize| free_from[choices[index].station].max(since) + choices[index].duration;
            let chosen = (0..choices.len()).min_by_key(|&index| end_with(index)).expect("an operation has a station");
            let end = end_with(chosen);
            let station = choices[chosen].station;
            free_from[station] = end;
            sequences.chosen[operation] = chosen;
            sequences.queues[station].push(operation);
            sequences.order.push(operation as u32);
            heap.extend(operations[operation].job_successor.map(|next| available(next, end)));
        }
        sequences
    }
}
