//! Excel workbooks that flowspin writes: an example to start from, and results for people.

mod example;
mod plan;
mod results;
mod style;
mod table;

pub use example::example;
pub use plan::{SetupStart, plan};
pub use results::{no_schedule, sweep};
pub use table::Unwritable;
