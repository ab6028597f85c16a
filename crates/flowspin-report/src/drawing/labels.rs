//! Puts each label at the nearest free spot. Labels never overlap: a plain track's is left out if there is no room.

use std::collections::HashMap;

use flowspin_model::Layout;
use serde::Serialize;

use super::curves::SEGMENTS;
use super::point::Point;

const LONGEST: usize = 22;
/// The side of the squares by which obstacles are filed.
const CELL: f64 = 100.0;

#[derive(Serialize)]
pub struct Label {
    text: String,
    /// `station`, `track` or `end`, as in the style sheet.
    kind: &'static str,
    /// Its centre.
    pub at: Point,
    /// Half its width and height.
    pub half: Point,
}

#[derive(Default)]
struct Obstacles(HashMap<(i64, i64), Vec<(Point, Point)>>);

impl Obstacles {
    fn cells(at: Point, half: Point) -> impl Iterator<Item = (i64, i64)> {
        let range =
            |centre: f64, half: f64| ((centre - half) / CELL).floor() as i64..=((centre + half) / CELL).floor() as i64;
        let rows = range(at.1, half.1);
        range(at.0, half.0).flat_map(move |x| rows.clone().map(move |y| (x, y)))
    }

    fn add(&mut self, at: Point, half: Point) {
        Obstacles::cells(at, half).for_each(|cell| self.0.entry(cell).or_default().push((at, half)));
    }

    fn is_free(&self, at: Point, half: Point) -> bool {
        let apart = |&(other, size): &(Point, Point)| {
            (at.0 - other.0).abs() >= half.0 + size.0 || (at.1 - other.1).abs() >= half.1 + size.1
        };
        Obstacles::cells(at, half).filter_map(|cell| self.0.get(&cell)).flatten().all(apart)
    }
}

/// `ends` are the start and the goal.
pub fn place(layout: &Layout, curves: &[Vec<Point>], nodes: &[Point], ends: [usize; 2]) -> Vec<Label> {
    let stations = layout.stations();
    let mut obstacles = Obstacles::default();
    for (curve, &station) in curves.iter().zip(&stations) {
        for (index, &point) in curve.iter().enumerate() {
            let size = if station && index.abs_diff(SEGMENTS / 2) < 6 { 13.0 } else { 5.0 };
            obstacles.add(point, Point(size, size));
        }
    }
    let centre = nodes.iter().fold(Point::default(), |sum, &node| sum + node) * (1.0 / nodes.len() as f64);
    let track = |track: usize| {
        let (curve, kind) = (&curves[track], if stations[track] { "station" } else { "track" });
        let (middle, side) = (curve[SEGMENTS / 2], (curve[SEGMENTS / 2 + 1] - curve[SEGMENTS / 2 - 1]).unit().left());
        // The side to which the track bulges, or else the one that faces away from the centre.
        let bulge = middle - (curve[0] + curve[SEGMENTS]) * 0.5;
        let outward = if bulge.length() > 1.0 { bulge } else { middle - centre };
        (
            layout.tracks[track].id.as_str(),
            kind,
            middle,
            if side.0 * outward.0 + side.1 * outward.1 < -1.0 { side * -1.0 } else { side },
        )
    };
    let end = |text, node: usize| (text, "end", nodes[node], (nodes[node] - centre).unit());
    let ends = if ends[0] == ends[1] {
        vec![end("start, goal", ends[0])]
    } else {
        vec![end("start", ends[0]), end("goal", ends[1])]
    };
    let (important, plain): (Vec<usize>, Vec<usize>) = (0..curves.len()).partition(|&track| stations[track]);

    let mut labels = Vec::new();
    for (name, kind, anchor, side) in important.into_iter().map(track).chain(ends).chain(plain.into_iter().map(track)) {
        let text: String = name.chars().take(LONGEST).chain(name.chars().nth(LONGEST).map(|_| '…')).collect();
        let font = if kind == "track" { 10.0 } else { 13.0 };
        let width: f64 = text.chars().map(|c| if c.is_ascii() && !"MWmw@%".contains(c) { 0.62 } else { 1.0 }).sum();
        let half = Point(font * width / 2.0 + 1.0, font * 0.65);
        let (distances, turns) = if kind == "track" { (3, 2) } else { (30, 8) };
        let directions = [
            side,
            side * -1.0,
            side + side.left(),
            side - side.left(),
            side.left(),
            side.left() * -1.0,
            side.left() - side,
            side * -1.0 - side.left(),
        ];
        let spots = (0..distances).flat_map(|distance| {
            directions.into_iter().take(turns).map(Point::unit).map(move |direction| {
                let own_size = direction.0.abs() * half.0 + direction.1.abs() * half.1;
                anchor + direction * (own_size + if kind == "station" { 19.0 } else { 8.0 } + 4.0 * f64::from(distance))
            })
        });
        if let Some(at) = spots.into_iter().find(|&at| obstacles.is_free(at, half)) {
            obstacles.add(at, half);
            labels.push(Label { text, kind, at, half });
        }
    }
    labels
}
