//! The edges of the floor.

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::day::Setup;
use super::lists::is_default;
use crate::{Moment, Time};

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
    /// The time to change families, on a station of capacity 1. A number is short for its `default`.
    #[schemars(with = "Option<SetupOrTime>")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup: Option<Setup>,
    /// The name of its calendar, in place of that of all tracks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calendar: Option<String>,
    /// Further periods [from, to] in which it is closed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub closed: Vec<[Moment; 2]>,
    /// false: an item may enter only if the track stays open for its whole time there. The default is true.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pauses: Option<bool>,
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

/// Set-up times, or one time for every change.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "only its schema is used")]
enum SetupOrTime {
    Time(Time),
    Setup(Setup),
}
