//! The checker's answer, as `check` and `diff` give it.

use flowspin_model::schedule::Violation;
use flowspin_model::{Schedule, Time};
use serde::Serialize;

/// What the checker found in one schedule.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Legality {
    Legal {
        legal: bool,
        makespan: Time,
        total: Time,
        #[serde(skip_serializing_if = "Option::is_none")]
        tardiness: Option<Time>,
        #[serde(skip_serializing_if = "Option::is_none")]
        late: Option<usize>,
    },
    Illegal {
        legal: bool,
        r#move: Option<usize>,
        violation: String,
    },
}

impl Legality {
    pub fn new(schedule: &Schedule, violation: Option<&Violation>) -> Legality {
        match violation {
            None => Legality::Legal {
                legal: true,
                makespan: schedule.makespan,
                total: schedule.total,
                tardiness: schedule.tardiness,
                late: schedule.late,
            },
            Some(found) => Legality::Illegal { legal: false, r#move: found.move_index, violation: found.to_string() },
        }
    }
}
