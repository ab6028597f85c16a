//! The small values of a layout. One that is at fault gets a stand-in.

use crate::json::Node;
use crate::time::TimeError;
use crate::{Time, limits};

pub fn each<'d, 'a, T>(list: Option<Node<'d, 'a>>, read: impl Fn(Node<'d, 'a>) -> T) -> Vec<T> {
    list.iter().flat_map(Node::list).map(read).collect()
}

pub fn optional<T: Default>(parent: &Node, key: &str, read: impl Fn(&Node) -> Option<T>) -> T {
    parent.get(key).as_ref().and_then(read).unwrap_or_default()
}

pub fn required_name(parent: &Node, key: &str) -> String {
    parent.require(key).and_then(|node| node.name()).unwrap_or_default()
}

pub fn names(parent: &Node, key: &str) -> Vec<String> {
    each(parent.get(key), |node| node.name().unwrap_or_default())
}

pub fn pair<'d, 'a, T: Default>(node: &Node<'d, 'a>, form: &str, read: impl Fn(&Node<'d, 'a>) -> Option<T>) -> [T; 2] {
    match node.list().as_slice() {
        [first, second] => [first, second].map(|part| read(part).unwrap_or_default()),
        _ => node.fail("must be a pair", &format!("write it as {form}")).unwrap_or_default(),
    }
}

pub fn optional_name(parent: &Node, key: &str) -> Option<String> {
    parent.get(key).and_then(|node| node.name())
}

/// A time that may lie before 0.
pub fn signed_time(node: &Node) -> Option<Time> {
    let time = node.rounded_time()?;
    if time.thousandths().abs() > Time::whole(limits::TIME).thousandths() {
        return node.fail(&format!("is above the limit of {}", limits::TIME), "use a larger time unit");
    }
    Some(time)
}

pub fn time(node: &Node) -> Time {
    let negative = || node.fail(&TimeError::Negative.to_string(), TimeError::Negative.help());
    signed_time(node).and_then(|time| if time < Time::ZERO { negative() } else { Some(time) }).unwrap_or_default()
}
