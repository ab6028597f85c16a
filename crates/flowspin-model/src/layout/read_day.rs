//! Reads moments, calendars and set-ups.

use std::collections::BTreeMap;

use super::day::{Calendar, Opening, Setup};
use super::read_value::{each, pair, signed_time, time};
use crate::clock::{Clock, DayEnd, Moment, local_time};
use crate::fault::{Fault, quoted};
use crate::json::Node;
use crate::shift::Shift;
use crate::time::{Time, TimeError};

pub const CALENDAR_KEYS: &[&str] = &["open", "every", "closed"];
pub const SETUP_KEYS: &[&str] = &["default", "to", "from"];

/// How the dates of a layout become times.
pub enum Dates {
    By(Clock),
    /// There is no `begins`.
    Impossible,
    /// The clock is at fault, which is reported once and not for each date.
    Unknown,
}

fn refuse<T>(node: &Node, text: &str, fault: Fault) -> Option<T> {
    node.fail(&format!("({}) {}", quoted(text), fault.message), &fault.help)
}

impl Dates {
    pub fn moment(&self, node: &Node, end: DayEnd) -> Option<Moment> {
        let Some(text) = node.scalar().filter(|text| Time::rounded(text) == Err(TimeError::NotANumber)) else {
            return signed_time(node).map(Moment::from);
        };
        let read = match self {
            Dates::By(clock) => clock.moment(text, end),
            Dates::Unknown => return None,
            Dates::Impossible if local_time(text, end).is_ok() => {
                Err(Fault::new("is a date, but the layout has no `begins`", "add \"begins\": the date of time 0"))
            }
            Dates::Impossible => Err(Fault::new("is not a number", TimeError::NotANumber.help())),
        };
        read.map_or_else(|fault| refuse(node, text, fault), Some)
    }

    /// The `closed` periods of a calendar or a track.
    pub fn closed(&self, parent: &Node) -> Vec<[Moment; 2]> {
        let period = |node: Node| match node.list().as_slice() {
            [from, to] => self.moment(from, DayEnd::Start).zip(self.moment(to, DayEnd::End)).map(<[Moment; 2]>::from),
            _ => node.fail("must be a pair", "write closed periods as [[from, to], …]"),
        };
        each(parent.get("closed"), period).into_iter().map(Option::unwrap_or_default).collect()
    }

    pub fn calendars(&self, root: &Node) -> BTreeMap<String, Calendar> {
        let calendar = |(name, node): (String, Node)| {
            let node = node.labelled(format!("calendar {}", quoted(&name)));
            node.object(Some(CALENDAR_KEYS));
            let open = node.get("open").map(|list| list.list().iter().filter_map(opening).collect());
            (name, Calendar { every: node.get("every").as_ref().map(time), open, closed: self.closed(&node) })
        };
        root.get("calendars").iter().flat_map(Node::entries).map(calendar).collect()
    }
}

fn opening(node: &Node) -> Option<Opening> {
    match node.scalar() {
        Some(text) => {
            Shift::parse(text).map_or_else(|fault| refuse(node, text, fault), |shift| Some(Opening::Shift(shift)))
        }
        None => Some(Opening::Period(pair(node, "[from, to]", |end| Some(time(end))))),
    }
}

pub fn setup(node: Node) -> Setup {
    if !node.is_object() {
        return Setup { default: Some(time(&node)), ..Setup::default() };
    }
    node.object(Some(SETUP_KEYS));
    let by_family = |node: &Node| node.entries().into_iter().map(|(family, node)| (family, time(&node))).collect();
    let rows = node.get("from").as_ref().map(Node::entries).unwrap_or_default();
    Setup {
        default: node.get("default").as_ref().map(time),
        to: node.get("to").as_ref().map(by_family).unwrap_or_default(),
        from: rows.into_iter().map(|(old, row)| (old, by_family(&row))).collect(),
    }
}
