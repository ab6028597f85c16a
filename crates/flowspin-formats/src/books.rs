//! Excel workbooks that flowspin writes.

mod example;
mod style;

pub use example::example;
