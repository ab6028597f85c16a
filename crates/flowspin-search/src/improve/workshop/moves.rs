//! Random changes to a timeline. Each keeps the order of every item's steps, so none can close a cycle.

use fastrand::Rng;
use flowspin_model::Tick;

use super::floor::Floor;
use super::timeline::Timeline;
use super::trial::{Change, Placement};

/// Draws for an operation on a critical path, before any other will do.
const CRITICAL_DRAWS: usize = 3;
/// An operation moves by up to 2 to the power of this many positions. Short moves are the likeliest.
const MOST_DISTANCE_BITS: u32 = 6;
/// How far to look along a machine for an operation of the same family.
const FAMILY_REACH: usize = 12;
/// The longest run of one family that moves as a block.
const LONGEST_BLOCK: usize = 12;

pub struct Moves<'m> {
    pub floor: &'m Floor<'m>,
    pub line: &'m Timeline,
    /// By product: its items.
    pub peers: &'m [Vec<u32>],
    pub random: &'m mut Rng,
    pub change: &'m mut Change,
}

impl Moves<'_> {
    /// Fills in the change. Nothing if the draw came to nothing.
    pub fn draw(&mut self) -> Option<()> {
        self.change.placements.clear();
        self.change.dropped.clear();
        let node = self.operation();
        // Shares in percent. The shift of one operation is the cheapest move, and can reach every schedule of a route.
        match self.random.u32(..100) {
            0..45 => self.shift(node),
            45..60 => self.exchange(node),
            60..75 => self.shift_block(node),
            75..90 => self.reinsert_item(node),
            _ => self.trade_items(node),
        }
    }

    fn operation(&mut self) -> u32 {
        let line = self.line;
        let mut node = 0;
        for _ in 0..CRITICAL_DRAWS {
            node = line.order[self.random.usize(..line.order.len())];
            if line.node(node).machine_pull + line.node(line.node(node).behind).machine_pull > 0.0 {
                break;
            }
        }
        node
    }

    fn distance(&mut self, room: usize) -> usize {
        let bits = self.random.u32(..=room.max(1).ilog2().min(MOST_DISTANCE_BITS));
        self.random.usize(1..=1 << bits)
    }

    /// A choice that leads to the same stage as the operation's own, and often that one.
    fn any_choice(&mut self, node: u32) -> u32 {
        let choice = self.random.u32(self.floor.choices_at(self.line.stage(node)));
        let own = self.line.node(node);
        if self.floor.choice(choice).next == own.work.next { choice } else { own.choice }
    }

    /// The operation's choice on a machine, if it has one that keeps its route.
    fn choice_on(&self, node: u32, machine: u32) -> Option<u32> {
        let next = self.line.node(node).work.next;
        let fits =
            |&choice: &u32| self.floor.choice(choice).machine == machine && self.floor.choice(choice).next == next;
        self.floor.choices_at(self.line.stage(node)).find(fits)
    }

    fn queue_of(&self, choice: u32) -> &[u32] {
        &self.line.queues[self.floor.choice(choice).machine as usize]
    }

    /// How many operations on a choice's machine come before a slot.
    fn position(&self, choice: u32, slot: u32) -> usize {
        self.queue_of(choice).partition_point(|&other| self.line.rank(other) < slot)
    }

    fn slot_at(&self, time: Tick) -> u32 {
        self.line.clock.partition_point(|&start| start < time) as u32
    }

    fn time_at(&self, slot: u32) -> Tick {
        self.line.clock[(slot as usize).min(self.line.clock.len() - 1)]
    }

    /// A slot near a block's own, between two other operations on the machine of `choice`, and often beside its family.
    fn target(&mut self, first: u32, last: u32, choice: u32) -> Option<u32> {
        let line = self.line;
        let work = self.floor.choice(choice);
        let queue = &line.queues[work.machine as usize];
        let stays = work.machine == line.node(first).work.machine;
        let distance = self.distance(queue.len()) - usize::from(!stays);
        let is_earlier = self.random.bool();
        let mut position = if is_earlier {
            self.position(choice, line.rank(first)).checked_sub(distance)?
        } else {
            Some(self.position(choice, line.rank(last) + 1) + distance).filter(|&position| position <= queue.len())?
        };
        if self.floor.machines[work.machine as usize].setups.is_some() && self.random.u32(..4) > 0 {
            let family = |position: usize| queue.get(position).map(|&other| line.node(other).work.family);
            let suits = |&position: &usize| {
                let sides = [family(position.wrapping_sub(1)), family(position)];
                sides.contains(&Some(work.family)) || (first != last && sides[0] != sides[1])
            };
            let found = if is_earlier {
                (0..=position).rev().take(FAMILY_REACH).find(suits)
            } else {
                (position..=queue.len()).take(FAMILY_REACH).find(suits)
            };
            position = found.unwrap_or(position);
        }
        let least = position.checked_sub(1).map_or(0, |ahead| line.rank(queue[ahead]) + 1);
        let most = queue.get(position).map_or(line.order.len() as u32, |&behind| line.rank(behind));
        Some(line.rank(first).clamp(least, most))
    }

    /// Places an operation, and drags along those steps of its item that would be out of order.
    fn place(&mut self, node: u32, choice: u32, slot: u32) -> Option<()> {
        let line = self.line;
        let item = line.node(node).item;
        if self.change.placements.iter().any(|placement| line.node(placement.node).item == item) {
            return None;
        }
        self.change.placements.push(Placement { node, choice, slot });
        // Either the other steps make way in time, or they move no further than the order demands.
        let pace = Tick::from(self.random.u32(..4) > 0);
        let mut time = self.time_at(slot);
        let mut limit = slot;
        let mut earlier = node - 1;
        while line.node(earlier).is_in_order && line.rank(earlier) >= limit {
            time -= pace * line.node(earlier).work.duration;
            limit = if pace == 0 { limit } else { limit.min(self.slot_at(time)) };
            self.change.placements.push(Placement { node: earlier, choice: line.node(earlier).choice, slot: limit });
            earlier -= 1;
        }
        time = self.time_at(slot);
        limit = slot;
        let mut later = node;
        while line.node(later).work.next.is_some() && line.rank(later + 1) < limit {
            time += pace * line.node(later).work.duration;
            limit = limit.max(self.slot_at(time));
            later += 1;
            self.change.placements.push(Placement { node: later, choice: line.node(later).choice, slot: limit });
        }
        Some(())
    }

    /// One operation goes along its machine or to another.
    fn shift(&mut self, node: u32) -> Option<()> {
        let choice = self.any_choice(node);
        let slot = self.target(node, node, choice)?;
        self.place(node, choice, slot)
    }

    /// Two operations trade places.
    fn exchange(&mut self, node: u32) -> Option<()> {
        let choice = self.any_choice(node);
        let slot = self.target(node, node, choice)?;
        let position = self.position(choice, slot).checked_sub(usize::from(slot > self.line.rank(node)))?;
        let other = *self.queue_of(choice).get(position)?;
        let other_choice = self.choice_on(other, self.line.node(node).work.machine)?;
        self.place(node, choice, self.line.rank(other))?;
        self.place(other, other_choice, self.line.rank(node))
    }

    /// A run of one family, or its part on one side of an operation, moves as a whole.
    fn shift_block(&mut self, node: u32) -> Option<()> {
        let line = self.line;
        let work = line.node(node).work;
        if self.floor.machines[work.machine as usize].setups.is_none() {
            return self.shift(node);
        }
        let run = |step: &dyn Fn(u32) -> u32| {
            let all = std::iter::successors(Some(node), |&other| Some(step(other)));
            let same = all.take_while(|&other| other != work.machine && line.node(other).work.family == work.family);
            same.take(LONGEST_BLOCK / 2).last().unwrap_or(node)
        };
        let part = self.random.u32(..4);
        let first = if part == 0 { node } else { run(&|other| line.node(other).ahead) };
        let last = if part == 1 { node } else { run(&|other| line.node(other).behind) };
        let choice = self.any_choice(node);
        let slot = self.target(first, last, choice)?;
        let mut member = first;
        loop {
            self.place(member, self.choice_on(member, self.floor.choice(choice).machine)?, slot)?;
            if member == last {
                return Some(());
            }
            member = line.node(member).behind;
        }
    }

    /// A whole item is taken out and put in again at another time, perhaps on other machines or another route.
    fn reinsert_item(&mut self, node: u32) -> Option<()> {
        let line = self.line;
        let steps = line.steps(line.node(node).item);
        let slot = self.target(node, node, line.node(node).choice)?;
        let reroutes = self.floor.has_routes && self.random.bool();
        let keeps_waits = !reroutes && self.random.bool();
        let offset = self.time_at(slot) - self.time_at(line.rank(node));
        let lead: Tick = (steps.start..node).map(|step| line.node(step).work.duration).sum();
        let mut time = (self.time_at(slot) - lead).max(line.node(steps.start - 1).times.end);
        let mut slot = 0;
        let mut step = steps.start;
        let mut stage = Some(line.stage(step));
        while let Some(at) = stage {
            let choice = match self.random.u32(..3) {
                _ if reroutes => self.random.u32(self.floor.choices_at(at)),
                0 => self.any_choice(step),
                _ => line.node(step).choice,
            };
            if keeps_waits {
                time = self.time_at(line.rank(step)) + offset;
            }
            slot = self.beside_family(step, choice, slot.max(self.slot_at(time)));
            self.change.placements.push(Placement { node: step, choice, slot });
            let work = self.floor.choice(choice);
            time = (time.max(self.time_at(slot)) + work.duration).min(flowspin_model::plant::NEVER);
            stage = work.next;
            step += 1;
        }
        self.change.dropped.extend(step..steps.end);
        Some(())
    }

    /// The first slot from `slot` on that has an operation of the same family beside it, if one is near.
    fn beside_family(&mut self, node: u32, choice: u32, slot: u32) -> u32 {
        let work = self.floor.choice(choice);
        if self.floor.machines[work.machine as usize].setups.is_none() {
            return slot;
        }
        let reach = self.random.usize(1..FAMILY_REACH);
        let near = self.queue_of(choice).iter().skip(self.position(choice, slot).saturating_sub(1)).take(reach);
        let kin = near.copied().find(|&other| other != node && self.line.node(other).work.family == work.family);
        kin.map_or(slot, |kin| slot.max(self.line.rank(kin)))
    }

    /// Two items of one product trade their places, for all steps or from one on. Equal lots just trade names.
    fn trade_items(&mut self, node: u32) -> Option<()> {
        let line = self.line;
        let item = line.node(node).item;
        let mut peers = &self.peers[self.floor.plant.items[item as usize].product];
        if peers.len() == 1 {
            peers = &self.peers[self.random.usize(..self.peers.len())];
        }
        let mut peer = || self.random.choice(peers).copied().filter(|&other| other != item);
        // Of two, the one that finishes closer by is the likelier to win.
        let gap = |&other: &u32| line.finishes[other as usize].abs_diff(line.finishes[item as usize]);
        let other = [peer(), peer()].into_iter().flatten().min_by_key(gap)?;
        let own = line.steps(item);
        let others = line.steps(other);
        let kept = if self.random.bool() { 0 } else { node - own.start };
        if own.len() != others.len() {
            return None;
        }
        for (steps, models) in [(own.clone(), others.clone()), (others, own)] {
            let mut slot = if kept == 0 { 0 } else { line.rank(steps.start + kept - 1) + 1 };
            for (step, model) in steps.zip(models).skip(kept as usize) {
                let choice = self.choice_on(step, line.node(model).work.machine).unwrap_or(line.node(step).choice);
                slot = slot.max(line.rank(model));
                self.change.placements.push(Placement { node: step, choice, slot });
            }
        }
        Some(())
    }
}
