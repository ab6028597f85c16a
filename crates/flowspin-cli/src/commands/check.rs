use std::path::PathBuf;

use flowspin_model::Status;
use flowspin_model::fault::printable;
use flowspin_solve::wording::table::{counted, timed};
use flowspin_solve::{Error, Layout, Legality};
use serde::Serialize;

use crate::context::{Context, Exit};
use crate::input::read_schedule;
use crate::layout_args::LayoutArgs;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  flowspin check plant.json
  flowspin check plant.json plan.json")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// A schedule to replay against the rules
    schedule: Option<PathBuf>,
}

#[derive(Serialize)]
struct Answer<'a> {
    layout: &'a str,
    items: usize,
    warnings: Vec<&'a str>,
    #[serde(flatten)]
    verdict: Option<Legality>,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let mut schedule = args.schedule.as_deref().map(read_schedule).transpose()?;
    let (description, source) = args.layout.describe(schedule.as_ref())?;
    let layout = Layout::compile(description, &source.name, &source.text)?;
    let (plant, items) = (&layout.plant, layout.item_count());
    let warnings = plant.warnings();
    source.warn(warnings.clone());

    let violation = schedule.as_mut().and_then(|schedule| schedule.check_and_fill_in(&plant.layout).err());
    let answer = Answer {
        layout: layout.name(),
        items,
        warnings: warnings.iter().map(|warning| warning.message.as_str()).collect(),
        verdict: schedule.as_ref().map(|schedule| Legality::new(schedule, violation.as_ref())),
    };
    context.answer(&answer, || match (&schedule, &violation) {
        (_, Some(violation)) => format!("The schedule is illegal: {violation}\n"),
        (Some(schedule), None) => format!(
            "The schedule is legal: {}, makespan {}, total {}{}.{}\n",
            counted(items, "item"),
            timed(&plant.layout, schedule.makespan),
            timed(&plant.layout, schedule.total),
            schedule.tardiness.map(|late| format!(", tardiness {}", timed(&plant.layout, late))).unwrap_or_default(),
            if schedule.status == Status::Optimal { " Its claim to be optimal was not tested." } else { "" },
        ),
        (None, None) => format!(
            "{} is sound: {}, {}, {}, {}{}\n",
            printable(layout.name()),
            counted(plant.tracks.len(), "track"),
            counted(plant.tracks.iter().filter(|track| track.station).count(), "station"),
            counted(plant.layout.products.len(), "product"),
            counted(items, "item"),
            match plant.serial {
                Some(serial) =>
                    format!(". One at a time, they take {}.", timed(&plant.layout, plant.time(serial.makespan))),
                None =>
                    format!(", of which {} on the floor. `solve` tells whether they can all finish.", plant.on_floor),
            },
        ),
    })?;
    Ok(if violation.is_some() { Exit::No } else { Exit::Done })
}
