//! Finds the fastest way to run a batch through a floor of queues and stations, and proves it.
//!
//! ```
//! use flowspin::{Engine, Layout, Options, Status};
//!
//! let layout = Layout::parse("line", r#"{
//!     "start": "in", "goal": "out",
//!     "tracks": [
//!         {"id": "saw",   "from": "in",  "to": "mid", "time": 2,   "actions": ["cut"]},
//!         {"id": "drill", "from": "mid", "to": "out", "time": 3.5, "actions": ["bore"]}
//!     ],
//!     "products": [{"id": "shelf", "ordered": true, "steps": ["cut", "bore"]}],
//!     "orders": [{"product": "shelf", "count": 4}]
//! }"#)?;
//!
//! let mut options = Options::default();
//! options.engine = Some(Engine::Native);
//! let schedule = flowspin::solve(&layout, &options)?;
//!
//! assert_eq!(schedule.makespan.to_string(), "16");
//! assert_eq!(schedule.status, Status::Optimal);
//! flowspin::check(&layout, &schedule)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Layout::load`] reads a file. [`solve_with`] adds a progress callback and a stop signal.
//! [`Schedule::to_json`] and [`Schedule::parse`] store and restore a result.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli {
    pub use flowspin_cli::run;
}

pub use flowspin_model::schedule::{BoundRise, Improvement, ItemTimes, Move, Previous, Replan, Stats, Violation};
pub use flowspin_model::time::TimeError;
pub use flowspin_model::{
    Fault, InputError, NoSchedule, Objective, Pieces, Progress, Schedule, Status, StoppedBy, Time,
};
pub use flowspin_solve::{Engine, Error, Layout, Model, Options, Search, check, solve, solve_with};
