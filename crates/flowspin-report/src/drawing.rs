//! A picture of the floor: where nodes, tracks and labels go.
//!
//! General graph layouts draw a ring as a blob or a staircase. Floors are mostly rings and lines, so those come first.

mod curves;
mod labels;
mod nodes;
mod point;

use std::collections::HashMap;

use flowspin_model::Layout;
use serde::Serialize;

pub use point::Point;

#[derive(Serialize)]
pub struct Drawing {
    /// Left, top, width and height.
    pub view: [f64; 4],
    pub nodes: Vec<Point>,
    /// The start and the goal.
    pub gates: [Point; 2],
    /// By track: points at equal distances along it.
    pub curves: Vec<Vec<Point>>,
    pub labels: Vec<labels::Label>,
}

/// Whether a picture of the floor tells where items go. It does not if most tracks join the same two nodes, or one
/// node to itself, as in a shop whose stations stand around a store.
pub fn shows_a_flow(layout: &Layout) -> bool {
    let mut bundles: HashMap<[&str; 2], usize> = HashMap::new();
    for track in &layout.tracks {
        *bundles.entry([&track.from, &track.to]).or_default() += 1;
    }
    bundles.values().all(|&tracks| 2 * tracks <= layout.tracks.len())
}

pub fn draw(layout: &Layout) -> Drawing {
    let names = layout.node_names();
    let numbers: HashMap<&str, usize> = names.iter().enumerate().map(|(number, &name)| (name, number)).collect();
    let edges: Vec<[usize; 2]> =
        layout.tracks.iter().map(|track| [&track.from, &track.to].map(|name| numbers[name.as_str()])).collect();
    let given: Vec<Option<Point>> =
        names.iter().map(|&name| layout.nodes.get(name).map(|&[x, y]| Point(x, y))).collect();
    let ends = [&layout.start, &layout.goal].map(|name| numbers[name.as_str()]);
    let nodes = nodes::place(&edges, &given, ends[0]);
    let curves = curves::route(&edges, &nodes);
    let labels = labels::place(layout, &curves, &nodes, ends);

    let corners = labels.iter().flat_map(|label| [label.at - label.half, label.at + label.half]);
    let (mut low, mut high) = (nodes[0], nodes[0]);
    for point in curves.iter().flatten().copied().chain(corners) {
        (low, high) = (Point(low.0.min(point.0), low.1.min(point.1)), Point(high.0.max(point.0), high.1.max(point.1)));
    }
    let (corner, size) = (low - Point(24.0, 24.0), high - low + Point(48.0, 48.0));
    Drawing {
        view: [corner.0, corner.1, size.0, size.1].map(f64::round),
        gates: ends.map(|node| nodes[node]),
        nodes,
        curves,
        labels,
    }
}
