//! Tests of the `flowspin` program, with the real Spin and gcc.

mod check;
mod spin;
mod support;
mod trails;
