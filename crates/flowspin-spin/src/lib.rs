//! Renders a plant as Promela, runs Spin, the C compiler and pan, and reads trails back as plans.
//!
//! This crate is internal to flowspin. It shares no search code with the native engine.

mod cache;
mod error;
mod folder;
mod jam;
mod output;
mod pan;
mod process;
mod render;
mod replay;
mod search;
mod self_test;
mod settings;
mod tools;
mod trail;
mod untimed_moves;
mod verifier;
mod workspace;

pub use error::Error;
pub use folder::{Folder, generate};
pub use jam::{Finding, find_jam};
pub use render::{Model, Variant};
pub use search::{prebuild, solve};
pub use self_test::self_test;
pub use settings::{Search, Settings};
pub use tools::{Program, Tools};
