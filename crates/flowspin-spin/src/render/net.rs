//! The channels and processes of a model.

use std::collections::{BTreeMap, BTreeSet};

use flowspin_model::Plant;
use flowspin_model::plant::Place;
use serde::Serialize;
use tera::Context;

use super::{comment, within};
use crate::Error;

/// Spin has 255 of each, and the model needs a few processes of its own.
const CHANNELS: usize = 254;
const PROCESSES: usize = 250;
/// Spin has about 2,040 `d_step`s for a whole model.
const OPTIONS: usize = 2_000;
const STATE_BYTES: usize = 60_000;
/// Larger tables take too long to compile.
const HOPS: usize = 700_000;

/// A way through a node. No `from` is a launch, and no `to` is a finish.
pub type Way = (Option<usize>, Option<usize>);

/// How the next move is picked, which decides how many options a way needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choosing {
    /// The state names one move.
    ByOffer,
    /// Each possible move is an option of its own.
    Freely,
    /// As `Freely`, with places as messages.
    Untimed,
}

/// For a way, the most moves along it that one item can choose between: on a fastest route, and on a detour.
pub type Use = [usize; 2];

pub struct Net {
    /// Every way that some item can use.
    pub ways: BTreeMap<Way, Use>,
    /// What the channels and processes take in a state.
    pub bytes: usize,
}

#[derive(Serialize)]
struct Node {
    number: usize,
    name: String,
    note: &'static str,
    turns: Vec<Turn>,
}

#[derive(Clone, Serialize)]
struct Turn {
    from: String,
    to: String,
    leaves: bool,
    enters: bool,
    fifo: bool,
    /// Whether the order on `to` matters.
    queues: bool,
    room: usize,
    number: usize,
    detour: u8,
    comment: String,
}

fn ways(plant: &Plant) -> BTreeMap<Way, Use> {
    let routes = &plant.routes;
    let origins = plant.items.iter().map(|item| (None, item.origin));
    let stays: BTreeSet<(Option<usize>, Place)> =
        routes.all_hops().iter().map(|hop| (Some(hop.track()), hop.next)).chain(origins).collect();
    let mut ways: BTreeMap<Way, Use> = BTreeMap::new();
    for (from, place) in stays {
        let mut targets: Vec<_> =
            routes.hops(place).iter().map(|hop| (Some(hop.track()), routes.is_detour(place, hop))).collect();
        targets.extend(routes.finishes(place).then_some((None, false)));
        targets.sort_unstable();
        for same in targets.chunk_by(PartialEq::eq) {
            let most = &mut ways.entry((from, same[0].0)).or_default()[usize::from(same[0].1)];
            *most = same.len().max(*most);
        }
        if ways.len() > 10 * OPTIONS {
            break;
        }
    }
    ways
}

/// The places of a track that can be in use at once.
pub fn slots(plant: &Plant, track: usize) -> usize {
    if plant.tracks[track].used { plant.tracks[track].capacity.min(plant.carriers) } else { 1 }
}

pub fn describe(plant: &Plant, choosing: Choosing, context: &mut Context) -> Result<Net, Error> {
    within(plant.tracks.len(), CHANNELS, "channels")?;
    within(plant.routes.all_hops().len(), HOPS, "route table entries")?;
    let ways = ways(plant);
    // A node's options are tried in the order written. Where pan chooses freely, detours come last.
    let mut options: Vec<(Way, u8, usize)> = Vec::new();
    for (&(from, to), &[direct, detours]) in &ways {
        let items =
            from.map_or(plant.launch_queues.len(), |from| if plant.tracks[from].fifo { 1 } else { slots(plant, from) });
        match choosing {
            Choosing::ByOffer => options.push(((from, to), 0, 1)),
            Choosing::Untimed => options.push(((from, to), 0, items * (direct + detours))),
            Choosing::Freely => options.extend([((from, to), 0, items * direct), ((from, to), 1, items * detours)]),
        }
    }
    options.sort_by_key(|&(_, detour, _)| detour);
    within(options.iter().map(|&(_, _, count)| count).sum(), OPTIONS, "kinds of move")?;
    let layout = &plant.layout;
    let mut nodes: Vec<Node> = (layout.node_names().into_iter().enumerate())
        .map(|(number, name)| {
            let note = match (name == layout.start, name == layout.goal) {
                (true, true) => ", the start and the goal",
                (true, false) => ", the start",
                (false, true) => ", the goal",
                (false, false) => "",
            };
            Node { number, name: comment(name), note, turns: Vec::new() }
        })
        .collect();
    for ((from, to), detour, count) in options {
        let name = |track: usize| format!("\"{}\"", comment(&layout.tracks[track].id));
        let turn = Turn {
            number: 0,
            detour,
            queues: to.is_some_and(|track| plant.tracks[track].fifo),
            room: to.map_or(0, |track| plant.tracks[track].capacity),
            from: from.map_or("FS_OUTSIDE".into(), |track| track.to_string()),
            to: to.map_or("FS_GOAL".into(), |track| track.to_string()),
            leaves: from.is_some(),
            enters: to.is_some(),
            fifo: from.is_some_and(|track| plant.tracks[track].fifo || plant.tracks[track].capacity == 1),
            comment: format!(
                "from {} to {}",
                from.map_or("outside".into(), name),
                to.map_or("the finish".into(), name)
            ),
        };
        let turns = (0..count).map(|number| Turn { number, ..turn.clone() });
        nodes[from.map_or(plant.start, |track| plant.tracks[track].to)].turns.extend(turns);
    }
    if choosing == Choosing::Untimed {
        // pan tries the last process first, and a floor that fills up jams soonest.
        let start = nodes.remove(plant.start);
        nodes.push(start);
    }
    nodes.retain(|node| !node.turns.is_empty());
    within(nodes.len(), PROCESSES, "processes")?;

    let messages = if choosing == Choosing::Untimed { plant.routes.place_count() } else { plant.items.len() };
    let (item_type, item_bytes) = match messages {
        ..=0x100 => ("byte", 1),
        0x101..=0x8000 => ("short", 2),
        _ => ("int", 4),
    };
    let channels = (0..plant.tracks.len()).map(|track| 1 + (8 + slots(plant, track) * item_bytes).next_multiple_of(8));
    let bytes = channels.sum::<usize>() + 8 * (nodes.len() + 4);
    within(bytes, STATE_BYTES, "bytes for its queues")?;
    context.insert("name", &comment(&layout.name));
    context.insert("item_type", item_type);
    context.insert("carriers", &plant.carriers);
    context.insert("nodes", &nodes);
    Ok(Net { ways, bytes })
}
