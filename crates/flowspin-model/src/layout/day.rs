//! Calendars and set-ups, as the user describes them.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use crate::shift::Shift;
use crate::{Moment, Time};

/// When tracks are open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Calendar {
    /// The length of a cycle that repeats from time 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub every: Option<Time>,
    /// Weekly shifts such as "Mon-Fri 06:00-14:00" or, with `every`, periods [from, to] of one cycle.
    /// The default is always.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub open: Option<Vec<Opening>>,
    /// Periods [from, to] in which it is closed all the same, such as holidays.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub closed: Vec<[Moment; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Opening {
    Shift(#[schemars(with = "String")] Shift),
    Period([Time; 2]),
}

/// How long a station takes to change from one family to another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Setup {
    /// For any change that has no time of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub default: Option<Time>,
    /// By the new family.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub to: BTreeMap<String, Time>,
    /// By the old family, and then by the new one.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub from: BTreeMap<String, BTreeMap<String, Time>>,
}

impl Setup {
    /// With no `old` family, the station has done no work yet.
    pub fn time(&self, old: Option<&str>, new: &str) -> Time {
        match old.and_then(|old| self.from.get(old)?.get(new)) {
            Some(&time) => time,
            None if old == Some(new) => Time::ZERO,
            None => self.to.get(new).copied().or(self.default).unwrap_or_default(),
        }
    }

    pub fn times(&self) -> impl Iterator<Item = Time> {
        self.default.iter().chain(self.to.values()).chain(self.from.values().flat_map(BTreeMap::values)).copied()
    }

    pub fn times_mut(&mut self) -> impl Iterator<Item = &mut Time> {
        let by_both = self.from.values_mut().flat_map(BTreeMap::values_mut);
        self.default.iter_mut().chain(self.to.values_mut()).chain(by_both)
    }
}
