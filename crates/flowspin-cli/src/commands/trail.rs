use std::path::PathBuf;
use std::time::Duration;

use flowspin_solve::Error;
use flowspin_solve::outputs::Outputs;
use flowspin_solve::spin::KeptModel;

use crate::context::{Context, Exit};
use crate::deliver;
use crate::progress::Display;

#[derive(clap::Args)]
#[command(after_help = "Example:
  flowspin trail model cost_216.trail --output plan.html")]
pub struct Args {
    /// A folder from `generate --out` or `solve --keep`
    dir: PathBuf,
    /// A trail file, such as cost_200.trail
    trail: PathBuf,
    /// Write the schedule to an .xlsx, .json or .csv file, or a report to an .html file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let model = KeptModel::open(&args.dir)?;
    let outputs = Outputs::new(&args.output, &[args.trail.clone(), model.manifest_path()])?;
    let display = Display::quiet(context);
    let report = |progress| display.show(progress);
    let schedule = model.read_trail(&args.trail, context.watch(Duration::MAX, &report))?;
    deliver::schedule(context, model.layout(), &schedule, &outputs)?;
    Ok(Exit::Done)
}
