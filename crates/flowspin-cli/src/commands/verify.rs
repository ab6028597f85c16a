use flowspin_model::fault::{printable, quoted};
use flowspin_model::jam::{Standing, Wait};
use flowspin_model::schedule::Move;
use flowspin_model::{Plant, StoppedBy};
use flowspin_spin::Tools;
use serde::Serialize;

use crate::args::{LayoutArgs, Limits};
use crate::progress::Display;
use crate::summary::counted;
use crate::{Context, Exit};
use flowspin_solve::Error;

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

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Safe,
    Jam,
    Unknown,
}

#[derive(Serialize)]
struct Answer {
    verdict: Verdict,
    items: usize,
    moves: Vec<Move>,
    jammed: Vec<usize>,
    waits: Vec<String>,
    shortest: bool,
    safe_carriers: usize,
    stopped_by: Option<StoppedBy>,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let (layout, options, display) = (args.layout.load(None)?, args.limits.options(), Display::quiet(context));
    let report = |progress| display.show(progress);
    let (plant, watch) = (&layout.plant, context.watch(options.time_limit, &report));
    let finding = match flowspin_spin::find_jam(plant, &Tools::find()?, watch, options.memory_limit_mb, args.max_depth)
    {
        Err(error @ flowspin_spin::Error::BeyondLimits(_)) => {
            return Err(Error::usage(error.to_string(), "verify a part of the floor, or fewer --items"));
        }
        finding => finding?,
    };
    let plan = finding.jam.clone().unwrap_or_default();
    let (moves, standing) = (plan.to_moves(plant), Standing::after(plant, &plan));
    flowspin_model::schedule::replay(&plant.layout, &moves)
        .map_err(|violation| Error::illegal_result("spin", &violation))?;
    let jammed = standing.jammed();
    let (verdict, exit) = match finding.jam {
        Some(_) => (Verdict::Jam, Exit::No),
        None if finding.safe => (Verdict::Safe, Exit::Done),
        None => (Verdict::Unknown, Exit::NoVerdict),
    };
    let answer = Answer {
        verdict,
        items: plant.items.len(),
        moves,
        jammed: jammed.iter().map(|&(item, _)| item).collect(),
        waits: jammed.iter().map(|(item, wait)| waiting(plant, &standing, *item, wait)).collect(),
        shortest: finding.shortest,
        safe_carriers: finding.safe_carriers,
        stopped_by: finding.stopped_by,
    };
    context.answer(&answer, || story(plant, &answer))?;
    Ok(exit)
}

fn waiting(plant: &Plant, standing: &Standing, item: usize, wait: &Wait) -> String {
    let name = |track: usize| quoted(&plant.layout.tracks[track].id);
    let filled = |&track: &usize| {
        let items: Vec<String> = standing.queues[track].iter().map(usize::to_string).collect();
        format!(
            "{}, which is full with item{} {}",
            name(track),
            if items.len() == 1 { "" } else { "s" },
            items.join(", ")
        )
    };
    let cause = match wait {
        Wait::Behind(other) => format!("is behind item {other}"),
        Wait::ForRoom(tracks) => format!("waits for {}", tracks.iter().map(filled).collect::<Vec<_>>().join(", or ")),
    };
    format!("item {item} on {} {cause}", standing.on[item].map(name).unwrap_or_default())
}

fn story(plant: &Plant, answer: &Answer) -> String {
    let carriers =
        if plant.carriers_bind() { format!(" and {}", counted(plant.carriers, "carrier")) } else { String::new() };
    let subject = format!("{}, with {}{carriers},", printable(&plant.layout.name), counted(answer.items, "item"));
    let mut text = match (answer.verdict, answer.stopped_by) {
        (Verdict::Safe, _) => format!("{subject} cannot jam, under any control.\n"),
        (Verdict::Unknown, stopped_by) => format!(
            "{subject} showed no jam before the search was stopped ({}). To finish it, raise the limit or try fewer --items.\n",
            stopped_by.unwrap_or(StoppedBy::Time)
        ),
        (Verdict::Jam, _) => {
            let shortest = if answer.shortest { "the fewest possible" } else { "there may be a shorter way" };
            let mut text = format!("{subject} can jam after {} ({shortest}):\n", counted(answer.moves.len(), "move"));
            for (number, found) in (1..).zip(&answer.moves) {
                let product = printable(&plant.layout.products[plant.items[found.item].product].id);
                text += &format!("{number:4}. item {} ({product}) {}\n", found.item, found.action());
            }
            text + "Then, for good:\n" + &answer.waits.iter().map(|wait| format!("  {wait}\n")).collect::<String>()
        }
    };
    if answer.verdict != Verdict::Safe || plant.carriers_bind() {
        let by_counting = answer.safe_carriers >= plant.carriers && answer.verdict == Verdict::Unknown;
        let reason = if by_counting { ", since so few cannot fill any circle of tracks" } else { "" };
        text +=
            &format!("It is proved free of jams with up to {}{reason}.\n", counted(answer.safe_carriers, "carrier"));
    }
    text
}
