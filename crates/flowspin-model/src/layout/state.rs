//! A floor that is already running, as the user describes it.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use super::lists::is_default;
use super::product::Order;
use crate::{Moment, Pieces, Time};

/// Where things stand on a floor that is already running.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct State {
    /// Nothing moves before this. Times still count from time 0. The default is 0.
    #[serde(default)]
    pub now: Moment,
    /// The items on the floor, each track's front item first. They come before those of the orders.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(with = "Vec<WrittenItem>")]
    pub items: Vec<FloorItem>,
    /// By station: what it is set up for.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub stations: BTreeMap<String, StationState>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(into = "WrittenItem")]
pub struct FloorItem {
    /// What it is, as an order for one item.
    pub order: Order,
    pub track: String,
    pub done: Vec<String>,
    pub step: Option<String>,
    pub left: Time,
}

/// An item on the floor.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields, rename = "FloorItem")]
struct WrittenItem {
    /// The id of the track that it is on.
    track: String,
    /// The id of its product.
    product: String,
    /// The steps that it has finished.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    done: Vec<String>,
    /// The step that it entered its track for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    step: Option<String>,
    /// The open time that it still needs on its track. The default is 0.
    #[serde(default, skip_serializing_if = "is_default")]
    left: Time,
    /// The number of its order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    order: Option<String>,
    /// When it should be finished.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    due: Option<Moment>,
    /// What each unit of time after `due` counts. The default is 1.
    #[schemars(range(min = 1))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weight: Option<u64>,
    /// How many pieces it stands for. The default is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pieces: Option<Pieces>,
}

impl From<FloorItem> for WrittenItem {
    fn from(FloorItem { order, track, done, step, left }: FloorItem) -> WrittenItem {
        let Order { id, product, due, weight, pieces, .. } = order;
        WrittenItem { track, product, done, step, left, order: id, due, weight, pieces }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StationState {
    /// The family that it is set up for. The default is none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub set_for: Option<String>,
    /// When its next set-up could begin. The default is now.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub since: Option<Moment>,
}

impl FloorItem {
    /// The steps that it has made or is making, each once.
    pub fn steps(&self) -> impl Iterator<Item = &String> {
        self.done.iter().filter(|&done| Some(done) != self.step.as_ref()).chain(&self.step)
    }
}

impl State {
    /// When a station's next set-up can begin, if no item is at work there. Nothing before time 0 counts.
    pub fn free_since(&self, station: &str) -> Time {
        let since = self.stations.get(station).and_then(|station| station.since.as_ref());
        since.unwrap_or(&self.now).time.max(Time::ZERO)
    }
}
