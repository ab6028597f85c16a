//! Finds a way to empty a floor, or proves that there is none. Times play no part, as calendars recur.
//!
//! The search is best first, over single moves. An item that can get to the finish while all others stand still is sent
//! there at once: a floor can be emptied without it if, and only if, it can be with it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flowspin_model::jam::Standing;
use flowspin_model::plant::{HopId, Place};
use flowspin_model::{Plan, Plant, StoppedBy, Tick, Turn};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a state takes beside its items, in its node, the heap and the set of those seen.
const BYTES_PER_STATE: usize = 160;

pub enum Drain {
    /// Moves, with no times yet, that finish every item on the floor.
    Emptied(Plan),
    /// No moves do. These lead to a jam, and are none if the floor is jammed already or its items can only circle.
    Locked(Plan),
    Stopped(StoppedBy),
}

/// Where the items stand, track by track and without their names. Where order does not matter, they are sorted.
#[derive(PartialEq, Eq, Hash)]
struct Signature(Box<[(u16, Place)]>);

/// A state is kept as the moves that lead to it from another.
struct Node {
    parent: Option<usize>,
    turns: Vec<Turn>,
}

/// Lower is nearer to an empty floor.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    items: usize,
    hops: Tick,
}

pub struct Drainer<'a> {
    plant: &'a Plant,
    /// By place: the fewest hops to the finish.
    hops_left: Vec<Tick>,
    memory_bytes: usize,
    /// Why the search must end now, if it must.
    stopped: &'a dyn Fn() -> Option<StoppedBy>,
}

impl<'a> Drainer<'a> {
    pub fn new(plant: &'a Plant, memory_bytes: usize, stopped: &'a dyn Fn() -> Option<StoppedBy>) -> Drainer<'a> {
        Drainer { plant, hops_left: plant.routes.reversed().to_finish(|_| 1), memory_bytes, stopped }
    }

    /// No item is launched.
    pub fn drain(&self, first: &Standing) -> Drain {
        if !first.jammed().is_empty() {
            return Drain::Locked(Plan::default());
        }
        let mut nodes: Vec<Node> = Vec::new();
        let mut seen = FxHashSet::default();
        // Among equals the newest comes first, which keeps to one line of moves.
        let mut open = BinaryHeap::new();
        let mut bytes = 0;
        let mut way_to_a_jam = None;
        let mut parent = None;
        let mut current = first.clone();
        let mut moves = vec![None];
        loop {
            for first_move in moves {
                if let Some(why) = (self.stopped)().or((bytes > self.memory_bytes).then_some(StoppedBy::Memory)) {
                    return Drain::Stopped(why);
                }
                let mut standing = current.clone();
                let mut node = Node { parent, turns: Vec::from_iter(first_move) };
                node.turns.iter().for_each(|turn| standing.apply(turn.item as usize, turn.hop));
                if !standing.jammed().is_empty() {
                    way_to_a_jam.get_or_insert_with(|| path(&nodes, &node));
                    continue;
                }
                self.send_off_the_free(&mut standing, &mut node.turns);
                if standing.afloat == 0 {
                    return Drain::Emptied(path(&nodes, &node));
                }
                if seen.insert(self.signature(&standing)) {
                    bytes +=
                        BYTES_PER_STATE + standing.afloat * size_of::<(u16, Place)>() + size_of_val(&node.turns[..]);
                    open.push((Reverse(self.distance(&standing)), nodes.len()));
                    nodes.push(node);
                }
            }
            let Some((_, next)) = open.pop() else { return Drain::Locked(way_to_a_jam.unwrap_or_default()) };
            parent = Some(next);
            current.clone_from(first);
            path(&nodes, &nodes[next]).turns.iter().for_each(|turn| current.apply(turn.item as usize, turn.hop));
            moves = self.moves(&current).into_iter().map(Some).collect();
        }
    }

    fn moves(&self, standing: &Standing) -> Vec<Turn> {
        let routes = &self.plant.routes;
        let mut moves = Vec::new();
        for &item in standing.queues.iter().flatten().filter(|&&item| standing.leads(item)) {
            let hops =
                routes.hop_ids(standing.places[item]).filter(|&id| standing.has_room(item, routes.hop(id).track()));
            moves.extend(hops.map(|id| Turn { time: 0, item: item as u32, hop: Some(id) }));
        }
        moves
    }

    fn send_off_the_free(&self, standing: &mut Standing, turns: &mut Vec<Turn>) {
        loop {
            let before = standing.afloat;
            let mut items: Vec<usize> = standing.queues.iter().flatten().copied().collect();
            items.sort_by_key(|&item| self.plant.routes.remaining(standing.places[item]));
            for item in items {
                for hop in self.free_way(standing, item).into_iter().flatten() {
                    standing.apply(item, hop);
                    turns.push(Turn { time: 0, item: item as u32, hop });
                }
            }
            if standing.afloat == before {
                return;
            }
        }
    }

    /// A fastest way for an item to the finish, which comes last, if all others stand still.
    fn free_way(&self, standing: &Standing, item: usize) -> Option<Vec<Option<HopId>>> {
        let routes = &self.plant.routes;
        let origin = Some(standing.places[item]).filter(|_| standing.leads(item))?;
        // In a queue it would be stuck behind the others, even if there is room.
        let is_free = |track: usize| {
            let others = standing.queues[track].len() - usize::from(standing.on[item] == Some(track));
            let details = &self.plant.tracks[track];
            others < if details.fifo { 1 } else { details.capacity }
        };
        let mut came_by: FxHashMap<Place, Option<(Place, HopId)>> = FxHashMap::default();
        let mut open =
            BinaryHeap::from([Reverse((routes.remaining(origin), self.hops_left[origin as usize], origin, None))]);
        while let Some(Reverse((length, _, place, way_in))) = open.pop() {
            if came_by.contains_key(&place) {
                continue;
            }
            came_by.insert(place, way_in);
            if routes.finishes(place) {
                let back = std::iter::successors(way_in, |(before, _)| came_by[before]);
                let mut way: Vec<Option<HopId>> = [None].into_iter().chain(back.map(|(_, hop)| Some(hop))).collect();
                way.reverse();
                return Some(way);
            }
            for id in routes.hop_ids(place).filter(|&id| is_free(routes.hop(id).track())) {
                let hop = routes.hop(id);
                let length = length - routes.remaining(place) + hop.time + routes.remaining(hop.next);
                open.push(Reverse((length, self.hops_left[hop.next as usize], hop.next, Some((place, id)))));
            }
        }
        None
    }

    fn signature(&self, standing: &Standing) -> Signature {
        let mut rows = Vec::with_capacity(standing.afloat);
        for (track, queue) in standing.queues.iter().enumerate() {
            let first = rows.len();
            rows.extend(queue.iter().map(|&item| (track as u16, standing.places[item])));
            if !self.plant.tracks[track].fifo {
                rows[first..].sort_unstable();
            }
        }
        Signature(rows.into())
    }

    fn distance(&self, standing: &Standing) -> Distance {
        let hops = standing.queues.iter().flatten().map(|&item| self.hops_left[standing.places[item] as usize]).sum();
        Distance { items: standing.afloat, hops }
    }
}

/// All the moves up to the end of a node.
fn path(nodes: &[Node], last: &Node) -> Plan {
    let line: Vec<&Node> = std::iter::successors(Some(last), |node| node.parent.map(|parent| &nodes[parent])).collect();
    Plan { turns: line.iter().rev().flat_map(|node| &node.turns).copied().collect() }
}
