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

/// Shows each neighbour to `visit`. `path` is a critical path from its end, and `iteration` counts the search's steps.
pub fn for_each_neighbour(graph: &Graph, path: &[usize], iteration: u64, mut visit: impl FnMut(Neighbour)) {
    let stride = path.len().div_ceil(MOST_REASSIGNED);
    let mut until_reassigned = iteration as usize % stride;
    for block in path.chunk_by(|&later, &earlier| graph.nodes[later].before.station as usize == earlier) {
        let first = graph.nodes[block[block.len() - 1]].position as usize;
        let last = graph.nodes[block[0]].position as usize;
        let queue = graph.queue(block[0]);
        for &operation in block {
            let own = graph.sequences.chosen[operation];
            let from = graph.nodes[operation].position as usize;
            let mut shift_along = |position: usize| {
                if (1..=MOST_POSITIONS).contains(&position.abs_diff(from))
                    && let Some(estimate) = estimate_along(graph, queue, from, position)
                {
                    visit(Neighbour { shift: Shift { operation, choice: own, position }, estimate });
                }
            };
            // A swap of two neighbours counts as a shift of the earlier one.
            if from == first {
                (first + 1..last + 1).for_each(shift_along);
            } else if from == last {
                (first..last - 1).for_each(shift_along);
            } else {
                shift_along(last);
                if from > first + 1 {
                    shift_along(first);
                }
            }
            if until_reassigned == 0 {
                let others = (0..graph.operations[operation].choices.len()).filter(|&choice| choice != own);
                others.filter_map(|choice| best_reassignment(graph, operation, choice)).for_each(&mut visit);
                until_reassigned = stride;
            }
            until_reassigned -= 1;
        }
    }
}

/// Whether no path leads from an operation's job successor to `other`, so that it can follow `other` with no cycle.
#[inline]
fn may_follow(graph: &Graph, operation: usize, other: usize) -> bool {
    let next = graph.nodes[operation].after.job as usize;
    let [successor, passed] = [&graph.nodes[next], &graph.nodes[other]];
    let is_unreachable =
        passed.tail + successor.duration > successor.tail || passed.end - passed.duration < successor.end;
    next == graph.nothing() || (other != next && is_unreachable)
}

/// Whether no path leads from `other` to an operation's job predecessor, so that it can precede `other`.
#[inline]
fn may_precede(graph: &Graph, operation: usize, other: usize) -> bool {
    let previous = graph.nodes[operation].before.job as usize;
    let [predecessor, passed] = [&graph.nodes[previous], &graph.nodes[other]];
    let is_unreachable =
        passed.end + predecessor.duration > predecessor.end || passed.tail - passed.duration < predecessor.tail;
    previous == graph.nothing() || (other != previous && is_unreachable)
}

/// The estimate for a shift between two positions of a queue, or nothing if it might close a cycle.
#[inline]
fn estimate_along(graph: &Graph, queue: &[usize], from: usize, to: usize) -> Option<Tick> {
    let nodes = &graph.nodes;
    let operation = queue[from];
    let mut end = nodes[nodes[queue[from.min(to)]].before.station as usize].end;
    let mut longest = 0;
    let mut append = |moved: usize| {
        end = end.max(nodes[moved].available) + nodes[moved].duration;
        longest = longest.max(end + graph.job_tail(moved));
    };
    if from < to {
        may_follow(graph, operation, queue[to]).then_some(())?;
        queue[from + 1..=to].iter().for_each(|&passed| append(passed));
        append(operation);
    } else {
        may_precede(graph, operation, queue[to]).then_some(())?;
        append(operation);
        queue[to..from].iter().for_each(|&passed| append(passed));
    }
    Some(longest.max(end + nodes[nodes[queue[from.max(to)]].after.station as usize].tail))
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
        let start = ahead.map_or(available, |ahead| available.max(graph.nodes[ahead].end));
        let rest = behind.map_or(job_tail, |behind| job_tail.max(graph.nodes[behind].tail));
        let estimate = start + target.duration + rest;
        is_acyclic.then_some(Neighbour { shift: Shift { operation, choice, position }, estimate })
    };
    (low..high + 1).step_by(stride).filter_map(priced).min_by_key(|neighbour| neighbour.estimate)
}
