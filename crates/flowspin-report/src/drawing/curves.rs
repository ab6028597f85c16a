//! A curve for each track, such that parallel tracks and self-loops stay apart.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use super::point::{Point, SPAN};

/// Each curve has this many segments.
pub const SEGMENTS: usize = 36;
/// The distance between the middles of parallel tracks.
const GAP: f64 = 52.0;
/// How near a track may pass a node that it does not touch.
const CLEARANCE: f64 = 26.0;

/// Points at equal distances along a cubic Bézier curve.
fn sample([a, b, c, d]: [Point; 4]) -> Vec<Point> {
    const FINE: usize = 4 * SEGMENTS;
    let at = |step: usize| {
        let (t, u) = (step as f64 / FINE as f64, 1.0 - step as f64 / FINE as f64);
        a * (u * u * u) + b * (3.0 * u * u * t) + c * (3.0 * u * t * t) + d * (t * t * t)
    };
    let mut lengths = vec![0.0];
    (0..FINE).for_each(|step| lengths.push(lengths[step] + (at(step + 1) - at(step)).length()));
    let point = |index: usize| {
        let wanted = lengths[FINE] * index as f64 / SEGMENTS as f64;
        let step = lengths.partition_point(|&length| length <= wanted).clamp(1, FINE) - 1;
        at(step)
            + (at(step + 1) - at(step)) * ((wanted - lengths[step]) / (lengths[step + 1] - lengths[step]).max(1e-9))
    };
    (0..=SEGMENTS).map(point).collect()
}

fn arc(from: Point, to: Point, bulge: Point) -> Vec<Point> {
    let (along, out) = ((to - from) * 0.15, bulge * (4.0 / 3.0));
    sample([from, from + along + out, to - along + out, to])
}

pub fn route(edges: &[[usize; 2]], nodes: &[Point]) -> Vec<Vec<Point>> {
    let mut bundles: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
    for (track, &[from, to]) in edges.iter().enumerate() {
        bundles.entry([from.min(to), from.max(to)]).or_default().push(track);
    }
    let mut curves = vec![Vec::new(); edges.len()];
    let mut taken: Vec<Vec<f64>> = vec![Vec::new(); nodes.len()];
    for (&[a, b], tracks) in bundles.iter().filter(|([a, b], _)| a != b) {
        let side = (nodes[b] - nodes[a]).unit().left();
        let bundle = |shift: f64| -> Vec<Vec<Point>> {
            let curve = |(index, &track): (usize, &usize)| {
                let offset = shift + GAP * ((tracks.len() - 1) as f64 / 2.0 - index as f64);
                arc(nodes[edges[track][0]], nodes[edges[track][1]], side * offset)
            };
            tracks.iter().enumerate().map(curve).collect()
        };
        let reach = (nodes[b] - nodes[a]).length();
        let near: Vec<Point> = (0..nodes.len())
            .filter(|&n| n != a && n != b && (nodes[n] - nodes[a]).length() < reach)
            .map(|n| nodes[n])
            .collect();
        let is_clear = |curves: &Vec<Vec<Point>>| {
            curves.iter().flatten().all(|&point| near.iter().all(|&node| (node - point).length() > CLEARANCE))
        };
        let shifts = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0].map(|steps| steps * GAP);
        for (&track, curve) in
            tracks.iter().zip(shifts.into_iter().map(bundle).find(is_clear).unwrap_or_else(|| bundle(0.0)))
        {
            for (node, inner) in edges[track].into_iter().zip([curve[5], curve[SEGMENTS - 5]]) {
                let Point(x, y) = inner - nodes[node];
                taken[node].push(y.atan2(x));
            }
            curves[track] = curve;
        }
    }
    // Self-loops fan out like petals in the widest free angle of their node.
    for (&[node, _], tracks) in bundles.iter().filter(|([a, b], _)| a == b) {
        let (first, width) = widest_gap(&mut taken[node]);
        let slice = width / tracks.len() as f64;
        let (opening, reach) = (
            (0.42 * slice).min(0.6),
            (0.7 * SPAN).max(1.6 * GAP / slice.min(1.0)) * if taken[node].is_empty() { 1.6 } else { 1.0 },
        );
        for (index, &track) in tracks.iter().enumerate() {
            let (middle, centre) = (first + slice * (index as f64 + 0.5), nodes[node]);
            let handle = |angle: f64| centre + Point::polar(angle) * (reach / 0.75 / opening.cos());
            curves[track] = sample([centre, handle(middle - opening), handle(middle + opening), centre]);
        }
    }
    curves
}

/// Where the widest angle between some directions begins, and how wide it is.
fn widest_gap(angles: &mut [f64]) -> (f64, f64) {
    angles.sort_by(f64::total_cmp);
    let next = angles.iter().skip(1).copied().chain(angles.first().map(|first| first + TAU));
    angles
        .iter()
        .zip(next)
        .map(|(&from, to)| (from, to - from))
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((-PI / 2.0, TAU))
}
