//! Runs swarms and sweeps as Slurm job arrays. Tasks and the collector talk only through files in one shared folder.
//!
//! On the login node, `submit` queues the tasks, `wait` follows them and `collect` gathers their results.
//! On a compute node, `task` runs one. `folder` names every file, and `slurm` runs every command of Slurm's.
//!
//! This crate is internal to flowspin. It knows no terminal and no engine.

mod collect;
mod combine;
mod equip;
mod exchange;
mod finish;
mod folder;
mod job;
mod late_results;
mod manifest;
mod memory;
mod missing;
mod program;
mod request;
mod sbatch_args;
mod slurm;
mod submit;
mod task;
mod wait;

pub use collect::{Findings, Outcome};
pub use finish::finish;
pub use folder::Folder;
pub use manifest::Work;
pub use missing::explain_missing;
pub use program::Program;
pub use sbatch_args::SbatchArgs;
pub use slurm::Slurm;
pub use submit::Queue;
pub use task::run_task;
