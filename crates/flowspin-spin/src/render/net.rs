//! The channels and processes of a model.

use std::collections::BTreeSet;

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

pub struct Net {
    /// Every way that some item can use.
    pub ways: BTreeSet<Way>,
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

#[derive(Serialize)]
struct Turn {
    from: String,
    to: String,
    leaves: bool,
    enters: bool,
    fifo: bool,
    comment: String,
}

fn ways(plant: &Plant) -> BTreeSet<Way> {
    let routes = &plant.routes;
    let origins = plant.items.iter().map(|item| (None, item.origin));
    let stays: BTreeSet<(Option<usize>, Place)> =
        routes.all_hops().iter().map(|hop| (Some(hop.track()), hop.next)).chain(origins).collect();
    let mut ways = BTreeSet::new();
    for (from, place) in stays {
        ways.extend(routes.hops(place).iter().map(|hop| (from, Some(hop.track()))));
        ways.extend(routes.finishes(place).then_some((from, None)));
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

pub fn describe(plant: &Plant, context: &mut Context) -> Result<Net, Error> {
    within(plant.tracks.len(), CHANNELS, "channels")?;
    within(plant.routes.all_hops().len(), HOPS, "route table entries")?;
    let ways = ways(plant);
    within(ways.len(), OPTIONS, "kinds of move")?;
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
    for &(from, to) in &ways {
        let name = |track: usize| format!("\"{}\"", comment(&layout.tracks[track].id));
        nodes[from.map_or(plant.start, |track| plant.tracks[track].to)].turns.push(Turn {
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
        });
    }
    nodes.retain(|node| !node.turns.is_empty());
    within(nodes.len(), PROCESSES, "processes")?;

    let (item_type, item_bytes) = if plant.items.len() <= 256 { ("byte", 1) } else { ("short", 2) };
    let channels = (0..plant.tracks.len()).map(|track| 1 + (4 + slots(plant, track) * item_bytes).next_multiple_of(8));
    let bytes = channels.sum::<usize>() + 8 * (nodes.len() + 4);
    within(bytes, STATE_BYTES, "bytes for its queues")?;
    context.insert("name", &comment(&layout.name));
    context.insert("item_type", item_type);
    context.insert("carriers", &plant.carriers);
    context.insert("nodes", &nodes);
    Ok(Net { ways, bytes })
}
