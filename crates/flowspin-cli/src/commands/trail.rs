use std::path::PathBuf;
use std::time::Duration;

use flowspin_model::{Status, StoppedBy};
use flowspin_spin::{Folder, Tools};

use crate::context::{Context, Exit};
use crate::deliver;
use crate::progress::Display;
use flowspin_solve::Error;
use flowspin_solve::outputs::Outputs;

#[derive(clap::Args)]
#[command(after_help = "Example:
  flowspin trail model cost_216.trail --output plan.html")]
pub struct Args {
    /// A folder from `generate --out` or `solve --keep`
    dir: PathBuf,
    /// A trail file, such as cost_200.trail
    trail: PathBuf,
    /// Write the schedule to a .json or .csv file, or a report to an .html file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let (folder, display) = (Folder::open(&args.dir)?, Display::quiet(context));
    let outputs = Outputs::new(&args.output, &[&args.trail, &folder.manifest_path()])?;
    let report = |progress| display.show(progress);
    let watch = context.watch(Duration::MAX, &report);
    let plan = folder.replay(&args.trail, &Tools::find()?, watch)?;
    let (plant, objective) = (&folder.plant, folder.variant.objective);
    let mut schedule = flowspin_solve::claims::schedule_of(plant, &plan, "spin", objective)?;
    // A trail says nothing of the search around it, so only a bound can prove it.
    if plan.cost().key(objective) == plant.unhindered().key(objective) {
        (schedule.status, schedule.stopped_by) = (Status::Optimal, StoppedBy::Proof);
    }
    schedule.stats.seconds = watch.seconds();
    deliver::schedule(context, &plant.layout, &schedule, &outputs)?;
    Ok(Exit::Done)
}
