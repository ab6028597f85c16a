//! The checker's answer, as `check` and `diff` give it.

use flowspin_model::schedule::Violation;
use flowspin_model::{Schedule, Time};
use serde::Serialize;

/// What the checker found in one schedule.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Legality {
    Legal { legal: bool, makespan: Time, total: Time },
    Illegal { legal: bool, r#move: Option<usize>, violation: String },
}

impl Legality {
    pub fn new(schedule: &Schedule, violation: Option<&Violation>) -> Legality {
        match violation {
            None => Legality::Legal { legal: true, makespan: schedule.makespan, total: schedule.total },
            Some(found) => Legality::Illegal { legal: false, r#move: found.move_index, violation: found.to_string() },
        }
    }
}
