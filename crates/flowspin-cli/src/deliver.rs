//! Hands a result over: to its files, and to standard output. A file that fails does not lose the rest.

use flowspin_model::sweep::Sweep;
use flowspin_model::{Layout, Plant, Schedule, Status};
use flowspin_solve::outputs::Outputs;
use flowspin_solve::wording::{running, summary};
use flowspin_solve::{Answer, Error};

use crate::context::{Context, Exit};
use crate::output::note_written;

/// A schedule, or why there is none.
pub fn answer(context: &Context, plant: &Plant, answer: &Answer, outputs: &Outputs) -> Result<Exit, Error> {
    match answer {
        Answer::Schedule(found) => schedule(context, &plant.layout, found, outputs).map(|()| Exit::Done),
        Answer::None(found) => {
            let written = outputs.write_no_schedule(plant, found, &note_written);
            context.answer(found, || running::no_schedule(&plant.layout, found)).and(written)?;
            Ok(if found.status == Status::Infeasible { Exit::No } else { Exit::NoVerdict })
        }
    }
}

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
