use std::path::PathBuf;

use crate::Error;
use crate::cli::args::{LayoutArgs, SearchArgs};
use crate::cli::output::{Outputs, deliver};
use crate::cli::progress::Display;
use crate::cli::{Context, Exit};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  flowspin solve z2.json --items 4 --output plan.html
  flowspin solve plant.json --orders week3.xlsx --time-limit 120 --output plan.csv
  flowspin solve plant.json --engine native --objective total --start-from old.json --json")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// Write the schedule to a .json or .csv file, or a report to an .html file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let (layout, options) = (args.layout.load(None)?, args.search.options()?);
    let outputs = Outputs::new(&args.output, &args.search.inputs(&args.layout))?;
    let display = Display::new(context, options.objective);
    let report = |progress| display.show(progress);
    let schedule = crate::solve::run(&layout.plant, &options, context.watch(options.time_limit, &report))?;
    drop(display);
    deliver(context, &layout.plant.layout, &schedule, &outputs)?;
    Ok(Exit::Done)
}
