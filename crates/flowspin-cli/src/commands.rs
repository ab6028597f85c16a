//! One module for each command, with its own arguments.

pub mod check;
pub mod cluster;
pub mod diff;
pub mod doctor;
pub mod example;
pub mod generate;
pub mod import;
pub mod report;
pub mod schema;
pub mod shell;
pub mod snapshot;
pub mod solve;
pub mod sweep;
pub mod trail;
pub mod verify;
