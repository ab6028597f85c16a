//! Files as sheets of cells. Nothing here knows what a column means.

mod sheet;
mod workbook;

pub use sheet::{Cell, Flaw, Row, Sheet, trim};
pub use workbook::{is_workbook, workbook};
