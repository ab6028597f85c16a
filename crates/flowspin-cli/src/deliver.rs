//! Hands a result over: to its files, and to standard output. A file that fails does not lose the rest.

use flowspin_model::sweep::Sweep;
use flowspin_model::{Layout, Schedule};
use flowspin_solve::Error;
use flowspin_solve::outputs::Outputs;

use crate::context::Context;
use crate::output::note_written;
use crate::summary;

pub fn schedule(context: &Context, layout: &Layout, schedule: &Schedule, outputs: &Outputs) -> Result<(), Error> {
    let timeline = flowspin_model::schedule::check(layout, schedule)
        .map_err(|violation| Error::illegal_result(&schedule.engine, &violation))?;
    let written = outputs.write_schedule(layout, schedule, &timeline, &note_written);
    context.answer(schedule, || summary::schedule(layout, schedule, &timeline)).and(written)
}

pub fn sweep(context: &Context, sweep: &Sweep, outputs: &Outputs) -> Result<(), Error> {
    let written = outputs.write_sweep(sweep, &note_written);
    context.answer(sweep, || summary::sweep(sweep)).and(written)
}
