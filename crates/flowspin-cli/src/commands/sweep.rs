use std::path::PathBuf;

use flowspin_slurm::Work;
use flowspin_solve::outputs::Outputs;
use flowspin_solve::sweep::Grid;
use flowspin_solve::{Error, Layout};

use crate::args::SearchArgs;
use crate::commands::cluster::{ClusterArgs, Submission};
use crate::context::{Context, Exit};
use crate::deliver;
use crate::layout_args::LayoutArgs;
use crate::progress::Display;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  flowspin sweep z2.json --items 4 --vary carriers=1..4
  flowspin sweep line.json --vary capacity:buffer1=1,2,unlimited --vary items=4,8 --output sweep.html

--time-limit covers all rows together; with --slurm, each row has all of it.")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// items, carriers, capacity:TRACK, time:TRACK, setup:TRACK (a factor) or calendar:TRACK (names), with values
    /// such as 2..6 or 2,4,8; several multiply
    #[arg(long, value_name = "WHAT=VALUES", required = true)]
    vary: Vec<String>,
    /// Write the table to an .xlsx, .csv or .json file, or a plot to an .html file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let (description, source) = args.layout.describe(None)?;
    let options = args.search.options(&description)?;
    if args.layout.items.is_some() && args.vary.iter().any(|text| text.starts_with("items=")) {
        return Err(Error::usage("both --items and --vary set the number of items", "leave out --items"));
    }
    let grid = Grid::new(description, &args.vary)?;
    let first = Layout::compile(grid.description(0), &source.name, &source.text)?.plant;
    source.warn(first.likely_typos());
    options.fit(&first)?;
    let inputs = args.search.inputs(&args.layout);
    if let Some(dir) = &args.cluster.slurm {
        let (work, search) = (Work::Sweep { vary: args.vary.clone() }, &args.search);
        let submission = Submission { work, layout: &grid.base, options, search, output: &args.output, inputs };
        return super::cluster::run(context, dir, &args.cluster, submission);
    }
    let outputs = Outputs::new(&args.output, &inputs)?;
    let display = Display::for_rows(context, options.objective);
    let report = |progress| display.show(progress);
    let sweep = flowspin_solve::sweep::solve(&grid, &options, context.watch(options.time_limit, &report), |values| {
        display.begin_row(values)
    })?;
    drop(display);
    deliver::sweep(context, &sweep, &outputs)?;
    Ok(Exit::Done)
}
