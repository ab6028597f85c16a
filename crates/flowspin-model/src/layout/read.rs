//! From JSON text to a [`Layout`]. A value at fault gets a stand-in, so that reading goes on to the other faults.

use std::path::Path;

use super::{Capacity, Discipline, Launch, Layout, Order, Product, Step, Track, Version};
use crate::fault::{Fault, InputError, quoted};
use crate::json::{Document, Node};
use crate::{Time, limits};

pub const LAYOUT_KEYS: &[&str] = &[
    "$schema",
    "version",
    "name",
    "time_unit",
    "start",
    "goal",
    "tracks",
    "forbidden_turns",
    "products",
    "orders",
    "launch",
    "carriers",
    "nodes",
];
pub const TRACK_KEYS: &[&str] = &["id", "from", "to", "time", "capacity", "discipline", "actions", "pass_time"];
pub const PRODUCT_KEYS: &[&str] = &["id", "ordered", "steps"];
pub const STEP_KEYS: &[&str] = &["id", "action", "time", "at", "after"];
pub const ORDER_KEYS: &[&str] = &["product", "count", "release"];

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
    Layout {
        version: Version,
        name: root.get("name").and_then(|node| node.text()).unwrap_or_else(stem),
        time_unit: root.get("time_unit").and_then(|node| node.text()),
        start: required_name(root, "start"),
        goal: required_name(root, "goal"),
        tracks: each(root.require("tracks"), track),
        forbidden_turns: each(root.get("forbidden_turns"), |node| pair(&node, "[\"from\", \"to\"]", Node::name)),
        products: each(root.require("products"), product),
        orders: each(root.get("orders"), order),
        launch: optional(root, "launch", |node| node.choice(&[("any", Launch::Any), ("listed", Launch::Listed)])),
        carriers: root.get("carriers").filter(|node| !is_unlimited(node)).and_then(|node| node.whole()),
        nodes: (root.get("nodes").iter().flat_map(Node::entries))
            .map(|(name, node)| (name, pair(&node, "[x, y]", Node::float)))
            .collect(),
    }
}

fn each<'d, 'a, T>(list: Option<Node<'d, 'a>>, read: impl Fn(Node<'d, 'a>) -> T) -> Vec<T> {
    list.iter().flat_map(Node::list).map(read).collect()
}

fn optional<T: Default>(parent: &Node, key: &str, read: impl Fn(&Node) -> Option<T>) -> T {
    parent.get(key).as_ref().and_then(read).unwrap_or_default()
}

fn required_name(parent: &Node, key: &str) -> String {
    parent.require(key).and_then(|node| node.name()).unwrap_or_default()
}

fn names(parent: &Node, key: &str) -> Vec<String> {
    each(parent.get(key), |node| node.name().unwrap_or_default())
}

fn pair<'d, 'a, T: Default>(node: &Node<'d, 'a>, form: &str, read: impl Fn(&Node<'d, 'a>) -> Option<T>) -> [T; 2] {
    match node.list().as_slice() {
        [first, second] => [first, second].map(|part| read(part).unwrap_or_default()),
        _ => node.fail("must be a pair", &format!("write it as {form}")).unwrap_or_default(),
    }
}

fn time(node: &Node) -> Time {
    let too_large = || node.fail(&format!("is above the limit of {}", limits::TIME), "use a larger time unit");
    node.time()
        .and_then(|time| if time > Time::whole(limits::TIME) { too_large() } else { Some(time) })
        .unwrap_or_default()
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

fn track(node: Node) -> Track {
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
    }
}

fn order(node: Node) -> Order {
    Order {
        product: node.object(Some(ORDER_KEYS)).map(|node| required_name(node, "product")).unwrap_or_default(),
        count: node.get("count").and_then(|node| node.whole()).unwrap_or(1),
        release: node.get("release").as_ref().map(time).unwrap_or_default(),
    }
}
