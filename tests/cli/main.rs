//! Tests of the `flowspin` program, with the real Spin and gcc.

mod bad_input;
mod check;
mod diff;
mod engines;
mod import;
mod limits;
mod orders;
mod paper;
mod spin;
mod support;
mod trails;
mod verify;
