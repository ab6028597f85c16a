//! Searches for a jam with no outside program. It tries every order of moves, as Spin does.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::plant::{HopId, Place};
use flowspin_model::{Plan, Plant, StoppedBy, Turn};
use flowspin_spin::Finding;
use rustc_hash::FxHashSet;

/// What a state takes beside its items, in its node, the open list and the set of those seen.
const BYTES_PER_STATE: usize = 128;
/// Where counting has given the verdict at once, a higher safe limit is not worth a longer wait.
const FOR_DETAIL: Duration = Duration::from_secs(2);
/// More states would take over a second to free, and so delay an interrupt.
const MOST_STATES: usize = 4_000_000;

#[derive(Clone, Copy)]
enum Order {
    /// Soon fills the floor, and so finds jams that take many moves.
    DepthFirst,
    /// Finds a jam of the fewest moves.
    BreadthFirst,
}

/// A state is kept as the move that leads to it from another.
struct Node {
    parent: Option<usize>,
    turn: Turn,
}

/// The items without their names: those on the floor by track, and then those outside, which have no track.
#[derive(PartialEq, Eq, Hash)]
struct Signature(Box<[(Option<u16>, Place)]>);

struct Search<'a> {
    plant: &'a Plant,
    memory_bytes: usize,
}

pub fn find_jam(plant: &Plant, watch: Watch, memory_mb: u64) -> Finding {
    let mut finding = Finding::by_counting(plant);
    if finding.safe_carriers == plant.items.len() {
        return finding;
    }
    if !Standing::new(plant).jammed().is_empty() {
        return Finding { jam: Some(Plan::default()), shortest: true, ..finding };
    }
    let search = Search { plant, memory_bytes: (memory_mb as usize).saturating_mul(1_000_000) };
    finding.stopped_by = search.settle(&mut finding, watch).err();
    finding
}

fn for_at_most(watch: Watch, limit: Duration) -> Watch {
    Watch { started: Instant::now(), limit: limit.min(watch.left()), ..watch }
}

impl Search<'_> {
    /// Settles the plant's own limit of carriers, and then raises the number that is known to be safe.
    fn settle(&self, finding: &mut Finding, watch: Watch) -> Result<(), StoppedBy> {
        let plant = self.plant;
        let mut most = plant.items.len();
        if !finding.safe {
            if let Some(jam) = self.jam(plant.carriers, Order::DepthFirst, watch)? {
                let shortest = self.jam(plant.carriers, Order::BreadthFirst, for_at_most(watch, watch.left() / 2));
                finding.shortest = shortest.is_ok();
                let jam = shortest.ok().flatten().unwrap_or(jam);
                most = Standing::after(plant, &jam).most_afloat - 1;
                finding.jam = Some(jam.compacted(plant));
            } else {
                finding.safe = true;
                finding.safe_carriers = plant.carriers;
            }
        }
        let watch = if finding.safe_by_counting { for_at_most(watch, FOR_DETAIL) } else { watch };
        for limit in finding.safe_carriers + 1..=most {
            if self.jam(limit, Order::DepthFirst, watch)?.is_some() {
                break;
            }
            finding.safe_carriers = limit;
        }
        Ok(())
    }

    /// Moves that lead to a jam under a limit of carriers, or nothing if none do.
    fn jam(&self, carriers: usize, order: Order, watch: Watch) -> Result<Option<Plan>, StoppedBy> {
        let mut nodes: Vec<Node> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut open = VecDeque::from([None]);
        let bytes_per_state = BYTES_PER_STATE + self.plant.items.len() * size_of::<(Option<u16>, Place)>();
        let most_states = MOST_STATES.min(self.memory_bytes / bytes_per_state);
        loop {
            let next = match order {
                Order::DepthFirst => open.pop_back(),
                Order::BreadthFirst => open.pop_front(),
            };
            let Some(parent) = next else { return Ok(None) };
            let current = Standing::after(self.plant, &path(&nodes, parent));
            for turn in self.moves(&current, carriers) {
                if let Some(why) = watch.expired().or((nodes.len() > most_states).then_some(StoppedBy::Memory)) {
                    return Err(why);
                }
                let mut standing = current.clone();
                standing.apply(turn.item as usize, turn.hop);
                if !seen.insert(self.signature(&standing)) {
                    continue;
                }
                let node = Some(nodes.len());
                nodes.push(Node { parent, turn });
                if !standing.jammed().is_empty() {
                    return Ok(Some(path(&nodes, node)));
                }
                open.push_back(node);
            }
        }
    }

    /// Finishes come first and launches last, so that a depth-first search keeps the floor full.
    fn moves(&self, standing: &Standing, carriers: usize) -> Vec<Turn> {
        let Plant { routes, items, listed, .. } = self.plant;
        let turn = |item: usize, hop: Option<HopId>| Turn { time: 0, item: item as u32, hop };
        let leading = || (0..items.len()).filter(|&item| standing.leads(item));
        let mut origins = FxHashSet::default();
        let launchable = (0..items.len())
            .filter(|&item| standing.is_outside(item) && standing.afloat < carriers)
            .take(if *listed { 1 } else { usize::MAX })
            .filter(|&item| origins.insert(items[item].origin));
        let finishing = leading().filter(|&item| routes.finishes(standing.places[item]));
        let mut moves: Vec<Turn> = finishing.map(|item| turn(item, None)).collect();
        for item in leading().chain(launchable) {
            let hops = routes.hop_ids(standing.places[item]);
            let free = hops.filter(|&id| standing.has_room(item, routes.hop(id).track()));
            moves.extend(free.map(|id| turn(item, Some(id))));
        }
        moves
    }

    fn signature(&self, standing: &Standing) -> Signature {
        let mut rows = Vec::new();
        for (track, queue) in standing.queues.iter().enumerate() {
            let first = rows.len();
            rows.extend(queue.iter().map(|&item| (Some(track as u16), standing.places[item])));
            if !self.plant.tracks[track].fifo {
                rows[first..].sort_unstable();
            }
        }
        let outside = (0..self.plant.items.len()).filter(|&item| standing.is_outside(item));
        rows.extend(outside.map(|item| (None, standing.places[item])));
        Signature(rows.into())
    }
}

/// All the moves up to a node.
fn path(nodes: &[Node], last: Option<usize>) -> Plan {
    let line = std::iter::successors(last, |&node| nodes[node].parent);
    let mut turns: Vec<Turn> = line.map(|node| nodes[node].turn).collect();
    turns.reverse();
    Plan { turns }
}
