use std::path::PathBuf;

use flowspin_solve::Error;
use flowspin_solve::outputs::Outputs;
use serde_json::json;

use crate::context::{Context, Exit};
use crate::input::read_schedule;
use crate::layout_args::LayoutArgs;
use crate::output::{note, note_written};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  flowspin report z2.json plan.json --output plan.html --output plan.csv")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// A schedule for that layout
    schedule: PathBuf,
    /// An .html, .xlsx or .csv file to write; may be repeated
    #[arg(long, short, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let mut schedule = read_schedule(&args.schedule)?;
    let layout = &args.layout.load(Some(&schedule))?.plant.layout;
    let outputs = Outputs::new(&args.output, &[args.layout.paths(), vec![args.schedule.clone()]].concat())?;
    let timeline = match schedule.check_and_fill_in(layout) {
        Ok(timeline) => timeline,
        Err(violation) => {
            note(&format!("The schedule is illegal, so no report was written: {violation}"));
            return Ok(Exit::No);
        }
    };
    outputs.write_schedule(layout, &schedule, &timeline, &note_written)?;
    context.answer(
        &json!({"written": args.output.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>()}),
        String::new,
    )?;
    Ok(Exit::Done)
}
