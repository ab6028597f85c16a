use flowspin_solve::Error;
use flowspin_solve::examples::{EXAMPLES, find};
use serde_json::json;

use crate::context::{Context, Exit};
use crate::output::print;
use crate::table::{row, table};

#[derive(clap::Args)]
#[command(after_help = "Example:
  flowspin example first > plant.json")]
pub struct Args {
    /// The layout to print
    name: Option<String>,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    if let Some(name) = &args.name {
        print(find(name)?.text)?;
    } else {
        let list: Vec<_> =
            EXAMPLES.iter().map(|example| json!({"name": example.name, "about": example.about})).collect();
        context.answer(&json!({"examples": list}), || {
            let rows: Vec<_> = EXAMPLES.iter().map(|example| row([&example.name, &example.about])).collect();
            table(&rows) + "\nSave one with `flowspin example first > first.json`.\n"
        })?;
    }
    Ok(Exit::Done)
}
