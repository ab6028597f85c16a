use std::path::{Path, PathBuf};

use flowspin_model::schedule::Move;
use flowspin_model::{Objective, write_atomically};
use flowspin_solve::diff::{Comparison, Outcome, Standoff, compare, compare_existence};
use flowspin_solve::outputs::{cannot_write, check_target};
use flowspin_solve::wording::table::{row, table};
use flowspin_solve::{Answer, Error, Layout, solve_with_both};

use crate::args::Limits;
use crate::context::{Context, Exit};
use crate::input::read_schedule;
use crate::layout_args::LayoutArgs;
use crate::progress::Display;
use crate::words::one_of;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  flowspin diff z2.json --items 4
  flowspin diff plant.json old.json new.json")]
pub struct Args {
    #[command(flatten)]
    layout: LayoutArgs,
    /// Two schedules; with none, Spin and the native engine each find one
    #[arg(num_args = 2, value_names = ["A.json", "B.json"], action = clap::ArgAction::Set)]
    schedules: Vec<PathBuf>,
    /// What counts as cost [default: that of the schedules, or of the layout]
    #[arg(long, value_parser = one_of(Objective::WORDS))]
    objective: Option<Objective>,
    /// Vary the engines' random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Keep the layout, both engines' schedules, and Spin's model and trails in this folder
    #[arg(long, value_name = "DIR", conflicts_with = "schedules")]
    keep: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let (layout, names, mut schedules) = match &args.schedules[..] {
        [a, b] => {
            let schedules = [read_schedule(a)?, read_schedule(b)?];
            let layout = args.layout.load(schedules.iter().max_by_key(|schedule| schedule.item_count()))?;
            (layout, [a, b].map(|path| path.display().to_string()), schedules)
        }
        _ => {
            let layout = args.layout.load(None)?;
            let names = ["spin", "native"].map(String::from);
            match solve_twice(context, args, &layout)? {
                [Answer::Schedule(spin), Answer::Schedule(native)] => (layout, names, [*spin, *native]),
                answers => return without_schedule(context, &compare_existence(&names, &answers)),
            }
        }
    };
    let comparison = compare(&layout.plant.layout, &names, &mut schedules, args.objective);
    context.answer(&comparison, || describe(&comparison))?;
    Ok(exit(comparison.verdict))
}

fn exit(verdict: Outcome) -> Exit {
    match verdict {
        Outcome::Agree => Exit::Done,
        Outcome::Illegal | Outcome::Contradiction => Exit::No,
        Outcome::Undecided => Exit::NoVerdict,
    }
}

fn without_schedule(context: &Context, standoff: &Standoff) -> Result<Exit, Error> {
    let headline = match standoff.verdict {
        Outcome::Agree => "The engines agree that no schedule exists.",
        Outcome::Undecided => "A limit came before both engines had an answer.",
        _ => "The engines contradict each other.",
    };
    context.answer(standoff, || format!("{headline}\n  {}\n", standoff.reasons.join("\n  ")))?;
    Ok(exit(standoff.verdict))
}

fn solve_twice(context: &Context, args: &Args, layout: &Layout) -> Result<[Answer; 2], Error> {
    let keep = |name: &str, text: String| {
        let Some(folder) = &args.keep else { return Ok(()) };
        let path: &Path = &folder.join(name);
        std::fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))?;
        check_target(path, &args.layout.paths())?;
        write_atomically(path, text.as_bytes()).map_err(|error| cannot_write(path, error))
    };
    keep("diffed-layout.json", layout.plant.layout.to_json())?;
    let mut options = args.limits.options();
    options.objective = args.objective.or(layout.plant.layout.objective).unwrap_or_default();
    options.seed = args.seed;
    options.keep = args.keep.clone();
    let display = Display::quiet(context);
    let report = |progress| display.show(progress);
    let watch = context.watch(options.time_limit, &report);
    solve_with_both(&layout.plant, &options, watch, &|engine, found| keep(&format!("{engine}.json"), found.to_json()))
}

fn describe(comparison: &Comparison) -> String {
    let mut text = match comparison.verdict {
        Outcome::Agree => format!("The schedules agree on {}.\n", comparison.objective),
        Outcome::Illegal => "A schedule is illegal.\n".into(),
        Outcome::Contradiction => "The schedules contradict each other.\n".into(),
        Outcome::Undecided => "The costs differ, with no contradiction.\n".into(),
    };
    text.extend(comparison.reasons.iter().map(|reason| format!("  {reason}\n")));
    if comparison.verdict == Outcome::Illegal {
        return text;
    }
    let names = comparison.schedules.each_ref().map(|side| side.name);
    let mut costs = vec![row([&"schedule", &"makespan", &"total", &"bound", &"status"])];
    for (name, schedule) in names.iter().zip(comparison.compared) {
        costs.push(row([name, &schedule.makespan, &schedule.total, &schedule.lower_bound, &schedule.status]));
    }
    if comparison.compared.iter().any(|schedule| schedule.tardiness.is_some()) {
        let values = comparison.compared.iter().map(|schedule| schedule.tardiness.unwrap_or_default().to_string());
        costs
            .iter_mut()
            .zip(["tardiness".into()].into_iter().chain(values))
            .for_each(|(row, cell)| row.insert(1, cell));
    }
    text += &format!("\n{}\n", table(&costs));
    let Some(parting) = &comparison.first_difference else { return text + "Their moves are the same.\n" };
    text += &format!("They part at move {}:\n", parting.r#move);
    for (name, found) in names.iter().zip(parting.moves) {
        text += &format!("  {name}: {}\n", found.map_or("no more moves".into(), Move::to_string));
    }
    let mut rows = vec![row([&"item", &"schedule", &"finish", &"waiting", &"steps", &"route"])];
    for [a, b] in &comparison.items {
        // Long routes are hard to compare by eye, so the tracks that both begin and end with are left out.
        let same = |(a, b): &(&&str, &&str)| a == b;
        let head = a.route.iter().zip(&b.route).take_while(same).count();
        let tail = a.route[head..].iter().rev().zip(b.route[head..].iter().rev()).take_while(same).count();
        for (name, journey) in names.iter().zip([a, b]) {
            let gap = |length: usize| (length > 0).then_some("…");
            let parts = gap(head).into_iter().chain(journey.route[head..journey.route.len() - tail].iter().copied());
            let route = if a.route == b.route {
                "the same".into()
            } else {
                parts.chain(gap(tail)).collect::<Vec<_>>().join(" > ")
            };
            rows.push(row([&journey.id, name, &journey.finish, &journey.waiting, &journey.steps.join(" > "), &route]));
        }
    }
    format!("{text}\n{}", table(&rows))
}
