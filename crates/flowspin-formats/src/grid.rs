//! Files as sheets of cells. Nothing here knows what a column means.

mod delimited;
mod sheet;
mod workbook;

pub use delimited::delimited;
pub use sheet::{Cell, Flaw, Row, Sheet, trim};
pub use workbook::{is_workbook, workbook};
