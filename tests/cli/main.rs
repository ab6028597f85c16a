//! Tests of the `flowspin` program, with the real Spin and gcc.

mod bad_input;
mod check;
mod collect;
mod day;
mod default_engine;
mod diff;
mod engines;
mod import;
mod limits;
mod manual;
mod orders;
mod paper;
mod reports;
mod running;
mod signals;
mod spin;
mod support;
mod sweep;
mod tables;
mod trails;
mod verify;
mod workbooks;
