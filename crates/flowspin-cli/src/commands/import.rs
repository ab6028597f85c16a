use std::path::{Path, PathBuf};

use flowspin_formats::benchmark::{self, Format};
use flowspin_model::fault::printable;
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
    /// A flow shop, job shop or flexible job shop, or - for standard input
    file: PathBuf,
    /// The kind of shop [default: told from the content]
    #[arg(long, value_parser = one_of(Format::WORDS))]
    format: Option<Format>,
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
    let found = benchmark::read(&source.name, &source.text, args.format, args.instance.as_deref())?;
    let stem = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
    let name =
        found.name.unwrap_or_else(|| if found.of > 1 { format!("{stem} #{}", found.number) } else { stem.into() });
    let shop = &found.shop;
    note(&format!(
        "read instance {} ({} of {}): {shop}, written as {}",
        printable(&name),
        found.number,
        found.of,
        shop.spelling
    ));
    if args.format.is_none() && shop.could_be_job_shop() {
        note("note: all jobs take one route, so they keep one order; --format jobshop lets them overtake");
    }
    print(&shop.to_layout(&name, args.buffer).to_json())?;
    Ok(Exit::Done)
}
