//! A small constraint solver that learns a clause from each dead end (lazy clause generation). It knows no plant.
//!
//! Its variables are whole numbers with bounds. `edges` keep times apart, `machines` and `budget` reason about many of
//! them at once, and `clauses` hold all else. Each says why it moves a bound, so that `analysis` can tell which earlier
//! bounds are to blame for a dead end.

mod analysis;
mod branching;
mod budget;
mod clauses;
mod edges;
mod hours;
mod machines;
mod solver;
mod trail;

pub use budget::{Budget, Term};
pub use edges::Gap;
pub use hours::Hours;
pub use machines::Task;
pub use solver::{Answer, Solver};
pub use trail::{LARGEST, Literal, Point, Value};
