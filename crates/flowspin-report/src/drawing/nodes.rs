//! Positions for the nodes: as given, round a ring, or in columns along the flow.

use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};

use super::point::{Point, SPAN};

/// The most steps spent on looking for the longest ring.
const RING_EFFORT: usize = 300_000;
/// The most pairs of nodes that settling weighs in one round.
const SETTLE_EFFORT: usize = 400_000;
/// A line with more columns than this goes on in the next row.
const COLUMNS: usize = 9;

pub fn place(edges: &[[usize; 2]], given: &[Option<Point>], start: usize) -> Vec<Point> {
    let (mut onward, mut neighbours) = (vec![Vec::new(); given.len()], vec![Vec::new(); given.len()]);
    for &[from, to] in edges.iter().filter(|[from, to]| from != to) {
        if !onward[from].contains(&to) {
            onward[from].push(to);
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
    }
    if let Some(pinned) = scaled(edges, given) {
        return settle(&neighbours, &pinned);
    }
    let ring = longest_ring(&onward, start);
    if ring.len() < 3 || 5 * ring.len() < given.len() {
        return columns(&onward, start);
    }
    // Clockwise from the left, on an ellipse that suits a wide screen.
    let radius = (1.25 * SPAN * ring.len() as f64 / TAU).max(0.9 * SPAN);
    let mut pinned = vec![None; given.len()];
    for (index, &node) in ring.iter().enumerate() {
        let Point(x, y) = Point::polar(PI + TAU * index as f64 / ring.len() as f64);
        pinned[node] = Some(Point(1.45 * radius * x, 0.8 * radius * y));
    }
    settle(&neighbours, &pinned)
}

/// The given positions, scaled so that tracks have room. Nothing if there are none, or they coincide.
fn scaled(edges: &[[usize; 2]], given: &[Option<Point>]) -> Option<Vec<Option<Point>>> {
    let usable = |length: &f64| length.is_normal();
    let mut lengths: Vec<f64> =
        edges.iter().filter_map(|&[a, b]| Some((given[a]? - given[b]?).length())).filter(usable).collect();
    lengths.sort_by(f64::total_cmp);
    let origin = *given.iter().flatten().next()?;
    let widest = given.iter().flatten().map(|&point| (point - origin).length()).reduce(f64::max).filter(usable)?;
    let typical = lengths.get(lengths.len() / 4).copied().unwrap_or(widest / (given.len() as f64).sqrt());
    let factor = SPAN / typical.max(widest / 200.0);
    Some(given.iter().map(|point| point.map(|point| (point - origin) * factor)).collect())
}

/// For each node, the number of steps from the nearest of `sources`.
fn steps_from(links: &[Vec<usize>], sources: impl IntoIterator<Item = usize>) -> Vec<Option<usize>> {
    let mut steps = vec![None; links.len()];
    let mut open: VecDeque<(usize, usize)> = sources.into_iter().map(|node| (node, 0)).collect();
    while let Some((node, count)) = open.pop_front() {
        if steps[node].is_none() {
            steps[node] = Some(count);
            open.extend(links[node].iter().map(|&next| (next, count + 1)));
        }
    }
    steps
}

/// The longest circle of tracks found within the effort, beginning nearest to the start.
fn longest_ring(onward: &[Vec<usize>], start: usize) -> Vec<usize> {
    let (mut best, mut path) = (Vec::new(), vec![(start, 0)]);
    let mut position = vec![None; onward.len()];
    position[start] = Some(0);
    for _ in 0..RING_EFFORT {
        let Some((node, tried)) = path.last_mut() else { break };
        *tried += 1;
        match onward[*node].get(*tried - 1).map(|&next| (next, position[next])) {
            None => position[path.pop().map_or(start, |last| last.0)] = None,
            Some((next, None)) => {
                position[next] = Some(path.len());
                path.push((next, 0));
            }
            Some((_, Some(first))) if path.len() - first > best.len() => {
                best = path[first..].iter().map(|step| step.0).collect()
            }
            Some(_) => {}
        }
    }
    best
}

/// Each node goes one column after the last node that leads to it. Tracks that lead back do not count.
fn columns(onward: &[Vec<usize>], start: usize) -> Vec<Point> {
    let (mut order, mut seen) = (Vec::new(), vec![false; onward.len()]);
    for root in std::iter::once(start).chain(0..onward.len()) {
        let mut path = if std::mem::replace(&mut seen[root], true) { Vec::new() } else { vec![root] };
        while let Some(&node) = path.last() {
            match onward[node].iter().find(|&&next| !seen[next]) {
                Some(&next) => {
                    seen[next] = true;
                    path.push(next);
                }
                None => order.extend(path.pop()),
            }
        }
    }
    let (mut column, mut placed) = (vec![0; onward.len()], vec![false; onward.len()]);
    let mut members: Vec<Vec<usize>> = Vec::new();
    for &node in order.iter().rev() {
        placed[node] = true;
        members.resize(members.len().max(column[node] + 1), Vec::new());
        members[column[node]].insert(0, node);
        for &next in onward[node].iter().filter(|&&next| !placed[next]) {
            column[next] = column[next].max(column[node] + 1);
        }
    }
    let per_row = COLUMNS.max((1.6 * (members.len() as f64).sqrt()) as usize);
    let row_height = SPAN * (0.5 + 0.8 * members.iter().map(Vec::len).max().unwrap_or(1) as f64);
    let mut points = vec![Point::default(); onward.len()];
    for (number, nodes) in members.iter().enumerate() {
        let (row, offset) = (number / per_row, number % per_row);
        let x = 1.2 * SPAN * if row % 2 == 0 { offset } else { per_row - 1 - offset } as f64;
        for (index, &node) in nodes.iter().enumerate() {
            points[node] =
                Point(x, row as f64 * row_height + 0.8 * SPAN * (index as f64 - (nodes.len() - 1) as f64 / 2.0));
        }
    }
    points
}

/// Places the free nodes so that distances in the picture come near those on the floor (stress majorisation).
fn settle(neighbours: &[Vec<usize>], pinned: &[Option<Point>]) -> Vec<Point> {
    let count = pinned.len();
    let fixed: Vec<Point> = pinned.iter().flatten().copied().collect();
    let centre = fixed.iter().fold(Point::default(), |sum, &point| sum + point) * (1.0 / fixed.len() as f64);
    let bottom = fixed.iter().map(|point| point.1).fold(centre.1, f64::max);
    let depth = steps_from(neighbours, (0..count).filter(|&node| pinned[node].is_some()));
    let mut free: Vec<usize> = (0..count).filter(|&node| pinned[node].is_none()).collect();
    free.sort_by_key(|&node| depth[node].unwrap_or(usize::MAX));

    // A free node starts outside the node that it hangs on. Parts with no link to the rest go in a row below.
    let mut points: Vec<Point> = pinned.iter().map(|point| point.unwrap_or_default()).collect();
    let (mut hanging, mut loose) = (vec![0; count], 0.0);
    for &node in &free {
        points[node] = match neighbours[node].iter().find(|&&other| depth[other] < depth[node]) {
            Some(&anchor) => {
                hanging[anchor] += 1;
                let outward = (points[anchor] - centre).unit();
                points[anchor] + (outward + outward.left() * (0.4 - 0.7 * f64::from(hanging[anchor] - 1))) * SPAN
            }
            None => {
                loose += 1.0;
                Point(centre.0 + (loose - 2.0) * SPAN, bottom + 1.8 * SPAN)
            }
        };
    }
    free.retain(|&node| depth[node].is_some());
    if free.len() * count > SETTLE_EFFORT {
        return points;
    }
    let distances: Vec<_> = free.iter().map(|&node| steps_from(neighbours, [node])).collect();
    for _ in 0..60 {
        for (&node, steps) in free.iter().zip(&distances) {
            let (mut sum, mut weights) = (Point::default(), 0.0);
            for (other, steps) in
                steps.iter().enumerate().filter_map(|(other, steps)| Some((other, steps.filter(|&s| s > 0)? as f64)))
            {
                let weight = steps.powi(-3);
                sum = sum + (points[other] + (points[node] - points[other]).unit() * (0.85 * SPAN * steps)) * weight;
                weights += weight;
            }
            points[node] = sum * (1.0 / weights);
        }
    }
    points
}
