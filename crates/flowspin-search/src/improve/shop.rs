//! For floors on which an item can always step aside into a store, so that only the order on each station matters.
//!
//! This is tabu search: move an operation of the longest path to the end of its run on that station, or to another one.

use fastrand::Rng;
use flowspin_model::plant::{HopId, Reach};
use flowspin_model::{Board, Plan, Plant, Tick, Turn};

use super::method::Method;

const NONE: usize = usize::MAX;
/// Moves with no new best, after which the search goes back to the best.
const PATIENCE: u64 = 8_000;

/// A station that can do an operation.
#[derive(Clone, Copy)]
struct Choice {
    station: usize,
    time: Tick,
    /// The hop from the store.
    hop: HopId,
    /// The operation may not move to or along this station until then.
    tabu_until: u64,
}

struct Operation {
    item: usize,
    /// The item's operations before and after it.
    before: usize,
    after: usize,
    choices: Vec<Choice>,
    /// The hop into the store before it.
    parking: HopId,
}

#[derive(Clone)]
struct Sequences {
    /// By operation: the index of its choice.
    chosen: Vec<usize>,
    /// By station: its operations in order.
    queues: Vec<Vec<usize>>,
}

/// An operation goes to a position of one of its choices.
#[derive(Clone, Copy)]
struct Shift {
    operation: usize,
    choice: usize,
    position: usize,
}

pub struct Shop<'a> {
    plant: &'a Plant,
    operations: Vec<Operation>,
    now: Sequences,
    best: (Tick, Sequences),
    /// By operation: its place in its queue, its time, its earliest end, and the least time from its start to the end.
    position: Vec<usize>,
    time: Vec<Tick>,
    end: Vec<Tick>,
    tail: Vec<Tick>,
    /// The operations in an order that respects items and queues.
    order: Vec<usize>,
    makespan: Tick,
    round: u64,
    last_gain: u64,
    random: Rng,
}

/// The operations of all items, if the plant is such a shop.
fn operations(plant: &Plant, reach: &Reach) -> Option<Vec<Operation>> {
    let (routes, mut operations) = (&plant.routes, Vec::new());
    for (item, details) in plant.items.iter().enumerate() {
        let (mut place, mut before) = (details.origin, NONE);
        while !routes.finishes(place) {
            let parking = reach.parking(place)?;
            let stored = routes.hop(parking).next;
            let works: Vec<_> =
                routes.hop_ids(stored).zip(routes.hops(stored)).filter(|(_, hop)| hop.step().is_some()).collect();
            place = works.first()?.1.next;
            if works.iter().any(|(_, hop)| hop.next != place || plant.tracks[hop.track()].capacity > 1) {
                return None;
            }
            let choices = works
                .iter()
                .map(|&(id, hop)| Choice { station: hop.track(), time: hop.time, hop: id, tabu_until: 0 })
                .collect();
            let after = if routes.finishes(place) { NONE } else { operations.len() + 1 };
            operations.push(Operation { item, before, after, choices, parking });
            before = operations.len() - 1;
        }
    }
    Some(operations).filter(|_| !plant.listed && !plant.carriers_bind())
}

impl<'a> Shop<'a> {
    /// Nothing if the plant is not such a shop.
    pub fn new(plant: &'a Plant, reach: &Reach, seed: u64) -> Option<Shop<'a>> {
        let (operations, mut random) = (operations(plant, reach)?, Rng::with_seed(seed));
        // To begin with, whichever item is ready first goes to the station where it ends soonest.
        let mut now = Sequences { chosen: vec![0; operations.len()], queues: vec![Vec::new(); plant.tracks.len()] };
        let mut free = vec![0; plant.tracks.len()];
        let firsts = operations.iter().enumerate().filter(|(_, operation)| operation.before == NONE);
        let mut ready: std::collections::BinaryHeap<_> =
            firsts.map(|(number, operation)| (-plant.items[operation.item].release, random.u32(..), number)).collect();
        while let Some((time, _, number)) = ready.pop() {
            let ends = operations[number].choices.iter().map(|choice| free[choice.station].max(-time) + choice.time);
            let (end, chosen) = ends.zip(0..).min()?;
            let Operation { choices, after, .. } = &operations[number];
            (free[choices[chosen].station], now.chosen[number]) = (end, chosen);
            now.queues[choices[chosen].station].push(number);
            ready.extend((*after != NONE).then(|| (-end, random.u32(..), *after)));
        }
        let (zeros, position, best) = (vec![0; operations.len()], vec![0; operations.len()], (Tick::MAX, now.clone()));
        let [time, end, tail] = [zeros.clone(), zeros.clone(), zeros];
        let order = Vec::new();
        let mut shop = Shop {
            plant,
            operations,
            now,
            best,
            position,
            time,
            end,
            tail,
            order,
            makespan: 0,
            round: 0,
            last_gain: 0,
            random,
        };
        shop.evaluate().then_some(shop)
    }

    fn queue(&self, operation: usize) -> &[usize] {
        &self.now.queues[self.operations[operation].choices[self.now.chosen[operation]].station]
    }

    /// The operations before and after one on its station.
    fn neighbours(&self, operation: usize) -> [usize; 2] {
        let position = self.position[operation];
        [position.wrapping_sub(1), position + 1].map(|at| self.queue(operation).get(at).copied().unwrap_or(NONE))
    }

    fn end_of(&self, operation: usize) -> Tick {
        self.end.get(operation).copied().unwrap_or(0)
    }

    fn tail_of(&self, operation: usize) -> Tick {
        self.tail.get(operation).copied().unwrap_or(0)
    }

    /// When an operation's item is ready for it.
    fn ready(&self, operation: usize) -> Tick {
        let Operation { item, before, .. } = self.operations[operation];
        if before == NONE { self.plant.items[item].release } else { self.end[before] }
    }

    /// Works out all times. False if the queues wait for each other in a circle.
    fn evaluate(&mut self) -> bool {
        let mut waits: Vec<u8> = self.operations.iter().map(|operation| u8::from(operation.before != NONE)).collect();
        self.order.clear();
        for (position, &operation) in self.now.queues.iter().flat_map(|queue| queue.iter().enumerate()) {
            self.position[operation] = position;
            self.time[operation] = self.operations[operation].choices[self.now.chosen[operation]].time;
            waits[operation] += u8::from(position > 0);
            self.order.extend((waits[operation] == 0).then_some(operation));
        }
        let mut done = 0;
        while let Some(&operation) = self.order.get(done) {
            let [ahead, behind] = self.neighbours(operation);
            self.end[operation] = self.ready(operation).max(self.end_of(ahead)) + self.time[operation];
            for next in [self.operations[operation].after, behind].into_iter().filter(|&next| next != NONE) {
                waits[next] -= 1;
                self.order.extend((waits[next] == 0).then_some(next));
            }
            done += 1;
        }
        for &operation in self.order.iter().rev() {
            let rest = self.tail_of(self.operations[operation].after).max(self.tail_of(self.neighbours(operation)[1]));
            self.tail[operation] = self.time[operation] + rest;
        }
        self.makespan = self.end.iter().copied().max().unwrap_or(0);
        done == self.operations.len()
    }

    /// One longest path, from its end.
    fn longest_path(&mut self) -> Vec<usize> {
        let ends: Vec<usize> = (0..self.end.len()).filter(|&operation| self.end[operation] == self.makespan).collect();
        let mut path = vec![ends[self.random.usize(..ends.len())]];
        loop {
            let last = path[path.len() - 1];
            let mut causes = [self.operations[last].before, self.neighbours(last)[0]];
            self.random.shuffle(&mut causes);
            match causes.into_iter().find(|&cause| cause != NONE && self.end[cause] == self.end[last] - self.time[last])
            {
                Some(cause) => path.push(cause),
                None => return path,
            }
        }
    }

    /// Whether an operation can go right after `ahead` and before `behind` with no fear of a circle.
    fn fits(&self, operation: usize, ahead: usize, behind: usize) -> bool {
        let Operation { before, after, .. } = self.operations[operation];
        (ahead == NONE || after == NONE || (ahead != after && self.tail[ahead] + self.time[after] > self.tail[after]))
            && (behind == NONE
                || before == NONE
                || (behind != before && self.end[behind] + self.time[before] > self.end[before]))
    }

    /// The longest path through the operations that a shift along one station reorders.
    fn estimate_along(&self, operation: usize, to: usize, ends: &mut Vec<Tick>) -> Option<Tick> {
        let (queue, from) = (self.queue(operation), self.position[operation]);
        let (low, high) = (from.min(to), from.max(to));
        let fits =
            if from < to { self.fits(operation, queue[to], NONE) } else { self.fits(operation, NONE, queue[to]) };
        let reordered = |at: usize| {
            queue[if at == to {
                from
            } else if from < to {
                at + 1
            } else {
                at - 1
            }]
        };
        let mut end = self.end_of(self.neighbours(queue[low])[0]);
        ends.clear();
        for moved in (low..=high).map(reordered) {
            end = end.max(self.ready(moved)) + self.time[moved];
            ends.push(end);
        }
        let (mut tail, mut longest) = (self.tail_of(self.neighbours(queue[high])[1]), 0);
        for (moved, end) in (low..high + 1).map(reordered).zip(ends.iter()).rev() {
            tail = tail.max(self.tail_of(self.operations[moved].after));
            longest = longest.max(end + tail);
            tail += self.time[moved];
        }
        fits.then_some(longest)
    }

    /// The shifts of a longest path, each with an estimate of the makespan after it.
    fn shifts(&self, path: &[usize]) -> Vec<(Tick, Shift)> {
        let (mut shifts, mut scratch) = (Vec::new(), Vec::new());
        for run in path.chunk_by(|&later, &earlier| self.neighbours(later)[0] == earlier) {
            let (first, last) = (self.position[run[run.len() - 1]], self.position[run[0]]);
            for &operation in run {
                let (own, from) = (self.now.chosen[operation], self.position[operation]);
                let is_outer = from == first || from == last;
                for position in (first..=last).filter(|&to| to != from && (is_outer || to == first || to == last)) {
                    let estimate = self.estimate_along(operation, position, &mut scratch);
                    shifts.extend(estimate.map(|estimate| (estimate, Shift { operation, choice: own, position })));
                }
                for (choice, other) in
                    self.operations[operation].choices.iter().enumerate().filter(|&(choice, _)| choice != own)
                {
                    let queue = &self.now.queues[other.station];
                    let priced = |position: usize| {
                        let [ahead, behind] =
                            [position.wrapping_sub(1), position].map(|at| queue.get(at).copied().unwrap_or(NONE));
                        let tail = self.tail_of(self.operations[operation].after).max(self.tail_of(behind));
                        let estimate = self.ready(operation).max(self.end_of(ahead)) + other.time + tail;
                        self.fits(operation, ahead, behind).then_some((estimate, Shift { operation, choice, position }))
                    };
                    shifts.extend((0..=queue.len()).filter_map(priced).min_by_key(|shift| shift.0));
                }
            }
        }
        shifts
    }

    /// Makes a shift, and returns the one that undoes it.
    fn apply(&mut self, Shift { operation, choice, position }: Shift) -> Shift {
        let (choices, chosen) =
            (&self.operations[operation].choices, std::mem::replace(&mut self.now.chosen[operation], choice));
        self.now.queues[choices[chosen].station].remove(self.position[operation]);
        self.now.queues[choices[choice].station].insert(position, operation);
        Shift { operation, choice: chosen, position: std::mem::replace(&mut self.position[operation], position) }
    }

    fn step(&mut self) {
        self.round += 1;
        let path = self.longest_path();
        let mut shifts = self.shifts(&path);
        self.random.shuffle(&mut shifts);
        let is_allowed = |&&(estimate, shift): &&(Tick, Shift)| {
            estimate < self.best.0 || self.operations[shift.operation].choices[shift.choice].tabu_until < self.round
        };
        // A few random shifts follow each return to the best.
        let is_kick = (self.round - self.last_gain) % PATIENCE < 4 && self.round - self.last_gain >= PATIENCE;
        let chosen =
            shifts.iter().filter(is_allowed).min_by_key(|shift| shift.0).filter(|_| !is_kick).or(shifts.first());
        let Some(&(_, shift)) = chosen else { return };
        let undo = self.apply(shift);
        let until = self.round + 2 + self.random.u64(..=path.len().min(40) as u64 / 2);
        self.operations[shift.operation].choices[undo.choice].tabu_until = until;
        if shift.choice == undo.choice {
            // The operation next to it could undo the shift just as well.
            let passed = self.queue(shift.operation)[undo.position];
            self.operations[passed].choices[self.now.chosen[passed]].tabu_until = until;
        }
        // Operations of time 0 can hide a circle from `fits`.
        if !self.evaluate() {
            self.apply(undo);
            self.evaluate();
        }
    }

    fn plan(&self) -> Plan {
        let mut turns = Vec::new();
        for &number in &self.order {
            let Operation { item, before, after, ref choices, parking } = self.operations[number];
            let mut turn = |time, hop| turns.push(Turn { time, item: item as u32, hop });
            if before == NONE {
                turn(self.end[number] - self.time[number], Some(parking));
            }
            turn(self.end[number] - self.time[number], Some(choices[self.now.chosen[number]].hop));
            turn(self.end[number], self.operations.get(after).map(|after| after.parking));
        }
        turns.sort_by_key(|turn| turn.time);
        Plan { turns }
    }
}

impl Method for Shop<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let (steps, before) = ((20_000 / self.operations.len()).clamp(1, 200), self.best.0);
        let mut found = None;
        for _ in 0..steps {
            if self.makespan < self.best.0 {
                self.last_gain = self.round;
                found = ((self.makespan, 0) < board.limit()).then(|| self.plan());
            }
            if self.makespan <= self.best.0 {
                self.best = (self.makespan, self.now.clone());
            } else if (self.round + 1 - self.last_gain).is_multiple_of(PATIENCE) {
                self.now = self.best.1.clone();
                self.evaluate();
            }
            self.step();
        }
        if let Some(plan) = found.filter(|_| self.best.0 < before) {
            board.offer(&plan, None);
        }
        steps as u64
    }
}
