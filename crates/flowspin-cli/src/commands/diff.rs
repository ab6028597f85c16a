use std::path::{Path, PathBuf};

use flowspin_model::schedule::{Move, Timeline, Violation};
use flowspin_model::{Layout, Objective, Schedule, Status, Time, write_atomically};
use serde::Serialize;

use super::check::Verdict;
use crate::args::{Limits, one_of};
use crate::context::{Context, Exit};
use crate::input::read_schedule;
use crate::layout_args::LayoutArgs;
use crate::progress::Display;
use crate::summary::{row, table};
use flowspin_solve::outputs::{cannot_write, check_target};
use flowspin_solve::{Engine, Error};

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
    /// What counts as cost [default: that of the schedules, or makespan]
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

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Agree,
    Illegal,
    Contradiction,
    Undecided,
}

#[derive(Serialize)]
struct Comparison<'a> {
    verdict: Outcome,
    reasons: Vec<String>,
    objective: Objective,
    schedules: [Side<'a>; 2],
    first_difference: Option<Parting<'a>>,
    items: Vec<[Journey<'a>; 2]>,
}

#[derive(Serialize)]
struct Side<'a> {
    name: &'a str,
    engine: &'a str,
    status: Status,
    lower_bound: Time,
    #[serde(flatten)]
    verdict: Verdict,
}

#[derive(Serialize)]
struct Parting<'a> {
    r#move: usize,
    moves: [Option<&'a Move>; 2],
}

#[derive(Serialize)]
struct Journey<'a> {
    id: usize,
    route: Vec<&'a str>,
    steps: Vec<&'a str>,
    waiting: Time,
    finish: Time,
}

pub fn run(context: &Context, args: &Args) -> Result<Exit, Error> {
    let (layout, names, schedules) = match &args.schedules[..] {
        [a, b] => {
            let schedules = [read_schedule(a)?, read_schedule(b)?];
            let layout = args.layout.load(schedules.iter().max_by_key(|schedule| schedule.item_count()))?;
            (layout, [a, b].map(|path| path.display().to_string()), schedules)
        }
        _ => {
            let layout = args.layout.load(None)?;
            let schedules = solve_twice(context, args, &layout)?;
            (layout, ["spin", "native"].map(String::from), schedules)
        }
    };
    let comparison = compare(&layout.plant.layout, &names, &schedules, args.objective);
    context.answer(&comparison, || describe(&comparison, &schedules))?;
    Ok(match comparison.verdict {
        Outcome::Agree => Exit::Done,
        Outcome::Illegal | Outcome::Contradiction => Exit::No,
        Outcome::Undecided => Exit::NoVerdict,
    })
}

/// Each engine has a board of its own, so neither sees the other's schedules or bounds.
fn solve_twice(context: &Context, args: &Args, layout: &flowspin_solve::Layout) -> Result<[Schedule; 2], Error> {
    let keep = |name: &str, text: String| {
        let Some(folder) = &args.keep else { return Ok(()) };
        let path: &Path = &folder.join(name);
        std::fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))?;
        check_target(path, &args.layout.paths())?;
        write_atomically(path, text.as_bytes()).map_err(|error| cannot_write(path, error))
    };
    flowspin_spin::Tools::find()?;
    keep("diffed-layout.json", layout.plant.layout.to_json())?;
    let mut half = args.limits.options();
    half.objective = args.objective.unwrap_or_default();
    half.seed = args.seed;
    half.threads = (half.threads / 2).max(1);
    half.memory_limit_mb = half.memory_limit_mb.div_ceil(2);
    let display = Display::quiet(context);
    let report = |progress| display.show(progress);
    let watch = context.watch(half.time_limit, &report);
    let solve = |engine: Engine, folder: Option<PathBuf>| {
        let mut options = half.clone();
        options.engine = Some(engine);
        options.keep = folder;
        let schedule = flowspin_solve::Job::new(&layout.plant, &options, watch)?.run()?;
        keep(&format!("{engine}.json"), schedule.to_json()).map(|()| schedule)
    };
    std::thread::scope(|scope| {
        let native = scope.spawn(|| solve(Engine::Native, None));
        let spin = solve(Engine::Spin, args.keep.clone());
        if spin.is_err() {
            watch.interrupt.store(true, std::sync::atomic::Ordering::Relaxed);
        }
        Ok([spin?, native.join().expect("the native engine does not panic")?])
    })
}

/// How `rival` disproves what `claimant` says, if it does.
fn contradiction(names: [&str; 2], claimant: &Schedule, rival: &Schedule) -> Option<String> {
    let ([claimant_name, rival_name], objective) = (names, claimant.objective);
    let (claimed, found) = (claimant.rank(objective), rival.rank(objective));
    let what = if objective == Objective::Total { "total" } else { "makespan" };
    if claimant.status == Status::Optimal && found < claimed {
        let (what, claimed, found) =
            if found.0 < claimed.0 { (what, claimed.0, found.0) } else { ("total", claimed.1, found.1) };
        return Some(format!(
            "{claimant_name} claims that a {what} of {claimed} is optimal, but {rival_name} has {found}"
        ));
    }
    let bound = claimant.lower_bound;
    (found.0 < bound)
        .then(|| format!("{claimant_name} claims that no {what} is below {bound}, but {rival_name} has {}", found.0))
}

fn journey<'a>(layout: &'a Layout, timeline: &Timeline, id: usize) -> Journey<'a> {
    let (visits, steps) = (&timeline.visits[id], &layout.products[timeline.products[id]].steps);
    Journey {
        id,
        route: visits.iter().map(|visit| layout.tracks[visit.track].id.as_str()).collect(),
        steps: visits.iter().filter_map(|visit| Some(steps[visit.step?].id.as_str())).collect(),
        waiting: timeline.travel_work_wait(id)[2],
        finish: visits.last().map_or(Time::ZERO, |visit| visit.left),
    }
}

fn compare<'a>(
    layout: &'a Layout,
    names: &'a [String; 2],
    schedules: &'a [Schedule; 2],
    objective: Option<Objective>,
) -> Comparison<'a> {
    let [a, b] = schedules;
    // Schedules made for different objectives agree only if both costs do.
    let objective =
        objective.unwrap_or(if a.objective == b.objective { a.objective } else { Objective::MakespanThenTotal });
    let checked: [Result<Timeline, Violation>; 2] =
        [a, b].map(|schedule| flowspin_model::schedule::check(layout, schedule));
    let (mut items, mut first_difference) = (Vec::new(), None);
    let (verdict, reasons) = if let [Ok(first), Ok(second)] = &checked {
        items =
            (0..first.visits.len()).map(|id| [first, second].map(|timeline| journey(layout, timeline, id))).collect();
        let essence = |found: Option<&'a Move>| found.map(|found| (found.time, found.item, &found.track, &found.step));
        first_difference = (0..a.moves.len().max(b.moves.len()))
            .map(|index| Parting { r#move: index, moves: [a.moves.get(index), b.moves.get(index)] })
            .find(|parting| essence(parting.moves[0]) != essence(parting.moves[1]));
        let refuted = [contradiction([&names[0], &names[1]], a, b), contradiction([&names[1], &names[0]], b, a)];
        match refuted.into_iter().flatten().collect::<Vec<_>>() {
            reasons if !reasons.is_empty() => (Outcome::Contradiction, reasons),
            none if a.rank(objective) == b.rank(objective) => (Outcome::Agree, none),
            _ => {
                let better = &names[usize::from(b.rank(objective) < a.rank(objective))];
                (Outcome::Undecided, vec![format!("{better} is better, and the other's claims allow that")])
            }
        }
    } else {
        let faults =
            names.iter().zip(&checked).filter_map(|(name, result)| Some(format!("{name}: {}", result.as_ref().err()?)));
        (Outcome::Illegal, faults.collect())
    };
    let side = |index: usize| {
        let (schedule, name) = (&schedules[index], &names[index]);
        let verdict = Verdict::new(schedule, checked[index].as_ref().err());
        Side { name, engine: &schedule.engine, status: schedule.status, lower_bound: schedule.lower_bound, verdict }
    };
    Comparison { verdict, reasons, objective, schedules: [0, 1].map(side), first_difference, items }
}

fn describe(comparison: &Comparison, schedules: &[Schedule; 2]) -> String {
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
    costs.extend(
        names.iter().zip(schedules).map(|(name, s)| row([name, &s.makespan, &s.total, &s.lower_bound, &s.status])),
    );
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
