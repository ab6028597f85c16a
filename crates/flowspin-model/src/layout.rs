//! A floor and its orders, as the user describes them.

mod read;
mod schema;
mod validate;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use crate::{Time, limits};

pub use read::locate;
pub use schema::schema;

/// A floor, its products and a batch of orders, for flowspin.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Layout {
    /// The format version.
    #[serde(default)]
    pub version: Version,
    /// A label for output. The default is the file's name.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// A label for times, such as "s".
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<String>,
    /// The node where items enter.
    pub start: String,
    /// The node where items leave. It may be the start.
    pub goal: String,
    /// The directed edges of the floor: belts, buffers and stations.
    pub tracks: Vec<Track>,
    /// Pairs of track ids: no item goes straight from the first to the second.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub forbidden_turns: Vec<[String; 2]>,
    /// What can be made.
    pub products: Vec<Product>,
    /// What to make. Expanded in order, they are the items 0, 1, 2 and so on.
    #[serde(default)]
    pub orders: Vec<Order>,
    /// "listed": items enter in id order. "any": the solver chooses.
    #[serde(default, skip_serializing_if = "is_default")]
    pub launch: Launch,
    /// The most items on the floor at once. The default is no limit.
    #[schemars(range(min = 1))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub carriers: Option<u64>,
    /// The position [x, y] of each node, used only for drawing.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub nodes: BTreeMap<String, [f64; 2]>,
}

/// The format version that this flowspin writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version;

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Track {
    /// Its name.
    pub id: String,
    /// The node where it begins.
    pub from: String,
    /// The node where it ends.
    pub to: String,
    /// Travel time, or a station's work time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
    /// How many items fit. The default is 1.
    #[serde(default, skip_serializing_if = "is_default")]
    pub capacity: Capacity,
    /// "fifo": only the front item may leave. "any": any item may.
    #[serde(default, skip_serializing_if = "is_default")]
    pub discipline: Discipline,
    /// What it can do. A track with actions is a station.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub actions: Vec<String>,
    /// The time to cross a station without work. Without it, the station cannot be crossed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass_time: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capacity {
    Places(u64),
    Unlimited,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Discipline {
    #[default]
    Fifo,
    Any,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Launch {
    #[default]
    Any,
    Listed,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Product {
    /// Its name.
    pub id: String,
    /// Whether each step comes after the one listed before it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ordered: bool,
    /// The work to be done on each item.
    #[schemars(with = "Vec<schema::StepOrId>")]
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// Its name within the product.
    pub id: String,
    /// It runs at any station that offers this action. The default is its id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub action: Option<String>,
    /// Replaces the station's time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
    /// Station id to time: it runs at exactly these. Excludes `action` and `time`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<BTreeMap<String, Time>>,
    /// The ids of the steps that must come first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub after: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Order {
    /// The id of a product.
    pub product: String,
    /// How many items. The default is 1.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub count: u64,
    /// The earliest time at which they may enter. The default is 0.
    #[serde(default, skip_serializing_if = "is_default")]
    pub release: Time,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn one() -> u64 {
    1
}

fn is_one(count: &u64) -> bool {
    *count == 1
}

impl Default for Capacity {
    fn default() -> Capacity {
        Capacity::Places(1)
    }
}

impl Capacity {
    pub fn places(self) -> u64 {
        match self {
            Capacity::Places(places) => places,
            Capacity::Unlimited => u64::MAX,
        }
    }
}

impl Serialize for Capacity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Capacity::Places(places) => serializer.serialize_u64(places),
            Capacity::Unlimited => serializer.serialize_str("unlimited"),
        }
    }
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(1)
    }
}

impl Step {
    pub fn action(&self) -> &str {
        self.action.as_deref().unwrap_or(&self.id)
    }

    /// How long this step takes on a track; nothing if it cannot run there.
    pub fn time_on(&self, track: &Track) -> Option<Time> {
        match &self.at {
            Some(at) => at.get(&track.id).copied(),
            None if track.actions.iter().any(|action| action == self.action()) => self.time.or(track.time),
            None => None,
        }
    }
}

impl Product {
    /// For each step, the steps that come directly before it. Unknown names are left out.
    pub fn predecessors(&self) -> Vec<Vec<usize>> {
        let index = index_by(&self.steps, |step| &step.id);
        let before = |(number, step): (usize, &Step)| {
            let named = step.after.iter().filter_map(|id| index.get(id.as_str()).copied());
            named.chain(number.checked_sub(1).filter(|_| self.ordered)).collect()
        };
        self.steps.iter().enumerate().map(before).collect()
    }
}

/// The position of each name in a list.
pub fn index_by<'a, T>(list: &'a [T], name: impl Fn(&'a T) -> &'a String) -> FxHashMap<&'a str, usize> {
    list.iter().enumerate().map(|(index, entry)| (name(entry).as_str(), index)).collect()
}

impl Layout {
    pub fn to_json(&self) -> String {
        crate::to_lines(self)
    }

    /// The order behind each item, by item id.
    pub fn items(&self) -> impl Iterator<Item = &Order> + Clone {
        self.orders.iter().flat_map(|order| (0..order.count).map(move |_| order))
    }

    pub fn item_count(&self) -> u64 {
        self.orders.iter().fold(0, |sum, order| order.count.saturating_add(sum))
    }

    /// Repeats or cuts the expanded order list to `count` items.
    pub fn set_items(&mut self, count: usize) {
        // One item past the limit is enough for the refusal.
        let items = self.items().cycle().take(count.min(limits::ITEMS + 1));
        self.orders = items.map(|order| Order { count: 1, ..order.clone() }).collect();
    }

    /// Whether each track is a station.
    pub fn stations(&self) -> Vec<bool> {
        let index = index_by(&self.tracks, |track| &track.id);
        let mut stations: Vec<bool> = self.tracks.iter().map(|track| !track.actions.is_empty()).collect();
        let steps = self.products.iter().flat_map(|product| &product.steps);
        for &track in steps.flat_map(|step| step.at.iter().flatten()).filter_map(|(id, _)| index.get(id.as_str())) {
            stations[track] = true;
        }
        stations
    }

    /// For each track, the time to cross it without work; nothing where that is not allowed.
    pub fn crossing_times(&self) -> Vec<Option<Time>> {
        let crossing = |(track, station): (&Track, bool)| if station { track.pass_time } else { track.time };
        self.tracks.iter().zip(self.stations()).map(crossing).collect()
    }

    /// The nodes, in the order of their first mention by a track.
    pub fn node_names(&self) -> Vec<&str> {
        let mut seen = rustc_hash::FxHashSet::default();
        let ends = self.tracks.iter().flat_map(|track| [track.from.as_str(), track.to.as_str()]);
        ends.filter(|&name| seen.insert(name)).collect()
    }
}
