//! Runs swarms and sweeps as Slurm job arrays. Tasks and the collector talk only through files in one shared folder.
//!
//! This crate is internal to flowspin. It knows no terminal and no engine.

mod collect;
mod combine;
mod exchange;
mod folder;
mod manifest;
mod memory;
mod missing;
mod slurm;
mod submit;
mod task;

pub use collect::{Findings, Outcome};
pub use folder::Folder;
pub use manifest::Work;
pub use missing::explain_missing;
pub use slurm::Slurm;
pub use submit::{submit, wait};
pub use task::run_task;
