//! From JSON text to a [`Layout`]. A value at fault gets a stand-in, so that reading goes on to the other faults.

use std::path::Path;

use super::read_day::{Dates, setup};
use super::read_value::{each, names, optional, optional_name, pair, required_name, time};
use super::{
    Capacity, Discipline, FloorItem, Launch, Layout, Order, Product, State, StationState, Step, Track, Version,
};
use crate::clock::{Clock, DayEnd};
use crate::fault::{Fault, InputError, quoted};
use crate::json::{Document, Node};
use crate::{Objective, Pieces, Time, limits};

pub const LAYOUT_KEYS: &[&str] = &[
    "$schema",
    "version",
    "name",
    "time_unit",
    "begins",
    "time_zone",
    "objective",
    "calendars",
    "calendar",
    "start",
    "goal",
    "tracks",
    "forbidden_turns",
    "products",
    "orders",
    "state",
    "launch",
    "carriers",
    "nodes",
];
pub const TRACK_KEYS: &[&str] = &[
    "id",
    "from",
    "to",
    "time",
    "capacity",
    "discipline",
    "actions",
    "pass_time",
    "setup",
    "calendar",
    "closed",
    "pauses",
];
pub const PRODUCT_KEYS: &[&str] = &["id", "family", "ordered", "steps"];
pub const STEP_KEYS: &[&str] = &["id", "action", "time", "at", "after", "family", "fixed", "route"];
pub const STATE_KEYS: &[&str] = &["now", "items", "stations"];
pub const FLOOR_ITEM_KEYS: &[&str] = &["track", "product", "done", "step", "left", "order", "due", "weight", "pieces"];
pub const STATION_KEYS: &[&str] = &["set_for", "since"];
pub const ORDER_KEYS: &[&str] = &["id", "product", "count", "release", "due", "weight", "pieces"];

impl Layout {
    /// Reads a layout and lists all its faults. `file` names it in messages, and is its default name.
    /// The orders may be missing or too many here, since a command line can still replace them.
    pub fn parse(file: &str, text: &str) -> Result<Layout, InputError> {
        let document = Document::parse(file, text)?;
        let root = document.root("the layout");
        if root.get("moves").is_some() && root.get("tracks").is_none() {
            return Err(InputError::plain(file, "this is a schedule, not a layout", "name the layout first"));
        }
        let mut layout = Layout::default();
        if root.has_version_one() && root.object(Some(LAYOUT_KEYS)).is_some() {
            layout = top_level(&root, file);
            layout.notes.extend(document.rounding_note());
            document.add(layout.faults());
        }
        document.finish(layout)
    }
}

/// Points faults that were found after reading at their places in the layout's text.
pub fn locate(file: &str, text: &str, faults: Vec<Fault>) -> InputError {
    match Document::parse(file, text) {
        Ok(document) => InputError::new(file, text, faults.into_iter().map(|fault| document.locate(fault)).collect()),
        Err(_) => InputError::new(file, "", faults),
    }
}

fn top_level(root: &Node, file: &str) -> Layout {
    let stem = || Path::new(file).file_stem().map_or(file.into(), |stem| stem.to_string_lossy().into_owned());
    let text = |key| root.get(key).and_then(|node| node.text());
    let time_unit = text("time_unit");
    let begins = text("begins");
    let time_zone = text("time_zone");
    let dates = match &begins {
        Some(begins) => {
            Clock::new(begins, time_zone.as_deref(), time_unit.as_deref()).map_or(Dates::Unknown, Dates::By)
        }
        None => Dates::Impossible,
    };
    Layout {
        version: Version,
        name: text("name").unwrap_or_else(stem),
        time_unit,
        begins,
        time_zone,
        objective: root.get("objective").and_then(|node| node.choice(Objective::WORDS)),
        calendars: dates.calendars(root),
        calendar: optional_name(root, "calendar"),
        notes: Vec::new(),
        start: required_name(root, "start"),
        goal: required_name(root, "goal"),
        tracks: each(root.require("tracks"), |node| track(node, &dates)),
        forbidden_turns: each(root.get("forbidden_turns"), |node| pair(&node, "[\"from\", \"to\"]", Node::name)),
        products: each(root.require("products"), product),
        orders: each(root.get("orders"), |node| order(node, &dates)),
        state: root.get("state").map(|node| state(&node, &dates)),
        launch: optional(root, "launch", |node| node.choice(&[("any", Launch::Any), ("listed", Launch::Listed)])),
        carriers: root.get("carriers").filter(|node| !is_unlimited(node)).and_then(|node| node.whole()),
        nodes: (root.get("nodes").iter().flat_map(Node::entries))
            .map(|(name, node)| (name, pair(&node, "[x, y]", Node::float)))
            .collect(),
    }
}

fn is_unlimited(node: &Node) -> bool {
    node.scalar().is_some_and(|text| text.trim().eq_ignore_ascii_case("unlimited"))
}

/// Checks an object's keys, and calls it by its id from here on.
fn named<'d, 'a>(node: Node<'d, 'a>, kind: &str, owner: &str, keys: &[&str]) -> Option<Node<'d, 'a>> {
    let node = match node.get("id").and_then(|id| id.scalar()) {
        Some(id) => node.labelled(format!("{kind} {}{owner}", quoted(id))),
        None => node,
    };
    node.object(Some(keys)).is_some().then_some(node)
}

fn track(node: Node, dates: &Dates) -> Track {
    let Some(node) = named(node, "track", "", TRACK_KEYS) else { return Track::default() };
    let disciplines = [("fifo", Discipline::Fifo), ("any", Discipline::Any)];
    Track {
        id: required_name(&node, "id"),
        from: required_name(&node, "from"),
        to: required_name(&node, "to"),
        time: node.get("time").as_ref().map(time),
        capacity: optional(&node, "capacity", capacity),
        discipline: optional(&node, "discipline", |node| node.choice(&disciplines)),
        actions: names(&node, "actions"),
        pass_time: node.get("pass_time").as_ref().map(time),
        setup: node.get("setup").map(setup),
        calendar: optional_name(&node, "calendar"),
        closed: dates.closed(&node),
        pauses: node.get("pauses").and_then(|node| node.flag()),
    }
}

fn capacity(node: &Node) -> Option<Capacity> {
    if is_unlimited(node) {
        return Some(Capacity::Unlimited);
    }
    let places = node.scalar().and_then(|text| text.parse::<Time>().ok()?.to_whole());
    let help = "write a whole number from 1, or \"unlimited\"";
    places.map(Capacity::Places).or_else(|| node.fail("is not a number of places", help))
}

fn product(node: Node) -> Product {
    let Some(node) = named(node, "product", "", PRODUCT_KEYS) else { return Product::default() };
    let owner = format!(" of {}", node.label());
    Product {
        id: required_name(&node, "id"),
        family: optional_name(&node, "family"),
        ordered: optional(&node, "ordered", |node| node.flag()),
        steps: each(node.require("steps"), |node| step(node, &owner)),
    }
}

fn step(node: Node, owner: &str) -> Step {
    if !node.is_object() {
        return Step { id: node.name().unwrap_or_default(), ..Step::default() };
    }
    let Some(node) = named(node, "step", owner, STEP_KEYS) else { return Step::default() };
    Step {
        id: required_name(&node, "id"),
        action: node.get("action").map(|node| node.name().unwrap_or_default()),
        time: node.get("time").as_ref().map(time),
        at: node.get("at").map(|at| at.entries().into_iter().map(|(id, node)| (id, time(&node))).collect()),
        after: names(&node, "after"),
        family: optional_name(&node, "family"),
        fixed: optional(&node, "fixed", |node| node.flag()),
        route: optional_name(&node, "route"),
    }
}

fn order(node: Node, dates: &Dates) -> Order {
    let Some(node) = named(node, "order", "", ORDER_KEYS) else { return Order::of("", 1) };
    Order {
        id: optional_name(&node, "id"),
        count: node.get("count").and_then(|node| node.whole()).unwrap_or(1),
        release: optional(&node, "release", |node| dates.moment(node, DayEnd::Start)),
        ..lot(&node, dates)
    }
}

/// What an order and an item on the floor have in common.
fn lot(node: &Node, dates: &Dates) -> Order {
    Order {
        due: node.get("due").and_then(|node| dates.moment(&node, DayEnd::End)),
        weight: node.get("weight").and_then(|node| node.whole()),
        pieces: node.get("pieces").as_ref().and_then(pieces),
        ..Order::of(required_name(node, "product"), 1)
    }
}

fn state(node: &Node, dates: &Dates) -> State {
    if node.object(Some(STATE_KEYS)).is_none() {
        return State::default();
    }
    let moment = |node: &Node, key| node.get(key).and_then(|node| dates.moment(&node, DayEnd::Start));
    let station = |(name, node): (String, Node)| {
        node.object(Some(STATION_KEYS));
        (name, StationState { set_for: optional_name(&node, "set_for"), since: moment(&node, "since") })
    };
    let items = node.get("items").as_ref().map(Node::list).unwrap_or_default();
    State {
        now: moment(node, "now").unwrap_or_default(),
        items: (0..)
            .zip(items)
            .map(|(id, node)| floor_item(&node.labelled(format!("item {id} on the floor")), dates))
            .collect(),
        stations: node.get("stations").iter().flat_map(Node::entries).map(station).collect(),
    }
}

fn floor_item(node: &Node, dates: &Dates) -> FloorItem {
    let is_object = node.object(Some(FLOOR_ITEM_KEYS)).is_some();
    FloorItem {
        order: if is_object {
            Order { id: optional_name(node, "order"), ..lot(node, dates) }
        } else {
            Order::of("", 1)
        },
        track: if is_object { required_name(node, "track") } else { String::new() },
        done: names(node, "done"),
        step: optional_name(node, "step"),
        left: node.get("left").as_ref().map(time).unwrap_or_default(),
    }
}

fn pieces(node: &Node) -> Option<Pieces> {
    let problem = format!("must be a number above 0, and at most {}", limits::PIECES);
    node.scalar().and_then(Pieces::parse).or_else(|| node.fail(&problem, "write a number such as 40 or 283.6"))
}
