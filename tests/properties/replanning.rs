//! Snapshots of a plan, and plans repaired after them.

use flowspin::{Engine, Objective, Options};
use flowspin_model::schedule::{Move, check};
use flowspin_model::{Layout, Schedule, Time};
use flowspin_solve::snapshot::{Snapshot, snapshot};
use flowspin_testkit::{Size, layouts, on_a_working_day, seeded};
use proptest::prelude::*;

use crate::support::{ALL_OBJECTIVES, load, options};

/// Too few nodes for a proof, so that some plans are poor.
fn briefly(objective: Objective, nodes: u64) -> Options {
    let mut options = options(Engine::Native, objective);
    options.threads = 1;
    options.node_limit = Some(nodes);
    options
}

/// Each time of a move, and the times just before and after it.
fn moments(plan: &Schedule, from: Time) -> Vec<Time> {
    let tick = Time::from_thousandths(1);
    let around = plan.moves.iter().flat_map(|made| [made.time - tick, made.time, made.time + tick]);
    let mut moments: Vec<Time> = around.filter(|&time| from <= time && time <= plan.makespan).collect();
    moments.sort();
    moments.dedup();
    moments
}

/// The snapshot, read back as a user would, and the moves that the old plan still has to make.
fn cut(layout: &Layout, plan: &Schedule, now: Time, objective: Objective) -> (Layout, Schedule) {
    let Snapshot { layout: later, old_ids } = snapshot(layout, plan, now.into()).unwrap();
    let later = Layout::parse("snapshot", &later.to_json()).unwrap();
    let renumbered = |made: &Move| {
        let mut made = made.clone();
        made.item = old_ids.iter().position(|&old| old == made.item).unwrap();
        made
    };
    let moves = plan.moves.iter().filter(|made| made.time >= now).map(renumbered).collect();
    let rest = Schedule::checked(&later, moves, "test", objective);
    let rest = rest.unwrap_or_else(|violation| panic!("at {now}: {violation:?}\n{}", layout.to_json()));
    (later, rest)
}

fn cost(plan: &Schedule, objective: Objective) -> [Time; 2] {
    let tardiness = plan.tardiness.unwrap_or_default();
    match objective {
        Objective::Total => [plan.total, Time::ZERO],
        Objective::MakespanThenTotal => [plan.makespan, plan.total],
        Objective::Tardiness => [tardiness, Time::ZERO],
        Objective::TardinessThenMakespan => [tardiness, plan.makespan],
        _ => [plan.makespan, Time::ZERO],
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_rest_of_a_plan_is_legal_from_its_snapshot_at_any_moment(
        layout in on_a_working_day(layouts(Size::SMALL)),
        objective in prop::sample::select(&ALL_OBJECTIVES[..]),
        pick in any::<prop::sample::Index>(),
    ) {
        let plan = flowspin::solve(&load(&layout), &briefly(objective, 50)).unwrap();
        let times = moments(&plan, Time::ZERO);
        for &now in &times {
            cut(&layout, &plan, now, objective);
        }
        // A snapshot may be taken of a floor that is a snapshot itself.
        let (later, rest) = cut(&layout, &plan, *pick.get(&times), objective);
        for now in moments(&rest, later.now()) {
            cut(&later, &rest, now, objective);
        }
    }

    #[test]
    fn with_nothing_changed_a_replan_is_no_worse_than_the_rest_of_the_old_plan(
        layout in on_a_working_day(layouts(Size::SMALL)),
        objective in prop::sample::select(&ALL_OBJECTIVES[..]),
        pick in any::<prop::sample::Index>(),
    ) {
        let plan = flowspin::solve(&load(&layout), &briefly(objective, 3000)).unwrap();
        let (later, rest) = cut(&layout, &plan, *pick.get(&moments(&plan, Time::ZERO)), objective);
        let mut options = briefly(objective, 1);
        options.replan = Some(plan);
        let new = flowspin::solve(&load(&later), &options).unwrap();
        prop_assert!(cost(&new, objective) <= cost(&rest, objective), "at {}: {}", later.now(), layout.to_json());
        if cost(&new, objective) == cost(&rest, objective) {
            prop_assert_eq!(&new.replan.unwrap().moved, &[0; 0], "at {}: {}", later.now(), layout.to_json());
        }
    }

    #[test]
    fn a_plan_for_another_layout_is_repaired_until_it_is_legal(
        old in on_a_working_day(layouts(Size::SMALL)),
        new in on_a_working_day(layouts(Size::SMALL)),
    ) {
        let mut options = briefly(Objective::Makespan, 1);
        options.replan = Some(flowspin::solve(&load(&old), &options).unwrap());
        let repaired = flowspin::solve(&load(&new), &options).unwrap();
        prop_assert!(check(&new, &repaired).is_ok());
    }
}
