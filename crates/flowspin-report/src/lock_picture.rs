//! Pictures of a jam: on the floor, or as a circle of waits.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, TAU};

use flowspin_model::Layout;
use flowspin_model::jam::{Standing, Wait};
use flowspin_model::layout::Discipline;
use serde::Serialize;

use crate::drawing::{Drawing, Point};
use crate::wording::Wording;

/// The radius of an item.
const RADIUS: f64 = 11.0;
/// A narrower picture is not blown up to the width of the page.
const LEAST_WIDTH: f64 = 820.0;
/// The most letters of a name beside the circle. The table has it whole.
const LONGEST_NAME: usize = 28;

/// The floor at one moment.
pub struct Scene<'a> {
    pub layout: &'a Layout,
    pub words: &'a Wording,
    pub standing: Standing<'a>,
    /// By jammed item.
    pub jam: BTreeMap<usize, Wait>,
    pub lift_off: &'a [usize],
}

#[derive(Serialize)]
pub struct Picture {
    /// Left, top, width and height.
    view: [f64; 4],
    floor: Option<Drawing>,
    rails: Vec<Rail>,
    tokens: Vec<Token>,
    arrows: Vec<Arrow>,
}

#[derive(Serialize)]
struct Rail {
    id: String,
    points: Vec<Point>,
    /// The ends of a station's bay.
    bay: Option<[Point; 2]>,
    /// Where the mark of its direction stands, and its angle in degrees.
    mark: Point,
    angle: f64,
}

#[derive(Serialize)]
struct Token {
    item: usize,
    at: Point,
    name: String,
    track: String,
    jammed: bool,
    lift: bool,
    caption: Option<Caption>,
}

#[derive(Serialize)]
struct Caption {
    at: Point,
    /// As SVG's `text-anchor`.
    anchor: &'static str,
    name: String,
    track: String,
}

/// From an item to one that it waits for.
#[derive(Serialize)]
struct Arrow {
    item: usize,
    other: usize,
    /// A quadratic Bézier curve.
    curve: [Point; 3],
}

impl<'a> Scene<'a> {
    pub fn new(layout: &'a Layout, words: &'a Wording, standing: Standing<'a>, lift_off: &'a [usize]) -> Scene<'a> {
        Scene { layout, words, jam: standing.jammed().into_iter().collect(), standing, lift_off }
    }

    pub fn on_floor(&self) -> impl Iterator<Item = usize> {
        (0..self.standing.on.len()).filter(|&item| self.standing.on[item].is_some())
    }

    /// The items of which one must move before a jammed one can.
    fn awaited(&self, item: usize) -> Vec<usize> {
        let able_to_leave = |&track: &usize| {
            let count = if self.layout.tracks[track].discipline == Discipline::Fifo { 1 } else { usize::MAX };
            self.standing.queues[track].iter().copied().take(count)
        };
        match &self.jam[&item] {
            Wait::Behind(other) => vec![*other],
            Wait::ForRoom(tracks) => tracks.iter().flat_map(able_to_leave).collect(),
        }
    }

    fn token(&self, item: usize, at: Point) -> Token {
        Token {
            item,
            at,
            name: self.words.item(item),
            track: self.standing.on[item].map(|track| self.layout.tracks[track].id.clone()).unwrap_or_default(),
            jammed: self.jam.contains_key(&item),
            lift: self.lift_off.contains(&item),
            caption: None,
        }
    }

    /// Each bows to its left, so that those of two items that wait for each other stay apart.
    fn arrows(&self, tokens: &[Token]) -> Vec<Arrow> {
        let spots: BTreeMap<usize, Point> = tokens.iter().map(|token| (token.item, token.at)).collect();
        let arrow = |item: usize, other: usize| {
            let from = spots[&item];
            let to = spots[&other];
            let bow = (0.2 * (to - from).length()).max(3.5 * RADIUS);
            let bend = (from + to) * 0.5 + (to - from).unit().left() * bow;
            let rim = |centre: Point| centre + (bend - centre).unit() * (RADIUS + 3.0);
            Arrow { item, other, curve: [rim(from), bend, rim(to)] }
        };
        let of_item = |&item: &usize| self.awaited(item).into_iter().map(move |other| arrow(item, other));
        self.jam.keys().flat_map(of_item).collect()
    }
}

/// The point at a fraction of a curve's length.
fn along(curve: &[Point], fraction: f64) -> Point {
    let steps = fraction * (curve.len() - 1) as f64;
    let index = (steps as usize).min(curve.len() - 2);
    curve[index] + (curve[index + 1] - curve[index]) * (steps - index as f64)
}

fn length(curve: &[Point]) -> f64 {
    ((curve[1] - curve[0]).length() * (curve.len() - 1) as f64).max(1.0)
}

fn rail(id: &str, curve: &[Point], is_station: bool) -> Rail {
    // Items keep to the middle of a track, so its direction shows near its end.
    const MARK: f64 = 0.88;
    let half = (14.0 / length(curve)).min(0.16);
    let mark = along(curve, MARK);
    let Point(x, y) = along(curve, MARK + 0.02) - mark;
    Rail {
        id: id.into(),
        points: curve.to_vec(),
        bay: is_station.then(|| [along(curve, 0.5 - half), along(curve, 0.5 + half)]),
        mark,
        angle: y.atan2(x).to_degrees().round(),
    }
}

pub fn floor(scene: &Scene, drawing: Drawing) -> Picture {
    let mut tokens = Vec::new();
    for (queue, curve) in scene.standing.queues.iter().zip(&drawing.curves) {
        let gap = (3.0 * RADIUS / length(curve)).min(0.8 / queue.len() as f64);
        for (position, &item) in queue.iter().enumerate() {
            let fraction = 0.5 + gap * ((queue.len() - 1) as f64 / 2.0 - position as f64);
            tokens.push(scene.token(item, along(curve, fraction)));
        }
    }
    let tracks = scene.layout.tracks.iter().zip(&drawing.curves).zip(scene.layout.stations());
    let rails = tracks.map(|((track, curve), is_station)| rail(&track.id, curve, is_station)).collect();
    let [left, top, width, height] = drawing.view;
    // Arrows bow out beyond the tracks.
    let margin = 2.0 * RADIUS;
    let wide = (width + 2.0 * margin).max(LEAST_WIDTH);
    Picture {
        view: [left - (wide - width) / 2.0, top - margin, wide, height + 2.0 * margin],
        floor: Some(drawing),
        rails,
        arrows: scene.arrows(&tokens),
        tokens,
    }
}

/// The jammed items, each followed by one that it waits for as far as that goes.
fn in_order_of_waits(scene: &Scene) -> Vec<usize> {
    let mut left: BTreeSet<usize> = scene.jam.keys().copied().collect();
    let mut order: Vec<usize> = Vec::new();
    while let Some(&first) = left.first() {
        let awaited = order.last().and_then(|&last| scene.awaited(last).into_iter().find(|other| left.contains(other)));
        let next = awaited.unwrap_or(first);
        left.remove(&next);
        order.push(next);
    }
    order
}

fn shortened(name: &str) -> String {
    name.chars().take(LONGEST_NAME).chain(name.chars().nth(LONGEST_NAME).map(|_| '…')).collect()
}

/// Nothing if no item is jammed.
pub fn circle(scene: &Scene) -> Option<Picture> {
    /// The length of the circle for each item, which holds two lines of text.
    const PITCH: f64 = 64.0;
    /// The room for a caption beside the circle, and above it.
    const MARGIN: Point = Point(260.0, 60.0);
    if scene.jam.is_empty() {
        return None;
    }
    let order = in_order_of_waits(scene);
    let radius = (PITCH * order.len() as f64 / TAU).max(90.0);
    let token = |(index, &item): (usize, &usize)| {
        let outward = Point::polar(PI + TAU * index as f64 / order.len() as f64);
        let mut token = scene.token(item, outward * radius);
        let anchor = match outward.0 {
            ..-0.1 => "end",
            0.1.. => "start",
            _ => "middle",
        };
        let at = token.at + Point(24.0 * outward.0, 36.0 * outward.1);
        token.caption = Some(Caption { at, anchor, name: shortened(&token.name), track: shortened(&token.track) });
        token
    };
    let tokens: Vec<Token> = order.iter().enumerate().map(token).collect();
    let half = Point((radius + MARGIN.0).max(LEAST_WIDTH / 2.0), radius + MARGIN.1);
    Some(Picture {
        view: [-half.0, -half.1, 2.0 * half.0, 2.0 * half.1].map(f64::round),
        floor: None,
        rails: Vec::new(),
        arrows: scene.arrows(&tokens),
        tokens,
    })
}
