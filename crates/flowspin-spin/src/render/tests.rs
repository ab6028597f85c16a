//! Tests of the generated C, which they compile and run with no driver in between.

mod exactness;
mod scratch;
mod timing;
mod units;
