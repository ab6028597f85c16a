//! Compares two schedules, and what each claims.

use flowspin_model::schedule::{Move, Timeline, Violation};
use flowspin_model::{Layout, Measure, Objective, Schedule, Status, Time};
use serde::Serialize;

use crate::answer::Answer;
use crate::legality::Legality;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Agree,
    Illegal,
    Contradiction,
    Undecided,
}

#[derive(Serialize)]
pub struct Comparison<'a> {
    pub verdict: Outcome,
    pub reasons: Vec<String>,
    pub objective: Objective,
    #[serde(skip)]
    pub compared: &'a [Schedule; 2],
    pub schedules: [Side<'a>; 2],
    pub first_difference: Option<Parting<'a>>,
    pub items: Vec<[Journey<'a>; 2]>,
}

#[derive(Serialize)]
pub struct Side<'a> {
    pub name: &'a str,
    pub engine: &'a str,
    pub status: Status,
    pub lower_bound: Time,
    #[serde(flatten)]
    pub verdict: Legality,
}

#[derive(Serialize)]
pub struct Parting<'a> {
    pub r#move: usize,
    pub moves: [Option<&'a Move>; 2],
}

#[derive(Serialize)]
pub struct Journey<'a> {
    pub id: usize,
    pub route: Vec<&'a str>,
    pub steps: Vec<&'a str>,
    pub waiting: Time,
    pub finish: Time,
}

/// How `rival` disproves what `claimant` says, if it does.
fn contradiction(names: [&str; 2], claimant: &Schedule, rival: &Schedule) -> Option<String> {
    let [claimant_name, rival_name] = names;
    let objective = claimant.objective;
    let claimed = claimant.rank(objective);
    let found = rival.rank(objective);
    let what = objective.first();
    if claimant.status == Status::Optimal && found < claimed {
        let what = objective.second().filter(|_| found.0 == claimed.0).unwrap_or(what);
        let claimed = claimant.measure(what);
        let found = rival.measure(what);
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

/// With no `objective`, that of the schedules counts.
pub fn compare<'a>(
    layout: &'a Layout,
    names: &'a [String; 2],
    schedules: &'a mut [Schedule; 2],
    objective: Option<Objective>,
) -> Comparison<'a> {
    let checked: [Result<Timeline, Violation>; 2] =
        schedules.each_mut().map(|schedule| schedule.check_and_fill_in(layout));
    let schedules: &'a [Schedule; 2] = schedules;
    let [a, b] = schedules;
    // Schedules made for different objectives agree only if two costs do.
    let is_dated = schedules.iter().any(|schedule| schedule.objective.counts(Measure::Tardiness));
    let widest = if is_dated { Objective::TardinessThenMakespan } else { Objective::MakespanThenTotal };
    let objective = objective.unwrap_or(if a.objective == b.objective { a.objective } else { widest });
    let mut items = Vec::new();
    let mut first_difference = None;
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
        let verdict = Legality::new(schedule, checked[index].as_ref().err());
        Side { name, engine: &schedule.engine, status: schedule.status, lower_bound: schedule.lower_bound, verdict }
    };
    Comparison {
        verdict,
        reasons,
        objective,
        compared: schedules,
        schedules: [0, 1].map(side),
        first_difference,
        items,
    }
}

/// Two answers of which at least one has no schedule.
#[derive(Serialize)]
pub struct Standoff<'a> {
    pub verdict: Outcome,
    pub reasons: Vec<String>,
    pub schedules: [Claim<'a>; 2],
}

#[derive(Serialize)]
pub struct Claim<'a> {
    pub name: &'a str,
    pub status: Status,
}

/// The schedule among the answers, if there is one, must have been checked.
pub fn compare_existence<'a>(names: &'a [String; 2], answers: &[Answer; 2]) -> Standoff<'a> {
    let statuses = answers.each_ref().map(Answer::status);
    let verdict = match statuses {
        [Status::Infeasible, Status::Infeasible] => Outcome::Agree,
        [Status::Unknown, _] | [_, Status::Unknown] => Outcome::Undecided,
        _ => Outcome::Contradiction,
    };
    let reason = |(name, status): (&String, Status)| match status {
        Status::Infeasible => format!("{name} has proved that no schedule exists"),
        Status::Unknown => format!("{name} has neither a schedule nor a proof that none exists"),
        _ => format!("{name} has a legal schedule"),
    };
    let schedules = [0, 1].map(|side| Claim { name: &names[side], status: statuses[side] });
    Standoff { verdict, reasons: names.iter().zip(statuses).map(reason).collect(), schedules }
}
