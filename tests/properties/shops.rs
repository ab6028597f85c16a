//! The improver for shops with a store, against the checker.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::{Board, Cost, Objective, Plan, Plant, Schedule};
use flowspin_search::{Method, Workshop};
use flowspin_testkit::{on_a_working_day, running, seeded, workshops};
use proptest::prelude::*;

use crate::improvers::post_first_plan;

/// Enough for all dispatch rules and a few rounds of annealing.
const SLICES: usize = 128;

fn objectives() -> impl Strategy<Value = Objective> {
    use Objective::*;
    proptest::sample::select(&[Makespan, Total, MakespanThenTotal, Tardiness, TardinessThenMakespan][..])
}

fn with_board<T>(plant: &Plant, objective: Objective, work: impl FnOnce(&Board) -> T) -> T {
    let interrupt = AtomicBool::new(false);
    let watch = Watch { started: Instant::now(), limit: Duration::MAX, interrupt: &interrupt, report: &|_| {} };
    work(&Board::new(plant, objective, watch))
}

fn workshop(plant: &Plant, objective: Objective, seed: u64) -> Workshop<'_> {
    Workshop::new(plant, objective, seed, false).expect("it is a shop with a store")
}

fn assert_legal(plant: &Plant, objective: Objective, plan: &Plan, cost: Cost) {
    let checked = Schedule::checked(&plant.layout, plan.to_moves(plant), "native", objective);
    let schedule = checked.unwrap_or_else(|error| panic!("{error:?}\n{}", plant.layout.to_json()));
    let (first, second) = cost.key(objective);
    assert_eq!(schedule.rank(objective), (plant.time(first), plant.time(second)), "{}", plant.layout.to_json());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_plan_is_legal_and_costs_what_the_improver_thinks(layout in on_a_working_day(workshops()), objective in objectives()) {
        let plant = Plant::new(layout).unwrap();
        let mut workshop = workshop(&plant, objective, 0);
        with_board(&plant, objective, |board| {
            for _ in 0..SLICES {
                workshop.slice(board);
                let (plan, cost) = workshop.present();
                assert_legal(&plant, objective, &plan, cost);
                board.best().inspect(|posted| assert_legal(&plant, objective, posted, posted.cost(&plant)));
            }
        });
    }

    #[test]
    fn so_it_is_in_a_running_shop(layout in running(on_a_working_day(workshops())), objective in objectives()) {
        let plant = Plant::new(layout).unwrap();
        let workshop = Workshop::new(&plant, objective, 0, false);
        prop_assume!(workshop.is_some());
        let mut workshop = workshop.unwrap();
        with_board(&plant, objective, |board| {
            assert!(post_first_plan(board));
            workshop.take_over(board);
            for _ in 0..SLICES {
                workshop.slice(board);
                let (plan, cost) = workshop.present();
                assert_legal(&plant, objective, &plan, cost);
            }
            let posted = board.best().unwrap();
            assert_legal(&plant, objective, &posted, posted.cost(&plant));
        });
    }
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn a_run_repeats_exactly_even_as_it_takes_over_plans(layout in on_a_working_day(workshops()), objective in objectives()) {
        let plant = Plant::new(layout).unwrap();
        let run = |board: &Board| {
            let mut pair = [1, 2].map(|seed| workshop(&plant, objective, seed));
            for turn in 0..2 * SLICES {
                pair[turn % 2].slice(board);
            }
            pair.map(|workshop| workshop.present())
        };
        let first = with_board(&plant, objective, run);
        first.iter().for_each(|(plan, cost)| assert_legal(&plant, objective, plan, *cost));
        prop_assert_eq!(first, with_board(&plant, objective, run));
    }
}
