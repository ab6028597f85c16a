use std::path::PathBuf;

use flowspin_solve::Error;
use flowspin_solve::snapshot::{moment, snapshot};

use crate::context::Exit;
use crate::input::read_schedule;
use crate::layout_args::LayoutArgs;
use crate::output::{note, print};

#[derive(clap::Args)]
#[command(after_help = "Example:
  flowspin snapshot day.json morning.json --at \"2027-01-04 10:00\" > now.json")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// A schedule for that layout
    schedule: PathBuf,
    /// A time or, if the layout has `begins`, a date and time; all moves before it are made
    #[arg(long, value_name = "MOMENT", allow_negative_numbers = true)]
    at: String,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let schedule = read_schedule(&args.schedule)?;
    let layout = &args.layout.load(Some(&schedule))?.plant.layout;
    let later = snapshot(layout, &schedule, moment(layout, &args.at)?)?.layout;
    if later.item_count() == 0 {
        note("note: all items have finished by then, so the layout has nothing to make");
    }
    print(&later.to_json())?;
    Ok(Exit::Done)
}
