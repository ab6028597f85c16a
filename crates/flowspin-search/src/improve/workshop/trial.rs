//! Tries a change on a timeline. It re-times only what the change touches, and gives up once it cannot win.
//!
//! Past the last changed link, each critical path that remains is as long as it was. So the delays so far, times the
//! pulls of the operations that wait for them, bound the rest of the cost from below. With calendars it is an estimate.

use flowspin_model::Tick;

use super::floor::{Floor, Room, Times};
use super::prices::Prices;
use super::timeline::{Node, Timeline};

/// An operation goes just before the one that has the rank `slot`.
#[derive(Clone, Copy)]
pub struct Placement {
    pub node: u32,
    pub choice: u32,
    pub slot: u32,
}

/// Each item's operations must stay in order: by slot, and then by node.
#[derive(Default)]
pub struct Change {
    pub placements: Vec<Placement>,
    /// Operations that a shorter route does without.
    pub dropped: Vec<u32>,
}

#[derive(Default)]
pub struct Trial {
    /// A bit for each rank whose operation must be timed again.
    stale: Vec<u64>,
    /// The least and the greatest rank at which the order or a link has changed.
    first_changed: u32,
    last_changed: u32,
    old_nodes: Vec<(u32, Node)>,
    old_times: Vec<(u32, Times)>,
    new_finishes: Vec<(u32, Tick)>,
    /// The rise of the price, from the items that are timed to their finish, and as expected from the rest.
    rise: f64,
    expected: f64,
    scratch: Vec<u32>,
    /// Operations timed, as a measure of effort.
    pub timed: u64,
}

impl Trial {
    /// Makes the change if it raises the price by no more than `allowance`, and tells whether it did.
    pub fn attempt(
        &mut self,
        floor: &Floor,
        prices: &Prices,
        line: &mut Timeline,
        change: &mut Change,
        allowance: f64,
    ) -> bool {
        change.placements.sort_unstable_by_key(|placement| (placement.slot, placement.node));
        self.stale.clear();
        self.stale.resize(line.order.len() / 64 + 1, 0);
        self.old_nodes.clear();
        self.old_times.clear();
        self.new_finishes.clear();
        self.rise = 0.0;
        self.expected = 0.0;
        self.relink(floor, line, change);
        let wins = self.retime(floor, prices, line, change, allowance);
        for &(node, times) in &self.old_times {
            let node = &mut line.nodes[node as usize];
            node.drift = 0.0;
            if !wins {
                node.times = times;
            }
        }
        if wins {
            self.keep(line, change);
        } else {
            self.old_nodes.iter().rev().for_each(|&(number, node)| line.nodes[number as usize] = node);
        }
        wins
    }

    fn edit<'t>(&mut self, line: &'t mut Timeline, node: u32) -> &'t mut Node {
        self.old_nodes.push((node, *line.node(node)));
        &mut line.nodes[node as usize]
    }

    fn relink(&mut self, floor: &Floor, line: &mut Timeline, change: &Change) {
        self.first_changed = change.placements[0].slot;
        self.last_changed = change.placements[change.placements.len() - 1].slot;
        let moved = || change.placements.iter().map(|placement| placement.node).chain(change.dropped.iter().copied());
        for number in moved() {
            if line.node(number).is_in_order {
                self.first_changed = self.first_changed.min(line.rank(number));
                self.last_changed = self.last_changed.max(line.rank(number));
                let Node { ahead, behind, .. } = *line.node(number);
                self.edit(line, number).is_in_order = false;
                self.edit(line, ahead).behind = behind;
                self.edit(line, behind).ahead = ahead;
            }
        }
        for &Placement { node: number, choice, slot } in &change.placements {
            let work = *floor.choice(choice);
            let queue = &line.queues[work.machine as usize];
            let later = &queue[queue.partition_point(|&other| line.rank(other) < slot)..];
            let behind = later.iter().copied().find(|&other| line.node(other).is_in_order).unwrap_or(work.machine);
            let ahead = line.node(behind).ahead;
            let node = self.edit(line, number);
            *node = Node { work, choice, ahead, behind, ..*node };
            node.times.freed = floor.open_time(work.machine, node.times.end);
            self.edit(line, ahead).behind = number;
            self.edit(line, behind).ahead = number;
        }
        for index in 0..self.old_nodes.len() {
            let (number, old) = self.old_nodes[index];
            let node = line.node(number);
            let is_queue = || matches!(floor.machines[node.work.machine as usize].room, Room::Queue(_));
            if node.is_in_order && (node.ahead != old.ahead || is_queue()) {
                self.last_changed = self.last_changed.max(line.rank(number));
                self.mark(line, number);
                self.mark_queue(floor, line, node);
            }
        }
    }

    #[inline(always)]
    fn mark(&mut self, line: &Timeline, node: u32) {
        if line.node(node).is_in_order {
            let rank = line.rank(node) as usize;
            self.stale[rank / 64] |= 1 << (rank % 64);
        }
    }

    /// On a machine with several places, marks all that may wait for the place of this operation or one ahead.
    #[inline(always)]
    fn mark_queue(&mut self, floor: &Floor, line: &Timeline, node: &Node) {
        if let Room::Queue(places) = floor.machines[node.work.machine as usize].room {
            let behind = std::iter::successors(Some(node.behind), |&other| Some(line.node(other).behind));
            behind
                .take(places)
                .take_while(|&other| other != node.work.machine)
                .for_each(|other| self.mark(line, other));
        }
    }

    fn retime(&mut self, floor: &Floor, prices: &Prices, line: &mut Timeline, change: &Change, allowance: f64) -> bool {
        let mut word = self.first_changed as usize / 64;
        let mut placed = 0;
        loop {
            let slot = change.placements.get(placed).map_or(u32::MAX, |placement| placement.slot);
            let last_word = (slot as usize / 64).min(self.stale.len() - 1);
            while word < last_word && self.stale[word] == 0 {
                word += 1;
            }
            let bits = self.stale[word];
            let rank = if bits == 0 { u32::MAX } else { word as u32 * 64 + bits.trailing_zeros() };
            let number = if rank < slot {
                if rank > self.last_changed && self.rise + self.expected > allowance {
                    return false;
                }
                self.stale[word] &= bits - 1;
                line.order[rank as usize]
            } else if let Some(placement) = change.placements.get(placed) {
                placed += 1;
                placement.node
            } else {
                return self.rise <= allowance;
            };
            self.time(floor, prices, line, number);
        }
    }

    #[inline(always)]
    fn time(&mut self, floor: &Floor, prices: &Prices, line: &mut Timeline, number: u32) {
        self.timed += 1;
        let times = line.earliest(floor, number);
        let node = line.node(number);
        self.expected -= f64::from(node.item_pull * line.node(number - 1).drift)
            + f64::from(node.machine_pull * line.node(node.ahead).drift);
        if times == node.times && node.is_in_order {
            return;
        }
        let drift = (times.freed - node.times.freed) as f32;
        self.old_times.push((number, node.times));
        self.expected += f64::from(line.node(node.behind).machine_pull * drift);
        self.mark(line, node.behind);
        self.mark_queue(floor, line, node);
        if node.work.next.is_some() {
            self.expected += f64::from(line.node(number + 1).item_pull * drift);
            self.mark(line, number + 1);
        } else {
            let item = node.item as usize;
            self.rise += prices.of(floor.plant, item, times.end) - prices.of(floor.plant, item, line.finishes[item]);
            self.new_finishes.push((node.item, times.end));
        }
        let node = &mut line.nodes[number as usize];
        node.times = times;
        node.drift = drift;
    }

    /// Brings the order, the ranks and the queues in line with a change that has won.
    fn keep(&mut self, line: &mut Timeline, change: &Change) {
        self.new_finishes.iter().for_each(|&(item, finish)| line.finishes[item as usize] = finish);
        let first = self.first_changed as usize;
        let end = (self.last_changed as usize + 1).min(line.order.len());
        let mut placements = change.placements.iter().peekable();
        self.scratch.clear();
        for rank in first..end {
            while let Some(placement) = placements.next_if(|placement| placement.slot as usize == rank) {
                self.scratch.push(placement.node);
            }
            self.scratch.extend(Some(line.order[rank]).filter(|&node| line.node(node).is_in_order));
        }
        self.scratch.extend(placements.map(|placement| placement.node));
        line.order.splice(first..end, self.scratch.iter().copied());
        let shifted_end = if self.scratch.len() == end - first { end } else { line.order.len() };
        for rank in first..shifted_end {
            line.rank[line.order[rank] as usize] = rank as u32;
        }
        line.clock.resize(line.order.len(), line.clock[line.clock.len() - 1]);

        self.scratch.clear();
        self.scratch.extend(self.old_nodes.iter().filter(|(_, old)| old.is_in_order).map(|(_, old)| old.work.machine));
        for placement in &change.placements {
            line.nodes[placement.node as usize].is_in_order = true;
            self.scratch.push(line.node(placement.node).work.machine);
        }
        self.scratch.sort_unstable();
        self.scratch.dedup();
        for &machine in &self.scratch {
            let behind = |&node: &u32| Some(line.nodes[node as usize].behind);
            let ring = std::iter::successors(Some(machine), behind).skip(1);
            line.queues[machine as usize].clear();
            line.queues[machine as usize].extend(ring.take_while(|&node| node != machine));
        }
    }
}
