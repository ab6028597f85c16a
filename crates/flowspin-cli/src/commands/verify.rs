use flowspin_solve::verify::{Verdict, verify};
use flowspin_solve::wording::jam::story;
use flowspin_solve::{Error, Options};

use crate::args::Limits;
use crate::context::{Context, Exit};
use crate::layout_args::LayoutArgs;
use crate::progress::Display;

#[derive(clap::Args)]
#[command(after_help = "Example:
  flowspin verify plant.json --items 4")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// Spin's depth limit [default: raised as needed]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u64).range(Options::DEPTHS))]
    max_depth: Option<u64>,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let layout = args.layout.load(None)?;
    let mut options = args.limits.options();
    options.max_depth = args.max_depth;
    let display = Display::quiet(context);
    let report = |progress| display.show(progress);
    let answer = verify(&layout.plant, &options, context.watch(options.time_limit, &report))?;
    context.answer(&answer, || story(&layout.plant, &answer))?;
    Ok(match answer.verdict {
        Verdict::Safe => Exit::Done,
        Verdict::Jam => Exit::No,
        Verdict::Unknown => Exit::NoVerdict,
    })
}
