//! For floors on which all items take the same tracks, so that only the launch order is left to choose.
//!
//! This is iterated greedy search: take a few items out, and put each back where the makespan grows least. Earliest
//! times from the front and longest tails from the back price all positions of one item in a single pass.

use fastrand::Rng;
use flowspin_model::plant::HopId;
use flowspin_model::{Board, Plan, Plant, Tick, Turn};

use super::method::Method;

/// How many items are taken out at once.
const REMOVED: usize = 4;

/// A limit on how many items are between two moves of the line: a track, or the carriers.
#[derive(Clone, Copy)]
struct Gate {
    entry: usize,
    exit: usize,
    capacity: usize,
}

pub struct Line<'a> {
    plant: &'a Plant,
    /// By item: its hops.
    routes: Vec<Vec<HopId>>,
    /// Moves for each item: one for each track, and the finish.
    moves: usize,
    /// By item and move: the time after it.
    times: Vec<Tick>,
    gates: Vec<Gate>,
    /// By move: the capacity of the track that it enters, or 0 if that cannot fill up.
    room: Vec<usize>,
    /// By position and move: its earliest time, and the least time from it to the end.
    heads: Vec<Tick>,
    tails: Vec<Tick>,
    order: Vec<usize>,
    makespan: Tick,
    /// The items that are to be put in, or moved, next.
    pending: Vec<usize>,
    /// The makespan before the present pass over all items.
    before_pass: Tick,
    accepted: (Tick, Vec<usize>),
    temperature: f64,
    random: Rng,
}

impl<'a> Line<'a> {
    /// Nothing if the plant is not such a line.
    pub fn new(plant: &'a Plant, seed: u64) -> Option<Line<'a>> {
        let table = &plant.routes;
        if plant.listed || table.widest() > 1 || plant.items.len() < 3 {
            return None;
        }
        let routes: Vec<Vec<HopId>> = plant.items.iter().map(|item| table.fastest(item.origin)).collect();
        let tracks = |route: &[HopId]| route.iter().map(|&hop| table.hop(hop).track()).collect::<Vec<_>>();
        let path = tracks(&routes[0]);
        if routes.iter().any(|route| tracks(route) != path)
            || path.iter().collect::<std::collections::BTreeSet<_>>().len() < path.len()
        {
            return None;
        }
        let (moves, count) = (path.len() + 1, routes.len());
        let on_tracks = (0..).zip(&path).map(|(entry, &track)| Gate {
            entry,
            exit: entry + 1,
            capacity: plant.tracks[track].capacity,
        });
        let carriers = Gate { entry: 0, exit: path.len(), capacity: plant.carriers };
        let gates: Vec<Gate> = on_tracks.chain([carriers]).filter(|gate| gate.capacity < count).collect();
        let room = path.iter().map(|&track| plant.tracks[track].capacity % count).chain([0]).collect();
        let times: Vec<Tick> =
            routes.iter().flat_map(|route| route.iter().map(|&hop| table.hop(hop).time).chain([0])).collect();
        let mean = times.iter().sum::<Tick>() as f64 / times.iter().filter(|&&time| time > 0).count().max(1) as f64;
        let mut pending: Vec<usize> = (0..count).collect();
        pending.sort_by_key(|&item| plant.alone(item));
        Some(Line {
            plant,
            routes,
            moves,
            gates,
            room,
            heads: vec![0; times.len() + moves],
            tails: vec![0; times.len()],
            times,
            order: Vec::new(),
            makespan: Tick::MAX,
            pending,
            before_pass: Tick::MAX,
            accepted: (Tick::MAX, Vec::new()),
            temperature: 0.04 * mean,
            random: Rng::with_seed(seed),
        })
    }

    /// Writes to row `row` of the heads when an item would make its moves, behind the first `position` of the order.
    fn head(&mut self, item: usize, position: usize, row: usize) {
        let (moves, carriers) = (self.moves, self.plant.carriers);
        let (earlier, own) = self.heads.split_at_mut(row * moves);
        let mut time = self.plant.items[item].release;
        if position >= carriers {
            time = time.max(earlier[(position - carriers + 1) * moves - 1]);
        }
        for (index, (&room, &after)) in self.room.iter().zip(&self.times[item * moves..]).enumerate() {
            if position > 0 {
                time = time.max(earlier[(position - 1) * moves + index]);
            }
            if room > 0 && position >= room {
                time = time.max(earlier[(position - room) * moves + index + 1]);
            }
            own[index] = time;
            time += after;
        }
    }

    /// The least time to the end from each move of an item that stands just ahead of `position`, passed to `found`.
    fn tail(&self, item: usize, position: usize, mut found: impl FnMut(usize, Tick)) {
        let behind = |places: usize, index: usize| {
            let other = position + places - 1;
            if other < self.order.len() { self.tails[other * self.moves + index] } else { 0 }
        };
        let mut tail = behind(self.plant.carriers, 0);
        for index in (0..self.moves).rev() {
            tail = (tail + self.times[item * self.moves + index]).max(behind(1, index));
            if index > 0 && self.room[index - 1] > 0 {
                tail = tail.max(behind(self.room[index - 1], index - 1));
            }
            found(index, tail);
        }
    }

    /// Puts an item, which is not in the order, at a best position.
    fn insert(&mut self, item: usize) {
        let (count, moves) = (self.order.len(), self.moves);
        (0..count).for_each(|position| self.head(self.order[position], position, position));
        let (mut row, spare) = (vec![0; moves], self.routes.len());
        let (mut best, mut ties, mut released) = ((Tick::MAX, 0), 0, 0);
        for position in (0..=count).rev() {
            if let Some(&other) = self.order.get(position) {
                self.tail(other, position + 1, |index, tail| row[index] = tail);
                self.tails[position * moves..][..moves].copy_from_slice(&row);
                released = released.max(self.plant.items[other].release + row[0]);
            }
            self.head(item, position, spare);
            let mut makespan = released;
            self.tail(item, position, |index, tail| makespan = makespan.max(self.heads[spare * moves + index] + tail));
            // Where several fit, an item ahead of the new one makes room for one behind it.
            for gate in &self.gates {
                for ahead in
                    position.saturating_sub(gate.capacity - 1)..position.min((count + 1).saturating_sub(gate.capacity))
                {
                    let behind = ahead + gate.capacity - 1;
                    makespan =
                        makespan.max(self.heads[ahead * moves + gate.exit] + self.tails[behind * moves + gate.entry]);
                }
            }
            ties = if makespan < best.0 { 1 } else { ties + u32::from(makespan == best.0) };
            if makespan <= best.0 && self.random.u32(..ties) == 0 {
                best = (makespan, position);
            }
        }
        self.order.insert(best.1, item);
        self.makespan = best.0;
    }

    fn plan(&mut self) -> Plan {
        let mut turns = Vec::with_capacity(self.times.len());
        for position in 0..self.order.len() {
            let item = self.order[position];
            self.head(item, position, position);
            let hops = self.routes[item].iter().copied().map(Some).chain([None]);
            turns.extend(hops.zip(&self.heads[position * self.moves..]).map(|(hop, &time)| Turn {
                time,
                item: item as u32,
                hop,
            }));
        }
        turns.sort_by_key(|turn| turn.time);
        debug_assert_eq!(turns.last().map(|turn| turn.time), Some(self.makespan));
        Plan { turns }
    }

    /// With all items in place: makes another pass while passes help, and then takes some items out.
    fn next_round(&mut self, board: &Board) {
        if (self.makespan, 0) < board.limit() && self.makespan < self.before_pass {
            board.offer(&self.plan(), None);
        }
        if self.makespan < self.before_pass {
            self.before_pass = self.makespan;
            self.pending.clone_from(&self.order);
            return self.random.shuffle(&mut self.pending);
        }
        if (self.makespan - self.accepted.0) as f64 <= -self.temperature * self.random.f64().ln() {
            self.accepted = (self.makespan, self.order.clone());
        }
        self.order.clone_from(&self.accepted.1);
        self.before_pass = Tick::MAX;
        for _ in 0..REMOVED.min(self.order.len() - 1) {
            self.pending.push(self.order.remove(self.random.usize(..self.order.len())));
        }
    }
}

impl Method for Line<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let insertions = (200_000 / self.times.len()).clamp(1, 1000);
        for _ in 0..insertions {
            match self.pending.pop() {
                Some(item) => {
                    self.order.retain(|&other| other != item);
                    self.insert(item);
                }
                None => self.next_round(board),
            }
        }
        insertions as u64
    }
}
