//! The test behind `flowspin doctor`.

use flowspin_model::board::Watch;
use flowspin_model::{Board, Layout, Objective, Plant, StoppedBy};

use crate::error::Error;
use crate::search::solve;
use crate::settings::Settings;
use crate::tools::Tools;

/// Solves a floor of one track, which takes every program through its whole job.
pub fn self_test(tools: &Tools, watch: Watch) -> Result<(), Error> {
    let layout = Layout::parse("probe", include_str!("../templates/probe.json")).expect("the probe is a layout");
    let plant = Plant::new(layout).expect("the probe is sound");
    match solve(&Board::new(&plant, Objective::Makespan, watch), tools, &Settings::default())? {
        StoppedBy::Proof => Ok(()),
        other => Err(Error::Stopped(other)),
    }
}
