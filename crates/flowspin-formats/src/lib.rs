//! The files that people really have: text in any encoding, benchmark instances, and planners' tables.
//!
//! This crate is internal to flowspin. It knows no engine.

pub mod benchmark;
pub mod books;
pub mod grid;
pub mod sheets;
pub mod tables;
pub mod text;
