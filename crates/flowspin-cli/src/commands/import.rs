use std::path::PathBuf;

use flowspin_formats::benchmark::{self, Format, Rows};
use flowspin_model::layout::Capacity;
use flowspin_solve::Error;

use crate::args::one_of;
use crate::context::Exit;
use crate::input::Source;
use crate::output::{note, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  flowspin import jobshop1.txt --instance ft06 > ft06.json
  flowspin import car1.txt --buffer 0 | flowspin solve -")]
pub struct Args {
    /// A flow shop, job shop, open shop, hybrid flow shop or flexible job shop, or - for standard input
    file: PathBuf,
    /// The kind of shop [default: told from the content]
    #[arg(long, value_parser = one_of(Format::WORDS))]
    format: Option<Format>,
    /// What a row of a matrix is [default: told from the sizes; machines if it is square]
    #[arg(long, value_parser = one_of(Rows::WORDS))]
    rows: Option<Rows>,
    /// Places in each buffer of a flow shop, or in a job shop's store; 0 is the blocking shop
    #[arg(long, value_name = "N|unlimited", default_value = "unlimited", value_parser = places)]
    buffer: Capacity,
    /// Which instance of a file with several: its name, or its number from 1
    #[arg(long, value_name = "NAME|NUMBER")]
    instance: Option<String>,
}

fn places(text: &str) -> Result<Capacity, &'static str> {
    if text.eq_ignore_ascii_case("unlimited") {
        return Ok(Capacity::Unlimited);
    }
    text.parse().map(Capacity::Places).map_err(|_| "give a whole number from 0, or `unlimited`")
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let source = Source::read(&args.file)?;
    let options = benchmark::Options {
        format: args.format,
        rows: args.rows,
        instance: args.instance.clone(),
        buffer: args.buffer,
    };
    let layout = benchmark::import(&source.name, &source.text, &options)?;
    if let Some((read, assumed)) = layout.notes.split_first() {
        note(read);
        assumed.iter().for_each(|text| note(&format!("note: {text}")));
    }
    print(&layout.to_json())?;
    Ok(Exit::Done)
}
