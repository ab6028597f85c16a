//! The results of a sweep: one layout, solved with some of its numbers varied.

use std::fmt;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::{Measure, Objective, Schedule, Status, StoppedBy, Time};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Setting {
    Number(Time),
    Unlimited,
    /// Of a calendar.
    Name(String),
}

/// What is varied, each with its value in one row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Values(pub Vec<(String, Setting)>);

#[derive(Clone, Debug, Serialize)]
pub struct Row {
    pub values: Values,
    pub makespan: Time,
    pub total: Time,
    /// Nothing if no item is due.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tardiness: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub late: Option<usize>,
    pub lower_bound: Time,
    pub status: Status,
    pub stopped_by: StoppedBy,
    pub engine: String,
}

#[derive(Clone, Debug)]
pub struct Sweep {
    pub layout: String,
    pub time_unit: Option<String>,
    pub objective: Objective,
    pub varied: Vec<String>,
    pub rows: Vec<Row>,
    /// On a running floor, some rows may have no schedule.
    pub unsolved: Vec<Unsolved>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Unsolved {
    /// How many rows with a schedule come before it.
    #[serde(skip)]
    pub position: usize,
    pub values: Values,
    pub status: Status,
    pub stopped_by: StoppedBy,
    pub engine: String,
}

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub enum Entry<'a> {
    Solved(&'a Row),
    Unsolved(&'a Unsolved),
}

impl Serialize for Sweep {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Sweep", 3)?;
        fields.serialize_field("layout", &self.layout)?;
        fields.serialize_field("objective", &self.objective)?;
        fields.serialize_field("rows", &self.entries())?;
        fields.end()
    }
}

impl Sweep {
    /// All rows in their order, with a schedule or without.
    pub fn entries(&self) -> Vec<Entry<'_>> {
        let mut entries: Vec<Entry> = self.rows.iter().map(Entry::Solved).collect();
        self.unsolved.iter().rev().for_each(|row| entries.insert(row.position, Entry::Unsolved(row)));
        entries
    }

    pub fn has_tardiness(&self) -> bool {
        self.rows.iter().any(|row| row.tardiness.is_some())
    }
}

impl Row {
    pub fn new(values: Values, schedule: &Schedule) -> Row {
        let &Schedule { makespan, total, tardiness, late, lower_bound, status, stopped_by, .. } = schedule;
        Row {
            values,
            makespan,
            total,
            tardiness,
            late,
            lower_bound,
            status,
            stopped_by,
            engine: schedule.engine.clone(),
        }
    }

    /// The value that `lower_bound` bounds.
    pub fn value(&self, objective: Objective) -> Time {
        match objective.first() {
            Measure::Makespan => self.makespan,
            Measure::Total => self.total,
            Measure::Tardiness => self.tardiness.unwrap_or_default(),
        }
    }

    pub fn gap(&self, objective: Objective) -> f64 {
        crate::schedule::gap(self.value(objective), self.lower_bound)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Setting::Number(number) => number.fmt(f),
            Setting::Unlimited => f.pad("unlimited"),
            Setting::Name(name) => f.pad(name),
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.iter().map(|(what, value)| format!("{what}={value}")).collect::<Vec<_>>().join(" "))
    }
}

impl Serialize for Setting {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Setting::Number(number) => number.serialize(serializer),
            Setting::Unlimited | Setting::Name(_) => serializer.collect_str(self),
        }
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(what, value)| (what, value)))
    }
}
