//! Schedules as users store them.

mod check;
mod read;
mod replay;
mod timeline;

use std::fmt;

use serde::Serialize;

use crate::layout::Version;
use crate::{Layout, Measure, Objective, Pieces, Time, words};

pub use check::check;
pub use replay::{Violation, replay};
pub use timeline::{Timeline, Visit};

words! {
    /// Whether a schedule is proved to be the best.
    Status {
        Optimal = "optimal",
        Feasible = "feasible",
        /// It is proved that no schedule exists. Only a [`NoSchedule`](crate::NoSchedule) has this.
        Infeasible = "infeasible",
        /// A limit came before any schedule, or that proof. Only a [`NoSchedule`](crate::NoSchedule) has this.
        Unknown = "unknown",
    }
}

words! {
    /// Why a search ended.
    StoppedBy {
        Proof = "proof",
        Time = "time",
        Memory = "memory",
        Depth = "depth",
        Interrupt = "interrupt",
        /// The method ended, and proves nothing.
        Heuristic = "heuristic",
    }
}

/// Schedule format version 1. `docs/schedule.md` gives the meaning of each key.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Schedule {
    version: Version,
    /// The layout's name.
    pub layout: String,
    /// The local date and time of time 0, if the layout has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub begins: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<String>,
    /// What found it: `spin`, `native`, `agents`, `given` or `serial`.
    pub engine: String,
    pub objective: Objective,
    pub status: Status,
    pub stopped_by: StoppedBy,
    pub makespan: Time,
    pub total: Time,
    /// The sum of how late each item finishes, times its weight. Nothing if no item is due.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tardiness: Option<Time>,
    /// How many items finish late. Nothing if no item is due.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub late: Option<usize>,
    /// Bounds the first part of the objective.
    pub lower_bound: Time,
    pub items: Vec<ItemTimes>,
    pub moves: Vec<Move>,
    pub improvements: Vec<Improvement>,
    pub bounds: Vec<BoundRise>,
    pub stats: Stats,
    /// How it differs from the plan that it replaces, if it was made by replanning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replan: Option<Replan>,
}

/// Old against new. Items go by their ids in the new schedule.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Replan {
    /// The items that the old plan has too.
    pub previous: Vec<Previous>,
    /// Those of them that start or finish at another time.
    pub moved: Vec<usize>,
    /// Those that are late, and were not.
    pub newly_late: Vec<usize>,
    /// The items that the old plan does not have.
    pub added: Vec<usize>,
    /// The old plan's items that were still to finish, and are gone: each by its order number, or else its product.
    pub dropped: Vec<String>,
}

/// When the old plan had an item on the floor.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Previous {
    pub item: usize,
    pub start: Time,
    pub finish: Time,
}

/// When one item enters and leaves the floor.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ItemTimes {
    pub id: usize,
    pub product: String,
    pub release: Time,
    pub start: Time,
    pub finish: Time,
    /// The number of its order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pieces: Option<Pieces>,
}

/// An item enters a track or, with no track, finishes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Move {
    pub time: Time,
    pub item: usize,
    pub track: Option<String>,
    /// How many others were on the track at entry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<String>,
}

/// A schedule that was better than all before it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Improvement {
    pub seconds: f64,
    pub makespan: Time,
    pub total: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tardiness: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub late: Option<usize>,
    /// The name of Spin's trail file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trail: Option<String>,
}

/// A lower bound that was higher than all before it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BoundRise {
    pub seconds: f64,
    pub lower_bound: Time,
}

/// The effort of a search.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    pub seconds: f64,
    pub states: u64,
}

impl Schedule {
    /// A schedule that claims nothing but its moves.
    fn bare(moves: Vec<Move>) -> Schedule {
        let finishes = || moves.iter().filter(|found| found.track.is_none()).map(|found| found.time);
        Schedule {
            version: Version,
            layout: String::new(),
            begins: None,
            time_zone: None,
            tardiness: None,
            late: None,
            engine: "given".into(),
            objective: Objective::Makespan,
            status: Status::Feasible,
            stopped_by: StoppedBy::Heuristic,
            makespan: finishes().max().unwrap_or_default(),
            total: finishes().sum(),
            lower_bound: Time::ZERO,
            items: Vec::new(),
            moves,
            improvements: Vec::new(),
            bounds: Vec::new(),
            stats: Stats::default(),
            replan: None,
        }
    }

    pub fn to_json(&self) -> String {
        crate::to_lines(self)
    }

    pub fn item_count(&self) -> usize {
        match self.items.len() {
            0 => self.moves.iter().map(|found| found.item.saturating_add(1)).max().unwrap_or(0),
            count => count,
        }
    }

    /// The value that `lower_bound` bounds.
    pub fn value(&self) -> Time {
        self.rank(self.objective).0
    }

    /// A pair that sorts schedules from best to worst under an objective.
    pub fn rank(&self, objective: Objective) -> (Time, Time) {
        objective.rank(|measure| self.measure(measure))
    }

    #[doc(hidden)]
    pub fn measure(&self, measure: Measure) -> Time {
        match measure {
            Measure::Makespan => self.makespan,
            Measure::Total => self.total,
            Measure::Tardiness => self.tardiness.unwrap_or_default(),
        }
    }

    /// How much of the value, from 0 to 1, a better schedule might still save.
    pub fn gap(&self) -> f64 {
        gap(self.value(), self.lower_bound)
    }
}

impl ItemTimes {
    /// How long after its due date it finishes, if it does.
    pub fn lateness(&self) -> Option<Time> {
        self.due.filter(|&due| self.finish > due).map(|due| self.finish - due)
    }
}

impl Improvement {
    /// The costs of items that finish at these times, by item.
    pub(crate) fn of(layout: &Layout, objective: Objective, finishes: &[Time]) -> Improvement {
        let each = || layout.items().zip(finishes).map(|(order, &finish)| order.tardiness(finish));
        let is_dated = layout.has_due_dates() || objective.counts(Measure::Tardiness);
        Improvement {
            seconds: 0.0,
            makespan: finishes.iter().copied().max().unwrap_or_default(),
            total: finishes.iter().copied().sum(),
            tardiness: is_dated.then(|| each().sum()),
            late: is_dated.then(|| each().filter(|&tardiness| tardiness > Time::ZERO).count()),
            trail: None,
        }
    }

    #[doc(hidden)]
    pub fn measure(&self, measure: Measure) -> Time {
        match measure {
            Measure::Makespan => self.makespan,
            Measure::Total => self.total,
            Measure::Tardiness => self.tardiness.unwrap_or_default(),
        }
    }
}

/// The share of `value` that lies above `bound`.
pub fn gap(value: Time, bound: Time) -> f64 {
    if value > bound { (value - bound).to_f64() / value.to_f64() } else { 0.0 }
}

/// A gap as a percentage. It is rounded up, so that only a closed gap reads "0.0%".
pub fn gap_text(gap: f64) -> String {
    // A gap of exactly 7% comes out of the division a hair too large, and must not read 7.1%.
    const FLOAT_NOISE: f64 = 1e-12;
    let per_mille = (gap * 1000.0 * (1.0 - FLOAT_NOISE)).ceil();
    format!("{:.1}%", per_mille / 10.0)
}

impl Move {
    /// What the item does, in words.
    #[doc(hidden)]
    pub fn action(&self) -> String {
        use crate::fault::quoted;
        match (&self.track, &self.step) {
            (None, _) => "finishes".into(),
            (Some(track), None) => format!("enters {}", quoted(track)),
            (Some(track), Some(step)) => format!("enters {} for {}", quoted(track), quoted(step)),
        }
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}, item {} {}", self.time, self.item, self.action())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_closed_gap_reads_zero() {
        let text = |value, bound| gap_text(gap(Time::whole(value), Time::whole(bound)));
        assert_eq!(text(100, 100), "0.0%");
        assert_eq!(text(1_000_000_000, 999_999_999), "0.1%");
        assert_eq!(text(100, 93), "7.0%");
        assert_eq!(text(3, 2), "33.4%");
        assert_eq!(text(5, 0), "100.0%");
    }
}
