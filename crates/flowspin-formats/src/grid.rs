//! Files as sheets of cells. Nothing here knows what a column means.

mod sheet;

pub use sheet::{Cell, Flaw, Row, Sheet, trim};
