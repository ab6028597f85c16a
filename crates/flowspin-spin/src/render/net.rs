//! The channels and processes of a model.

use flowspin_model::{Objective, Plant};
use serde::Serialize;
use tera::Context;

use super::limits::{CHANNELS, HOPS, OPTIONS, PROCESSES, QUEUE_BYTES};
use super::text::comment;
use super::ways::{Way, Ways, find_ways};
use crate::error::Error;

/// pan aligns each channel and process to this many bytes, and its own fields in one take no more.
const WORD: usize = 8;
/// The clock, the referee, patience and foresight.
const OWN_PROCESSES: usize = 4;

/// How the next move is picked, which decides how many options a way needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choosing {
    /// The state names one move.
    ByOffer,
    /// Each possible move is an option of its own. The objective tells which items are equal.
    Freely(Objective),
    /// As `Freely`, with places as messages.
    Untimed,
}

pub struct Net {
    pub ways: Ways,
    /// What the channels and processes take in a state.
    pub bytes: usize,
    nodes: Vec<Node>,
    message: MessageType,
}

/// A process.
#[derive(Serialize)]
struct Node {
    number: usize,
    name: String,
    note: &'static str,
    options: Vec<NodeOption>,
}

/// One option of a node's `do` loop: a move along a way.
#[derive(Serialize)]
struct NodeOption {
    /// `from` and `to` are C expressions.
    from: String,
    to: String,
    leaves: bool,
    enters: bool,
    /// Whether only the front item of `from` can leave.
    leaves_in_order: bool,
    /// Whether the order on `to` matters.
    enters_in_order: bool,
    /// These three tell of `to`.
    can_close: bool,
    needs_setups: bool,
    capacity: usize,
    /// Among the options of its [`Bundle`].
    number: usize,
    detour: u8,
    comment: String,
}

/// Options that differ only in their number.
#[derive(Clone, Copy)]
struct Bundle {
    way: Way,
    detour: bool,
    count: usize,
}

/// The Promela type of a message.
#[derive(Clone, Copy)]
struct MessageType {
    name: &'static str,
    bytes: usize,
}

impl MessageType {
    fn for_count(count: usize) -> MessageType {
        match count {
            ..=0x100 => MessageType { name: "byte", bytes: 1 },
            0x101..=0x8000 => MessageType { name: "short", bytes: 2 },
            _ => MessageType { name: "int", bytes: 4 },
        }
    }
}

impl Net {
    pub fn new(plant: &Plant, choosing: Choosing) -> Result<Net, Error> {
        CHANNELS.admit(plant.tracks.len())?;
        HOPS.admit(plant.routes.all_hops().len())?;
        let ways = find_ways(plant);
        let bundles = bundles(plant, &ways, choosing);
        OPTIONS.admit(bundles.iter().map(|bundle| bundle.count).sum())?;
        let nodes = nodes(plant, &bundles, choosing);
        PROCESSES.admit(nodes.len())?;

        let messages = if choosing == Choosing::Untimed { plant.routes.place_count() } else { plant.items.len() };
        let message = MessageType::for_count(messages);
        // A byte for the channel's number, and then its length and its slots.
        let channel_bytes = |track| 1 + (WORD + slots(plant, track) * message.bytes).next_multiple_of(WORD);
        let bytes = (0..plant.tracks.len()).map(channel_bytes).sum::<usize>() + WORD * (nodes.len() + OWN_PROCESSES);
        QUEUE_BYTES.admit(bytes)?;
        Ok(Net { ways, bytes, nodes, message })
    }

    pub fn describe(&self, plant: &Plant, context: &mut Context) {
        context.insert("name", &comment(&plant.layout.name));
        context.insert("item_type", self.message.name);
        context.insert("carriers", &plant.carriers);
        context.insert("nodes", &self.nodes);
    }
}

/// How many items a track can hold at once, and at least 1.
pub fn slots(plant: &Plant, track: usize) -> usize {
    if plant.tracks[track].used { plant.tracks[track].capacity.min(plant.most_on_floor()) } else { 1 }
}

/// A node's options are tried in the order written. Where pan chooses freely, detours come last.
fn bundles(plant: &Plant, ways: &Ways, choosing: Choosing) -> Vec<Bundle> {
    let objective = if let Choosing::Freely(objective) = choosing { objective } else { Objective::Makespan };
    let mut bundles = Vec::new();
    for (&way, choices) in ways {
        let movers = match way.from {
            None => plant.kinds(objective).launch_queues.len(),
            Some(track) if plant.tracks[track].fifo => 1,
            Some(track) => slots(plant, track),
        };
        let count = match choosing {
            Choosing::ByOffer => 1,
            Choosing::Freely(_) => movers * choices.direct,
            Choosing::Untimed => movers * (choices.direct + choices.detours),
        };
        bundles.push(Bundle { way, detour: false, count });
        if matches!(choosing, Choosing::Freely(_)) {
            bundles.push(Bundle { way, detour: true, count: movers * choices.detours });
        }
    }
    bundles.sort_by_key(|bundle| bundle.detour);
    bundles
}

/// The nodes that some way leads through.
fn nodes(plant: &Plant, bundles: &[Bundle], choosing: Choosing) -> Vec<Node> {
    let layout = &plant.layout;
    let mut nodes = Vec::new();
    for (number, name) in layout.node_names().into_iter().enumerate() {
        let note = match (name == layout.start, name == layout.goal) {
            (true, true) => ", the start and the goal",
            (true, false) => ", the start",
            (false, true) => ", the goal",
            (false, false) => "",
        };
        nodes.push(Node { number, name: comment(name), note, options: Vec::new() });
    }
    for bundle in bundles {
        let node = bundle.way.from.map_or(plant.start, |track| plant.tracks[track].to);
        nodes[node].options.extend((0..bundle.count).map(|number| option(plant, bundle, number)));
    }
    if choosing == Choosing::Untimed {
        // pan tries the last process first, and a floor that fills up jams soonest.
        let start = nodes.remove(plant.start);
        nodes.push(start);
    }
    nodes.retain(|node| !node.options.is_empty());
    nodes
}

fn option(plant: &Plant, bundle: &Bundle, number: usize) -> NodeOption {
    let Way { from, to } = bundle.way;
    let name = |track: usize| format!("\"{}\"", comment(&plant.layout.tracks[track].id));
    NodeOption {
        from: from.map_or("FS_OUTSIDE".into(), |track| track.to_string()),
        to: to.map_or("FS_GOAL".into(), |track| track.to_string()),
        leaves: from.is_some(),
        enters: to.is_some(),
        leaves_in_order: from.is_some_and(|track| plant.tracks[track].fifo || plant.tracks[track].capacity == 1),
        enters_in_order: to.is_some_and(|track| plant.tracks[track].fifo),
        can_close: to.is_some_and(|track| plant.timetables.of(track).is_some()),
        needs_setups: to.is_some_and(|track| plant.setups[track].is_some()),
        capacity: to.map_or(0, |track| plant.tracks[track].capacity),
        number,
        detour: bundle.detour.into(),
        comment: format!("from {} to {}", from.map_or("outside".into(), name), to.map_or("the finish".into(), name)),
    }
}
