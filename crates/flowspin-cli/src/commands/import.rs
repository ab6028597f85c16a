use std::path::PathBuf;

use flowspin_formats::benchmark::{self, Format, Rows};
use flowspin_solve::Error;
use flowspin_solve::reading::Reading;

use crate::context::Exit;
use crate::input::named_bytes;
use crate::output::{print, show_notes};
use crate::table_args::TableArgs;
use crate::words::one_of;

const FOR_TABLES: [&str; 8] = ["column", "sheet", "begins", "time_zone", "time_unit", "dates", "lot_size", "steps"];

#[derive(clap::Args)]
#[command(after_help = "Examples:
  flowspin import week.xlsx > week.json
  flowspin import orders.csv routings.csv --begins \"2027-01-04 06:00\" > week.json
  flowspin import jobshop1.txt --instance ft06 > ft06.json
  flowspin import car1.txt --buffer 0 | flowspin solve -")]
pub struct Args {
    /// Workbooks, CSV files and folders of tables; or one benchmark file; or - for standard input
    #[arg(required = true, value_name = "FILE|FOLDER")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    tables: TableArgs,
    /// The kind of shop [default: told from the content]
    #[arg(long, value_parser = one_of(Format::WORDS), conflicts_with_all = FOR_TABLES, help_heading = "Benchmark files")]
    format: Option<Format>,
    /// What a row of a matrix is [default: told from the sizes; machines if it is square]
    #[arg(long, value_parser = one_of(Rows::WORDS), conflicts_with_all = FOR_TABLES, help_heading = "Benchmark files")]
    rows: Option<Rows>,
    /// Which instance of a file with several: its name, or its number from 1
    #[arg(long, value_name = "NAME|NUMBER", conflicts_with_all = FOR_TABLES, help_heading = "Benchmark files")]
    instance: Option<String>,
}

fn read(args: &Args) -> Result<Reading, Error> {
    let for_tables = args.tables.options();
    let is_benchmark = args.format.is_some() || args.rows.is_some() || args.instance.is_some();
    let (name, bytes) = match &args.files[..] {
        [file] if !file.is_dir() => named_bytes(file)?,
        _ if is_benchmark => {
            return Err(Error::usage("--format, --rows and --instance are for one benchmark file", "name one file"));
        }
        files => return Reading::of_files(files, &for_tables),
    };
    if !is_benchmark {
        return Reading::import(&name, &bytes, &for_tables);
    }
    let buffer = for_tables.buffer.unwrap_or(benchmark::Options::default().buffer);
    let options = benchmark::Options { format: args.format, rows: args.rows, instance: args.instance.clone(), buffer };
    Reading::of_benchmark(&name, &bytes, &options)
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let layout = read(args)?.description;
    show_notes(&layout.notes);
    print(&layout.to_json())?;
    Ok(Exit::Done)
}
