//! Solves layouts through the library.

use std::time::Duration;

use flowspin::{Engine, Objective, Options, Schedule, Status};
use flowspin_model::Layout;

pub const OBJECTIVES: [Objective; 3] = [Objective::Makespan, Objective::Total, Objective::MakespanThenTotal];
pub const ALL_OBJECTIVES: [Objective; 5] = [
    Objective::Makespan,
    Objective::Total,
    Objective::MakespanThenTotal,
    Objective::Tardiness,
    Objective::TardinessThenMakespan,
];

/// Goes through JSON, so that the reader and the writer are tested too.
pub fn load(layout: &Layout) -> flowspin::Layout {
    flowspin::Layout::parse("random", &layout.to_json()).unwrap()
}

pub fn options(engine: Engine, objective: Objective) -> Options {
    let mut options = Options::default();
    (options.engine, options.objective, options.time_limit) = (Some(engine), objective, Duration::from_secs(300));
    options
}

pub fn proved(layout: &Layout, options: &Options) -> Schedule {
    let schedule = flowspin::solve(&load(layout), options).unwrap();
    assert_eq!(schedule.status, Status::Optimal);
    schedule
}

pub fn native(layout: &Layout, objective: Objective) -> Schedule {
    proved(layout, &options(Engine::Native, objective))
}
