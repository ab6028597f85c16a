//! Seeded property tests on small random layouts.

mod checker;
mod exactness;
mod relations;
mod support;
