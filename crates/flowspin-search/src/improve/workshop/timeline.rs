//! A schedule with its times: each operation follows one of its item and one on its machine.

use std::ops::Range;

use flowspin_model::plant::Setup;
use flowspin_model::{Cost, Plan, Tick, Turn};

use super::floor::{Choice, Floor, Room, Times, Visit};
use super::prices::Prices;

/// An operation, or the head of an item's or a machine's operations.
#[derive(Clone, Copy)]
pub struct Node {
    pub times: Times,
    pub work: Choice,
    /// The number of `work` among the floor's choices.
    pub choice: u32,
    pub item: u32,
    /// Its neighbours on the machine, in a ring through the machine's head.
    pub ahead: u32,
    pub behind: u32,
    /// What each tick of delay costs, if it comes from its item's previous step, or from the one ahead.
    /// That is the sum of the slopes of the items whose critical paths come that way.
    pub item_pull: f32,
    pub machine_pull: f32,
    /// During a trial: how much later it ends than before, in open time.
    pub drift: f32,
    /// False for a head, for a step that its item's route does not have, and for an operation that a trial moves.
    pub is_in_order: bool,
}

/// The machines' heads come first. Then each item has a head, followed by its steps.
pub struct Timeline {
    pub nodes: Vec<Node>,
    /// By item, and one more for the end.
    heads: Vec<u32>,
    /// All operations, each after those that it follows, and roughly by their starts.
    pub order: Vec<u32>,
    /// By node: its position in `order`.
    pub rank: Vec<u32>,
    /// By position in `order`: the start of the operation that was there at the last refresh.
    pub clock: Vec<Tick>,
    /// By machine: its operations in order.
    pub queues: Vec<Vec<u32>>,
    /// By item.
    pub finishes: Vec<Tick>,
}

impl Timeline {
    /// It is empty until it is loaded.
    pub fn new(floor: &Floor) -> Timeline {
        let blank = Node {
            times: Times::default(),
            work: Choice { family: Setup::NOTHING, next: None, ..floor.choices[0] },
            choice: 0,
            item: 0,
            ahead: 0,
            behind: 0,
            item_pull: 0.0,
            machine_pull: 0.0,
            drift: 0.0,
            is_in_order: false,
        };
        let machine_head = |machine: usize| {
            let work = Choice { family: floor.machines[machine].first_setup.family, ..blank.work };
            Node { times: floor.first_times(machine as u32), work, ..blank }
        };
        let mut nodes: Vec<Node> = (0..floor.machines.len()).map(machine_head).collect();
        let mut heads = Vec::new();
        for (item, &end) in floor.clearing.free_from.iter().enumerate() {
            heads.push(nodes.len() as u32);
            let times = Times { end, ..blank.times };
            let work = Choice { next: floor.first_stage[item], ..blank.work };
            nodes.push(Node { times, work, item: item as u32, ..blank });
            nodes.extend((0..floor.most_steps(item)).map(|_| Node { item: item as u32, ..blank }));
        }
        heads.push(nodes.len() as u32);
        Timeline {
            rank: vec![0; nodes.len()],
            nodes,
            heads,
            order: Vec::new(),
            clock: Vec::new(),
            queues: vec![Vec::new(); floor.machines.len()],
            finishes: floor.clearing.free_from.clone(),
        }
    }

    #[inline]
    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    #[inline]
    pub fn rank(&self, node: u32) -> u32 {
        self.rank[node as usize]
    }

    /// The operations of an item, on its present route.
    pub fn steps(&self, item: u32) -> Range<u32> {
        let first = self.heads[item as usize] + 1;
        let mut last = first;
        while self.node(last).work.next.is_some() {
            last += 1;
        }
        first..last + 1
    }

    /// The stage at which an operation is chosen.
    pub fn stage(&self, node: u32) -> u32 {
        self.node(node - 1).work.next.expect("an operation follows a head or a step that is not the last")
    }

    pub fn start(&self, floor: &Floor, node: u32) -> Tick {
        floor.time(self.node(node).work.machine, self.node(node).times.begun)
    }

    pub fn load(&mut self, floor: &Floor, visits: &[Visit]) {
        self.nodes.iter_mut().for_each(|node| node.is_in_order = false);
        let mut latest = self.heads.clone();
        self.order.clear();
        for visit in visits {
            latest[visit.item as usize] += 1;
            let number = latest[visit.item as usize];
            let node = &mut self.nodes[number as usize];
            node.choice = visit.choice;
            node.work = *floor.choice(visit.choice);
            node.is_in_order = true;
            self.order.push(number);
        }
        self.link();
        for &number in &self.order {
            let times = self.earliest(floor, number);
            let node = &mut self.nodes[number as usize];
            node.times = times;
            self.finishes[node.item as usize] = times.end;
        }
    }

    /// Makes the ranks, the queues and the rings follow the order.
    fn link(&mut self) {
        self.queues.iter_mut().for_each(Vec::clear);
        for (rank, &number) in self.order.iter().enumerate() {
            self.rank[number as usize] = rank as u32;
            self.queues[self.nodes[number as usize].work.machine as usize].push(number);
        }
        for (head, queue) in (0..).zip(&self.queues) {
            let mut ahead = head;
            for &number in queue.iter().chain([&head]) {
                self.nodes[number as usize].ahead = ahead;
                self.nodes[ahead as usize].behind = number;
                ahead = number;
            }
        }
    }

    /// The times of an operation, given those of the ones that it follows.
    #[inline(always)]
    pub fn earliest(&self, floor: &Floor, number: u32) -> Times {
        let node = self.node(number);
        let machine = node.work.machine;
        let ahead = self.node(node.ahead);
        let mut earliest = floor.open_time(machine, self.node(number - 1).times.end);
        let mut held_until = 0;
        match floor.machines[machine as usize].room {
            Room::Single => {
                earliest = earliest.max(ahead.times.freed + floor.setup(machine, ahead.work.family, node.work.family));
            }
            Room::Queue(places) => {
                earliest = earliest.max(ahead.times.begun).max(self.place_freed(floor, node, places));
                held_until = ahead.times.end;
            }
            Room::Unlimited => {}
        }
        floor.work(&node.work, earliest, held_until)
    }

    /// When the operation that is `places` ahead leaves, in open time.
    #[cold]
    fn place_freed(&self, floor: &Floor, node: &Node, places: usize) -> Tick {
        let machine = node.work.machine;
        let mut ahead = node.ahead;
        let mut further = places - 1;
        while further > 0 && ahead != machine {
            ahead = self.node(ahead).ahead;
            further -= 1;
        }
        if ahead != machine {
            return self.node(ahead).times.freed;
        }
        let departure = floor.machines[machine as usize].departures.iter().rev().nth(further);
        departure.map_or(0, |&time| floor.open_time(machine, time))
    }

    /// Sorts the order by start, and traces the critical path of each item that has a price to pay.
    pub fn refresh(&mut self, floor: &Floor, prices: &Prices) {
        let mut starts: Vec<(Tick, u32)> = self.order.iter().map(|&node| (self.start(floor, node), node)).collect();
        // The sort is stable, so operations that start together still follow each other.
        starts.sort_by_key(|&(start, _)| start);
        self.clock.clear();
        self.order.clear();
        self.clock.extend(starts.iter().map(|&(start, _)| start));
        self.order.extend(starts.iter().map(|&(_, node)| node));
        self.link();
        for &number in self.order.iter().rev() {
            let node = self.node(number);
            let by_item = match node.work.next {
                Some(_) => self.node(number + 1).item_pull,
                None => prices.slope(floor.plant, node.item as usize, node.times.end) as f32,
            };
            let pull = by_item + self.node(node.behind).machine_pull;
            let waits = node.times.begun > floor.open_time(node.work.machine, self.node(number - 1).times.end);
            let node = &mut self.nodes[number as usize];
            node.item_pull = if waits { 0.0 } else { pull };
            node.machine_pull = if waits { pull } else { 0.0 };
        }
    }

    pub fn cost(&self, floor: &Floor) -> Cost {
        let mut cost = Cost::default();
        self.finishes.iter().enumerate().for_each(|(item, &finish)| floor.plant.charge(&mut cost, item, finish));
        cost
    }

    pub fn visits(&self) -> impl Iterator<Item = Visit> {
        self.order.iter().map(|&node| Visit { item: self.node(node).item, choice: self.node(node).choice })
    }

    /// The visits, with those of one item brought forward to where it would wait for nothing.
    pub fn with_item_first(&self, floor: &Floor, item: u32) -> Vec<Visit> {
        let mut steps = self.steps(item).peekable();
        let mut ready = floor.clearing.free_from[item as usize];
        let mut visits = Vec::with_capacity(self.order.len());
        for (&number, visit) in self.order.iter().zip(self.visits()) {
            while let Some(step) = steps.next_if(|&step| step == number || ready <= self.start(floor, number)) {
                let Node { work, choice, .. } = *self.node(step);
                visits.push(Visit { item, choice });
                ready = floor.work(&work, floor.open_time(work.machine, ready), 0).end;
            }
            visits.extend((visit.item != item).then_some(visit));
        }
        visits
    }

    pub fn plan(&self, floor: &Floor) -> Plan {
        let mut turns = Vec::with_capacity(floor.clearing.turns.len() + 2 * self.order.len());
        turns.extend(&floor.clearing.turns);
        for &number in &self.order {
            let Node { item, work, times, .. } = *self.node(number);
            turns.push(Turn { time: self.start(floor, number), item, hop: Some(work.hop) });
            let parking = work.next.and_then(|next| floor.stages[next as usize].parking);
            turns.push(Turn { time: times.end, item, hop: parking });
        }
        turns.sort_by_key(|turn| turn.time);
        Plan { turns }
    }
}

/// The steps of anybody's plan, in the order in which they begin. Nothing if one of them is none of the floor's choices.
pub fn visits_of(floor: &Floor, plan: &Plan) -> Option<Vec<Visit>> {
    let routes = &floor.plant.routes;
    let mut stages = floor.first_stage.clone();
    let mut busy_until: Vec<Tick> =
        (0..floor.machines.len() as u32).map(|machine| floor.first_times(machine).end).collect();
    let mut visits = Vec::new();
    for turn in &plan.turns {
        let Some(hop) = turn.hop.map(|hop| routes.hop(hop)).filter(|hop| hop.step().is_some()) else { continue };
        let is_same = |&choice: &u32| {
            let own = routes.hop(floor.choice(choice).hop);
            own.track() == hop.track() && own.step() == hop.step()
        };
        let lanes = floor.choices_at(stages[turn.item as usize]?).filter(is_same);
        let choice = lanes.min_by_key(|&choice| busy_until[floor.choice(choice).machine as usize])?;
        busy_until[floor.choice(choice).machine as usize] = floor.plant.ready(turn.item as usize, hop, turn.time);
        stages[turn.item as usize] = floor.choice(choice).next;
        visits.push(Visit { item: turn.item, choice });
    }
    stages.iter().all(Option::is_none).then_some(visits)
}
