//! What a search comes to, for callers to whom a floor with no schedule is a result like any other.

use flowspin_model::{NoSchedule, Schedule, Status, StoppedBy};

use crate::error::Error;

#[derive(Clone, Debug)]
pub enum Answer {
    Schedule(Box<Schedule>),
    None(Box<NoSchedule>),
}

impl Answer {
    pub fn of(outcome: Result<Schedule, Error>) -> Result<Answer, Error> {
        match outcome {
            Ok(schedule) => Ok(Answer::Schedule(Box::new(schedule))),
            Err(Error::NoSchedule(found)) => Ok(Answer::None(found)),
            Err(error) => Err(error),
        }
    }

    pub fn schedule(&self) -> Option<&Schedule> {
        match self {
            Answer::Schedule(schedule) => Some(schedule),
            Answer::None(_) => None,
        }
    }

    pub fn status(&self) -> Status {
        match self {
            Answer::Schedule(schedule) => schedule.status,
            Answer::None(found) => found.status,
        }
    }

    pub fn stopped_by(&self) -> StoppedBy {
        match self {
            Answer::Schedule(schedule) => schedule.stopped_by,
            Answer::None(found) => found.stopped_by,
        }
    }

    pub fn to_json(&self) -> String {
        match self {
            Answer::Schedule(schedule) => schedule.to_json(),
            Answer::None(found) => found.to_json(),
        }
    }
}
