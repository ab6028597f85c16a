//! A planner's tables: orders, routings, stations, set-ups, shifts and closed periods.
//!
//! `files` opens sheets. `choose` tells which is which table, and `header` which column is which field, by the words of
//! `words.txt`. `table` and `values` read rows and cells, and `meaning` says what they stand for. `plan` makes a whole
//! layout of that, and `order_list` the orders of one.

mod cells;
mod choose;
mod field;
mod files;
mod floor;
mod gather;
mod header;
mod heading;
mod log;
mod meaning;
mod names;
mod options;
mod order_list;
mod plan;
mod scale;
mod table;
mod values;
mod words;

pub use files::{files_of, has_header, is_table_name, open, read_bytes, sheets};
pub use options::{ColumnChoice, DateOrder, Options, SheetChoice, Steps};
pub use order_list::read_orders;
pub use plan::read_plan;
