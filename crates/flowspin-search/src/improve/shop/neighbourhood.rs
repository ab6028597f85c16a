//! The shifts that could shorten a critical path, each priced by heads and tails without being made.
//!
//! A block is a run of critical operations on one station. Reordering its inside gains nothing, so an operation goes
//! to an end of its block, from an end into it, or to another station.

use flowspin_model::Tick;

use super::graph::{Graph, Shift};

/// The farthest that an operation moves along its station, and the most positions that it tries on another.
/// Without a limit, a step would take time quadratic in the jobs. Shops of up to this many jobs never meet it.
const MOST_POSITIONS: usize = 100;
/// Of a longer critical path, only this many operations look at other stations in one step, by turns.
const MOST_REASSIGNED: usize = 200;

#[derive(Clone, Copy)]
pub struct Neighbour {
    pub shift: Shift,
    /// The longest path through the operations that the shift touches, as an estimate of the makespan.
    pub estimate: Tick,
}

/// `path` is a critical path from its end, and `iteration` counts the steps of the search.
pub fn neighbours(graph: &Graph, path: &[usize], iteration: u64) -> Vec<Neighbour> {
    let mut neighbours = Vec::new();
    let mut ends = Vec::new();
    let stride = path.len().div_ceil(MOST_REASSIGNED);
    let mut until_reassigned = iteration as usize % stride;
    for block in path.chunk_by(|&later, &earlier| graph.nodes[later].station_predecessor == Some(earlier)) {
        let first = graph.nodes[block[block.len() - 1]].position;
        let last = graph.nodes[block[0]].position;
        for &operation in block {
            let own = graph.sequences.chosen[operation];
            let from = graph.nodes[operation].position;
            let mut shift_along = |position: usize| {
                if (1..=MOST_POSITIONS).contains(&position.abs_diff(from))
                    && let Some(estimate) = estimate_along(graph, operation, position, &mut ends)
                {
                    neighbours.push(Neighbour { shift: Shift { operation, choice: own, position }, estimate });
                }
            };
            if from == first || from == last {
                (first..=last).for_each(shift_along);
            } else {
                shift_along(first);
                shift_along(last);
            }
            if until_reassigned == 0 {
                let others = (0..graph.operations[operation].choices.len()).filter(|&choice| choice != own);
                neighbours.extend(others.filter_map(|choice| best_reassignment(graph, operation, choice)));
                until_reassigned = stride;
            }
            until_reassigned -= 1;
        }
    }
    neighbours
}

/// Whether no path leads from an operation's job successor to `other`, so that it can follow `other` with no cycle.
#[inline]
fn may_follow(graph: &Graph, operation: usize, other: usize) -> bool {
    graph.operations[operation].job_successor.is_none_or(|next| {
        other != next && graph.nodes[other].tail + graph.nodes[next].duration > graph.nodes[next].tail
    })
}

/// Whether no path leads from `other` to an operation's job predecessor, so that it can precede `other`.
#[inline]
fn may_precede(graph: &Graph, operation: usize, other: usize) -> bool {
    graph.operations[operation].job_predecessor.is_none_or(|previous| {
        other != previous && graph.nodes[other].end + graph.nodes[previous].duration > graph.nodes[previous].end
    })
}

/// The estimate for a shift along the operation's own station, or nothing if it might close a cycle.
/// `ends` is scratch space.
fn estimate_along(graph: &Graph, operation: usize, to: usize, ends: &mut Vec<Tick>) -> Option<Tick> {
    let queue = graph.queue(operation);
    let from = graph.nodes[operation].position;
    let is_acyclic =
        if from < to { may_follow(graph, operation, queue[to]) } else { may_precede(graph, operation, queue[to]) };
    if !is_acyclic {
        return None;
    }
    let low = from.min(to);
    let high = from.max(to);
    let after_shift = |position: usize| match position {
        _ if position == to => operation,
        _ if from < to => queue[position + 1],
        _ => queue[position - 1],
    };
    let reordered = (low..high + 1).map(after_shift);

    let mut end = graph.end_of(graph.nodes[queue[low]].station_predecessor);
    ends.clear();
    for moved in reordered.clone() {
        end = end.max(graph.nodes[moved].available) + graph.nodes[moved].duration;
        ends.push(end);
    }
    let mut tail = graph.tail_of(graph.nodes[queue[high]].station_successor);
    let mut longest = 0;
    for (moved, end) in reordered.zip(ends.iter()).rev() {
        tail = tail.max(graph.job_tail(moved));
        longest = longest.max(end + tail);
        tail += graph.nodes[moved].duration;
    }
    Some(longest)
}

/// The best position for an operation on the station of another choice.
fn best_reassignment(graph: &Graph, operation: usize, choice: usize) -> Option<Neighbour> {
    let target = &graph.operations[operation].choices[choice];
    let queue = &graph.sequences.queues[target.station];
    let available = graph.nodes[operation].available;
    let job_tail = graph.job_tail(operation);
    // Ends rise along a station and tails fall, so a best position lies between these two.
    let last_undelayed = queue.partition_point(|&other| graph.nodes[other].end <= available);
    let first_undelaying = queue.partition_point(|&other| graph.nodes[other].tail > job_tail);
    let low = last_undelayed.min(first_undelaying);
    let high = last_undelayed.max(first_undelaying);
    let stride = (high - low).div_ceil(MOST_POSITIONS).max(1);

    let priced = |position: usize| {
        let ahead = queue[..position].last().copied();
        let behind = queue.get(position).copied();
        let is_acyclic = ahead.is_none_or(|ahead| may_follow(graph, operation, ahead))
            && behind.is_none_or(|behind| may_precede(graph, operation, behind));
        let estimate = available.max(graph.end_of(ahead)) + target.duration + job_tail.max(graph.tail_of(behind));
        is_acyclic.then_some(Neighbour { shift: Shift { operation, choice, position }, estimate })
    };
    (low..high + 1).step_by(stride).filter_map(priced).min_by_key(|neighbour| neighbour.estimate)
}
