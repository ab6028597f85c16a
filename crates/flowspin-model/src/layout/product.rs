//! Products and their steps, and the orders for them.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use super::lists::{index_by, is_default};
use super::track::Track;
use crate::{Moment, Pieces, Time};

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Product {
    /// Its name.
    pub id: String,
    /// What a station must be set up for to do its steps. The default is its id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub family: Option<String>,
    /// Whether each step comes after all that are listed before it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ordered: bool,
    /// The work to be done on each item.
    #[schemars(with = "Vec<StepOrId>")]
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
    /// What a station must be set up for to do it. The default is the product's family.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub family: Option<String>,
    /// Whether it takes its time once, whatever the pieces.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fixed: bool,
    /// An item does all steps with no route, and all steps of exactly one route.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub route: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Order {
    /// Its number, which its items carry in every output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The id of a product.
    pub product: String,
    /// How many items. The default is 1.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub count: u64,
    /// The earliest time at which they may enter. The default is 0.
    #[serde(default, skip_serializing_if = "is_default")]
    pub release: Moment,
    /// When they should be finished. A date alone is the end of that day.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub due: Option<Moment>,
    /// What each unit of time after `due` counts. The default is 1.
    #[schemars(range(min = 1))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight: Option<u64>,
    /// Each item is a lot of this many pieces, and its steps take that many times as long. The default is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pieces: Option<Pieces>,
}

impl Order {
    /// An order that says no more than this.
    pub fn of(product: impl Into<String>, count: u64) -> Order {
        Order {
            id: None,
            product: product.into(),
            count,
            release: Moment::default(),
            due: None,
            weight: None,
            pieces: None,
        }
    }

    /// What one of its items costs if it finishes then.
    pub fn tardiness(&self, finish: Time) -> Time {
        let late = self.due.as_ref().map_or(Time::ZERO, |due| (finish - due.time).max(Time::ZERO));
        Time::from_thousandths(late.thousandths().saturating_mul(self.weight.unwrap_or(1).into()))
    }
}

fn one() -> u64 {
    1
}

fn is_one(count: &u64) -> bool {
    *count == 1
}

impl Step {
    pub fn action(&self) -> &str {
        self.action.as_deref().unwrap_or(&self.id)
    }

    /// How long a lot takes, if one piece takes `each`.
    pub fn for_lot(&self, each: Time, pieces: Option<Pieces>) -> Time {
        pieces.filter(|_| !self.fixed).map_or(each, |pieces| pieces.times(each))
    }

    /// Whether the two lie on different routes, so that doing one rules out the other.
    pub fn excludes(&self, other: &Step) -> bool {
        self.route.is_some() && other.route.is_some() && self.route != other.route
    }

    /// How long one piece takes on a track; nothing if it cannot run there.
    pub fn time_on(&self, track: &Track) -> Option<Time> {
        match &self.at {
            Some(at) => at.get(&track.id).copied(),
            None if track.actions.iter().any(|action| action == self.action()) => self.time.or(track.time),
            None => None,
        }
    }
}

impl Product {
    /// For each step, the steps that must be done or ruled out before it. Unknown names are left out.
    pub fn predecessors(&self) -> Vec<Vec<usize>> {
        let index = index_by(&self.steps, |step| &step.id);
        let has_routes = self.steps.iter().any(|step| step.route.is_some());
        let before = |(number, step): (usize, &Step)| {
            let named = step.after.iter().filter_map(|id| index.get(id.as_str()).copied());
            // With no routes, the step just before stands for all that are listed earlier.
            let first = if has_routes { 0 } else { number.saturating_sub(1) };
            let listed = (first..number).filter(|_| self.ordered);
            named.chain(listed).filter(|&other| !step.excludes(&self.steps[other])).collect()
        };
        self.steps.iter().enumerate().map(before).collect()
    }

    /// The steps that doing one rules out.
    pub fn ruled_out_by(&self, step: usize) -> impl Iterator<Item = usize> {
        (0..self.steps.len()).filter(move |&other| self.steps[step].excludes(&self.steps[other]))
    }

    /// What a station must be set up for to do a step.
    pub fn family_of(&self, step: usize) -> &str {
        self.steps[step].family.as_ref().or(self.family.as_ref()).unwrap_or(&self.id)
    }
}

/// A step, or a string that stands for a step with that id.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "only its schema is used")]
enum StepOrId {
    Id(#[schemars(length(min = 1))] String),
    Step(Step),
}
