//! A floor and its orders, as the user describes them.

mod day;
mod lists;
mod product;
mod read;
mod read_day;
mod read_value;
mod schema;
mod state;
mod track;
mod validate;
mod validate_day;
mod validate_state;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use crate::{Clock, Objective, Time, limits};
use lists::is_default;

pub use day::{Calendar, Opening, Setup};
pub use lists::index_by;
pub use product::{Order, Product, Step};
pub use read::locate;
pub use schema::schema;
pub use state::{FloorItem, State, StationState};
pub use track::{Capacity, Discipline, Track};
pub(crate) use validate_state::called;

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
    /// The local date and time of time 0, such as "2027-01-04 06:00". The time unit must then be s, min or h.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub begins: Option<String>,
    /// An IANA name, such as "Europe/Berlin". Without it no clock ever changes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<String>,
    /// What to minimise where the command names nothing. The default is the makespan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    /// When tracks are open, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub calendars: BTreeMap<String, Calendar>,
    /// The calendar of all tracks that name none. The default is always open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calendar: Option<String>,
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
    /// Where things stand, if the floor is already running.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub state: Option<State>,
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
    /// What a user should know about how the file was read.
    #[serde(skip)]
    pub notes: Vec<String>,
}

/// The format version that this flowspin writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Launch {
    #[default]
    Any,
    Listed,
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(1)
    }
}

impl Layout {
    pub fn to_json(&self) -> String {
        crate::to_lines(self)
    }

    /// Its clock, if it has a valid `begins`.
    pub fn clock(&self) -> Option<Clock> {
        Clock::new(self.begins.as_ref()?, self.time_zone.as_deref(), self.time_unit.as_deref()).ok()
    }

    pub fn has_due_dates(&self) -> bool {
        self.all_orders().any(|order| order.count > 0 && order.due.is_some())
    }

    /// Nothing moves before this.
    pub fn now(&self) -> Time {
        self.state.as_ref().map_or(Time::ZERO, |state| state.now.time)
    }

    /// They are the items 0, 1, 2 and so on.
    pub fn floor_items(&self) -> &[FloorItem] {
        self.state.as_ref().map_or(&[], |state| &state.items)
    }

    /// An order for each item on the floor, and then the orders.
    pub fn all_orders(&self) -> impl Iterator<Item = &Order> + Clone {
        self.floor_items().iter().map(|item| &item.order).chain(&self.orders)
    }

    /// The order behind each item, by item id.
    pub fn items(&self) -> impl Iterator<Item = &Order> + Clone {
        self.all_orders().flat_map(|order| (0..order.count).map(move |_| order))
    }

    /// Those on the floor count too.
    pub fn item_count(&self) -> u64 {
        self.all_orders().fold(0, |sum, order| order.count.saturating_add(sum))
    }

    /// Repeats or cuts the expanded order list to `count` items. Those on the floor stay, and do not count.
    pub fn set_items(&mut self, count: usize) {
        // One item past the limit is enough for the refusal.
        let items = self.items().skip(self.floor_items().len()).cycle().take(count.min(limits::ITEMS + 1));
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
