//! Tests of the `flowspin` program, with the real Spin and gcc.

mod check;
mod diff;
mod engines;
mod paper;
mod spin;
mod support;
mod trails;
mod verify;
