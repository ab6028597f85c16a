//! A schedule as a graph of moves. A move follows the item's last one, and the move that frees the lane it enters.

use flowspin_model::plant::HopId;
use flowspin_model::{Cost, Plan, Plant, Tick, Turn};

use super::lanes::Lanes;

/// No move.
pub const NONE: u32 = u32::MAX;
/// The time of a move that is not timed yet.
const UNTIMED: Tick = -1;

/// An item enters a lane, at a position in its queue.
#[derive(Clone, Copy)]
pub struct Entry {
    pub hop: HopId,
    pub stay: Tick,
    pub lane: u32,
    pub position: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Move {
    hop: HopId,
    lane: u32,
    pub stay: Tick,
    /// The moves into the same lane before and after this one.
    pub ahead: u32,
    pub behind: u32,
}

pub struct Network {
    /// An item's moves are numbered from `item * stride`.
    pub stride: usize,
    pub moves: Vec<Move>,
    /// By item: its number of entries, which is 0 while it is taken out. Its finish is the move after them.
    pub entries: Vec<usize>,
    /// By lane: the moves into it.
    pub queues: Vec<Vec<u32>>,
    /// After a change, these three are out of date until [`Network::evaluate`].
    pub times: Vec<Tick>,
    pub order: Vec<u32>,
    pub cost: Cost,
    /// The moves that may be timed next.
    ready: Vec<u32>,
    pub effort: u64,
}

impl Network {
    pub fn empty(lanes: &Lanes) -> Network {
        let items = lanes.plant.items.len();
        let stride = lanes.most_moves.next_power_of_two();
        Network {
            stride,
            moves: vec![Move::default(); items * stride],
            entries: vec![0; items],
            queues: vec![Vec::new(); lanes.count()],
            times: vec![0; items * stride],
            order: Vec::new(),
            cost: Cost::default(),
            ready: Vec::new(),
            effort: 0,
        }
    }

    pub fn copy(&mut self, other: &Network) {
        self.moves.clone_from(&other.moves);
        self.entries.clone_from(&other.entries);
        self.queues.clone_from(&other.queues);
        self.times.clone_from(&other.times);
        self.cost = other.cost;
    }

    /// A move's item, and its number within that item.
    #[inline]
    pub fn owner(&self, number: u32) -> (usize, usize) {
        (number as usize >> self.stride.trailing_zeros(), number as usize & (self.stride - 1))
    }

    pub fn finish(&self, item: usize) -> Tick {
        self.times[item * self.stride + self.entries[item]]
    }

    fn link(&mut self, ahead: u32, behind: u32) {
        if let Some(ahead) = self.moves.get_mut(ahead as usize) {
            ahead.behind = behind;
        }
        if let Some(behind) = self.moves.get_mut(behind as usize) {
            behind.ahead = ahead;
        }
    }

    pub fn remove(&mut self, item: usize) {
        for number in item * self.stride..item * self.stride + std::mem::take(&mut self.entries[item]) {
            let Move { lane, ahead, behind, .. } = self.moves[number];
            self.queues[lane as usize].retain(|&other| other != number as u32);
            self.link(ahead, behind);
        }
    }

    /// The positions are those in the queues without the item.
    pub fn add(&mut self, item: usize, entries: &[Entry]) {
        let first = item * self.stride;
        self.entries[item] = entries.len();
        self.moves[first + entries.len()] = Move { ahead: NONE, behind: NONE, ..Move::default() };
        // From the last on, so that the positions of the earlier ones stay valid.
        for (index, &Entry { hop, stay, lane, position }) in entries.iter().enumerate().rev() {
            let number = (first + index) as u32;
            let queue = &mut self.queues[lane as usize];
            let ahead = queue[..position as usize].last().copied().unwrap_or(NONE);
            let behind = queue.get(position as usize).copied().unwrap_or(NONE);
            queue.insert(position as usize, number);
            self.moves[number as usize] = Move { hop, lane, stay, ahead, behind };
            self.link(ahead, number);
            self.link(number, behind);
        }
    }

    /// Takes the routes and the orders of a plan. Nothing if the plan has more moves or needs more lanes than there are.
    pub fn of(lanes: &Lanes, plan: &Plan) -> Option<Network> {
        let plant = lanes.plant;
        let mut network = Network::empty(lanes);
        let mut holders: Vec<Option<u32>> = vec![None; lanes.count()];
        let mut freed_at = vec![0; lanes.count()];
        for (rank, turn) in plan.turns.iter().enumerate() {
            let item = turn.item as usize;
            let number = (item * network.stride + network.entries[item]) as u32;
            if let Some(left) = holders.iter().position(|&holder| holder == Some(turn.item)) {
                holders[left] = None;
                freed_at[left] = rank;
            }
            network.moves[number as usize] = Move { ahead: NONE, behind: NONE, ..Move::default() };
            let Some(id) = turn.hop else { continue };
            let hop = plant.routes.hop(id);
            let free = lanes.of_track[hop.track()].clone().filter(|&lane| holders[lane].is_none());
            let lane =
                free.min_by_key(|&lane| freed_at[lane]).filter(|_| network.entries[item] + 1 < lanes.most_moves)?;
            holders[lane] = Some(turn.item);
            let ahead = network.queues[lane].last().copied().unwrap_or(NONE);
            network.moves[number as usize] =
                Move { hop: id, lane: lane as u32, stay: plant.stay(item, hop), ahead, behind: NONE };
            network.link(ahead, number);
            network.queues[lane].push(number);
            network.entries[item] += 1;
        }
        network.evaluate(plant);
        Some(network)
    }

    /// Works out the earliest time of each move. The graph must have no cycle.
    pub fn evaluate(&mut self, plant: &Plant) {
        self.times.fill(UNTIMED);
        self.order.clear();
        self.cost = Cost::default();
        self.ready.extend(
            (0..self.entries.len()).filter(|&item| self.entries[item] > 0).map(|item| (item * self.stride) as u32),
        );
        while let Some(start) = self.ready.pop() {
            let (item, first) = self.owner(start);
            let number = start as usize;
            if self.times[number] != UNTIMED || (first > 0 && self.times[number - 1] == UNTIMED) {
                continue;
            }
            let mut time = if first == 0 {
                plant.items[item].release
            } else {
                self.times[number - 1] + self.moves[number - 1].stay
            };
            for (number, index) in (number..).zip(first..=self.entries[item]) {
                let own = self.moves[number];
                // An item that enters the lane that it is on frees that lane itself.
                if own.ahead != NONE && own.ahead as usize + 1 != number {
                    let freed = self.times[own.ahead as usize + 1];
                    if freed == UNTIMED {
                        break;
                    }
                    time = time.max(freed);
                }
                self.times[number] = time;
                self.order.push(number as u32);
                if index > 0 && self.moves[number - 1].behind != NONE {
                    self.ready.push(self.moves[number - 1].behind);
                }
                if index == self.entries[item] {
                    plant.charge(&mut self.cost, item, time);
                }
                time += own.stay;
            }
        }
        debug_assert_eq!(self.order.len(), self.entries.iter().map(|&count| count + count.min(1)).sum::<usize>());
        self.effort += self.order.len() as u64 + 1;
    }

    pub fn plan(&self) -> Plan {
        let turn = |&number: &u32| {
            let (item, index) = self.owner(number);
            let hop = (index < self.entries[item]).then_some(self.moves[number as usize].hop);
            Turn { time: self.times[number as usize], item: item as u32, hop }
        };
        let mut turns: Vec<Turn> = self.order.iter().map(turn).collect();
        turns.sort_by_key(|turn| turn.time);
        Plan { turns }
    }
}
