use std::path::{Path, PathBuf};

use flowspin_model::write_atomically;
use flowspin_solve::Error;
use flowspin_solve::examples::{EXAMPLES, find};
use flowspin_solve::outputs::{cannot_write, check_target};
use flowspin_solve::wording::table::{row, table};
use serde_json::json;

use crate::context::{Context, Exit};
use crate::output::{note, note_written, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  flowspin example first > plant.json
  flowspin example --workbook week.xlsx")]
pub struct Args {
    /// The layout to print
    name: Option<String>,
    /// Write a filled-in Excel workbook of orders, routings and shifts, to overwrite with your own
    #[arg(long, value_name = "FILE.xlsx", conflicts_with = "name")]
    workbook: Option<PathBuf>,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    if let Some(path) = &args.workbook {
        write_workbook(path)?;
        context.answer(&json!({"workbook": path.to_string_lossy()}), String::new)?;
    } else if let Some(name) = &args.name {
        print(find(name)?.text)?;
    } else {
        let list: Vec<_> =
            EXAMPLES.iter().map(|example| json!({"name": example.name, "about": example.about})).collect();
        context.answer(&json!({"examples": list}), || {
            let rows: Vec<_> = EXAMPLES.iter().map(|example| row([&example.name, &example.about])).collect();
            table(&rows)
                + "\nSave one with `flowspin example first > first.json`.\n"
                + "To plan from Excel, start with `flowspin example --workbook week.xlsx`.\n"
        })?;
    }
    Ok(Exit::Done)
}

fn write_workbook(path: &Path) -> Result<(), Error> {
    let name = path.to_string_lossy();
    if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx")) {
        return Err(Error::usage(format!("{name} is no name for a workbook"), "end its name in .xlsx"));
    }
    if path.symlink_metadata().is_ok() {
        return Err(Error::usage(
            format!("{name} exists already, and may hold your work"),
            "choose another name, or delete it first",
        ));
    }
    check_target(path, &[])?;
    write_atomically(path, &flowspin_formats::books::example()).map_err(|error| cannot_write(path, error))?;
    note_written(path);
    let is_named_plan = path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("plan"));
    let plan = if is_named_plan { "schedule.xlsx" } else { "plan.xlsx" };
    let quoted = shlex::try_quote(&name).unwrap_or_default();
    note("Overwrite its rows with your own; the note on each header says what belongs there. Then run:");
    note(&format!("  flowspin solve {quoted} --output {plan}"));
    Ok(())
}
