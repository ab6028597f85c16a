use flowspin_model::fault::{quoted, suggest};
use serde_json::json;

use crate::context::{Context, Exit};
use crate::output::print;
use crate::summary::{row, table};
use flowspin_solve::Error;

#[derive(clap::Args)]
#[command(after_help = "Example:
  flowspin example first > plant.json")]
pub struct Args {
    /// The layout to print
    name: Option<String>,
}

struct Example {
    name: &'static str,
    about: &'static str,
    text: &'static str,
}

macro_rules! example {
    ($name:literal, $about:literal) => {
        Example {
            name: $name,
            about: $about,
            text: include_str!(concat!("../../../flowspin-solve/layouts/", $name, ".json")),
        }
    };
}

const EXAMPLES: &[Example] = &[
    example!("first", "a press, a belt and two welders: the one to start from"),
    example!("z2", "the paper's monorail with six stations; its times are our assumptions"),
    example!("monorail", "the same ring with five product variants"),
    example!("loop", "a conveyor loop with six pallets"),
    example!("line", "a flow line with parallel machines and small buffers"),
    example!("cell", "a ring of stations that some lots go round twice"),
    example!("grid", "a grid of lanes and cells with seven carriers"),
];

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    if let Some(name) = &args.name {
        let found = EXAMPLES.iter().find(|example| example.name.eq_ignore_ascii_case(name.trim_end_matches(".json")));
        let help = || suggest(name, EXAMPLES.iter().map(|example| example.name));
        print(found.ok_or_else(|| Error::usage(format!("there is no example {}", quoted(name)), help()))?.text)?;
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
