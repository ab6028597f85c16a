use flowspin_model::fault::printable;
use flowspin_model::{Plant, StoppedBy};
use flowspin_solve::Error;
use flowspin_solve::verify::{Verdict, Verification, verify};

use crate::args::Limits;
use crate::context::{Context, Exit};
use crate::layout_args::LayoutArgs;
use crate::progress::Display;
use crate::table::counted;

#[derive(clap::Args)]
#[command(after_help = "Example:
  flowspin verify plant.json --items 4")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// Spin's depth limit [default: raised as needed]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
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

fn why_safe(answer: &Verification) -> String {
    match answer.smallest_ring {
        _ if !answer.safe_by_counting => "Spin searched every order of moves.".into(),
        Some(places) => format!("A jam needs a full ring of tracks, and the smallest has {places} places."),
        None => "The floor has no ring of tracks that items could fill.".into(),
    }
}

fn story(plant: &Plant, answer: &Verification) -> String {
    let carriers =
        if plant.carriers_bind() { format!(" and {}", counted(plant.carriers, "carrier")) } else { String::new() };
    let subject = format!("{}, with {}{carriers},", printable(&plant.layout.name), counted(answer.items, "item"));
    let waits: String = answer.waits.iter().map(|wait| format!("  {wait}\n")).collect();
    let mut text = match (answer.verdict, answer.stopped_by) {
        (Verdict::Safe, _) => format!("{subject} cannot jam, under any control.\n{}\n", why_safe(answer)),
        (Verdict::Unknown, stopped_by) => format!(
            "{subject} showed no jam before the search was stopped ({}). To finish it, raise the limit or try fewer --items.\n",
            stopped_by.unwrap_or(StoppedBy::Time)
        ),
        (Verdict::Jam, _) if answer.moves.is_empty() => format!("{subject} is jammed as it stands:\n{waits}"),
        (Verdict::Jam, _) => {
            let shortest = if answer.shortest { "the fewest possible" } else { "there may be a shorter way" };
            let mut text = format!("{subject} can jam after {} ({shortest}):\n", counted(answer.moves.len(), "move"));
            for (number, found) in (1..).zip(&answer.moves) {
                let product = printable(&plant.layout.products[plant.items[found.item].product].id);
                text += &format!("{number:4}. item {} ({product}) {}\n", found.item, found.action());
            }
            text + "Then, for good:\n" + &waits
        }
    };
    if answer.safe_carriers == 0 {
        text += "No carrier limit is proved free of jams, given the items that are on the floor.\n";
    } else if answer.verdict != Verdict::Safe || plant.carriers_bind() {
        text += &format!("It is proved free of jams with up to {}.\n", counted(answer.safe_carriers, "carrier"));
    }
    text
}
