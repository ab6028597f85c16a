//! Seeded property tests on small random layouts.

mod bounds;
mod calendars;
mod checker;
mod draining;
mod exactness;
mod improvers;
mod parsers;
mod relations;
mod replanning;
mod shops;
mod support;
mod trimming;
