use std::path::PathBuf;

use flowspin_slurm::Work;
use flowspin_solve::outputs::Outputs;
use flowspin_solve::{Answer, Error, Job};

use crate::args::SearchArgs;
use crate::commands::cluster::{ClusterArgs, Submission};
use crate::context::{Context, Exit};
use crate::deliver;
use crate::layout_args::LayoutArgs;
use crate::progress::Display;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  flowspin solve z2.json --items 4 --output plan.html
  flowspin solve plant.json --orders week3.xlsx --time-limit 120 --output plan.csv
  flowspin solve now.json --replan morning.json --output noon.html
  flowspin solve plant.json --engine native --objective total --start-from old.json --json")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// Write the schedule to an .xlsx, .json or .csv file, or a report to an .html file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
    /// With --slurm: how many differently seeded searches [default: 8]
    #[arg(long, value_name = "N", requires = "slurm", help_heading = "Cluster", value_parser = clap::value_parser!(u64).range(Work::TASKS))]
    tasks: Option<u64>,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let layout = args.layout.load(None)?;
    let options = args.search.options(&layout.plant.layout)?;
    let inputs = args.search.inputs(&args.layout);
    if let Some(dir) = &args.cluster.slurm {
        // What every task would refuse is refused here.
        Job::new(&layout.plant, &options, context.watch(options.time_limit, &|_| {}))?;
        let (work, search) = (Work::solve(args.tasks), &args.search);
        let submission =
            Submission { work, layout: &layout.plant.layout, options, search, output: &args.output, inputs };
        return super::cluster::run(context, dir, &args.cluster, submission);
    }
    let outputs = Outputs::new(&args.output, &inputs)?;
    let display = Display::new(context, options.objective);
    let report = |progress| display.show(progress);
    let answer = Answer::of(Job::new(&layout.plant, &options, context.watch(options.time_limit, &report))?.run())?;
    drop(display);
    deliver::answer(context, &layout.plant, &answer, &outputs)
}
