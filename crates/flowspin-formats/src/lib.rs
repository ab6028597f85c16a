//! The files that people really have: text in any encoding, benchmark instances, and order lists.
//!
//! This crate is internal to flowspin. It knows no engine.

pub mod benchmark;
pub mod books;
pub mod grid;
pub mod orders;
pub mod sheets;
pub mod text;
