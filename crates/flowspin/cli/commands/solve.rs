use std::path::PathBuf;

use crate::Error;
use crate::cli::args::{LayoutArgs, SearchArgs};
use crate::cli::output::{Outputs, deliver};
use crate::cli::progress::Display;
use crate::cli::{Context, Exit};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// Write the schedule to a .json file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let (layout, options) = (args.layout.load(None)?, args.search.options()?);
    let outputs = Outputs::new(&args.output, &[args.layout.paths(), args.search.start_from.iter().collect()].concat())?;
    let display = Display::new(context);
    let report = |progress| display.show(progress);
    let schedule = crate::solve::run(&layout.plant, &options, context.watch(options.time_limit, &report))?;
    deliver(context, &layout.plant.layout, &schedule, &outputs)?;
    Ok(Exit::Done)
}
