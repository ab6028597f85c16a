//! The result of a search on a running floor that has no schedule to show.

use std::fmt;

use serde::Serialize;

use crate::layout::Version;
use crate::objective::Objective;
use crate::schedule::{Move, Stats, Status, StoppedBy};

/// `docs/running.md` gives the meaning of each key.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NoSchedule {
    version: Version,
    /// The layout's name.
    pub layout: String,
    /// What searched last.
    pub engine: String,
    pub objective: Objective,
    /// [`Status::Infeasible`] or [`Status::Unknown`].
    pub status: Status,
    pub stopped_by: StoppedBy,
    /// One way into a jam, for a floor that is bound to lock but can still move.
    pub moves_to_lock: Vec<Move>,
    /// The items that then block each other for good. None where the items can only go round in circles.
    pub jammed: Vec<usize>,
    /// Who waits for whom, in words.
    pub waits: Vec<String>,
    /// Items to lift off the floor, so that the rest can finish. Nothing if none were found within the limit.
    pub lift_off: Option<Vec<usize>>,
    /// Whether no fewer will do.
    pub lift_off_is_fewest: bool,
    pub stats: Stats,
}

impl NoSchedule {
    /// One that explains nothing yet. It is infeasible if, and only if, the search ended in a proof.
    #[doc(hidden)]
    pub fn new(layout: &str, engine: &str, objective: Objective, stopped_by: StoppedBy) -> NoSchedule {
        NoSchedule {
            version: Version,
            layout: layout.into(),
            engine: engine.into(),
            objective,
            status: if stopped_by == StoppedBy::Proof { Status::Infeasible } else { Status::Unknown },
            stopped_by,
            moves_to_lock: Vec::new(),
            jammed: Vec::new(),
            waits: Vec::new(),
            lift_off: None,
            lift_off_is_fewest: false,
            stats: Stats::default(),
        }
    }

    pub fn to_json(&self) -> String {
        crate::json::to_lines(self)
    }
}

impl fmt::Display for NoSchedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.status == Status::Infeasible {
            f.write_str("no schedule exists, as the items on the floor cannot all finish")?;
            self.waits.iter().try_for_each(|wait| write!(f, "\n  {wait}"))
        } else {
            write!(
                f,
                "the search was stopped ({}) before it had a schedule, or a proof that none exists",
                self.stopped_by
            )
        }
    }
}
