use std::path::PathBuf;
use std::time::Duration;

use flowspin_solve::spin::generate;
use flowspin_solve::{Error, Options};
use serde_json::json;

use crate::args::ModelArgs;
use crate::context::{Context, Exit};
use crate::layout_args::LayoutArgs;
use crate::progress::Display;

#[derive(clap::Args)]
#[command(after_help = "Example:
  flowspin generate z2.json --items 3 --out model")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let (layout, display) = (args.layout.load(None)?, Display::quiet(context));
    let report = |progress| display.show(progress);
    let options = args.model.added_to(Options::default(), &layout.plant.layout);
    let mut commands = generate(&layout.plant, &options, &args.out, context.watch(Duration::MAX, &report))?;
    let folder = args.out.to_string_lossy();
    let folder = if folder.starts_with('-') { format!("./{folder}") } else { folder.into() };
    commands.insert(0, format!("cd {}", shlex::try_quote(&folder).unwrap_or_default()));
    context.answer(&json!({"folder": folder, "commands": commands}), || {
        let commands: String = commands.iter().map(|command| format!("  {command}\n")).collect();
        format!(
            "Wrote model.pml, its headers and pan.c. To search it by hand:\n\n{commands}\n\
             pan writes cost_N.trail for each improvement. Read one there with `flowspin trail . cost_N.trail`.\n"
        )
    })?;
    Ok(Exit::Done)
}
