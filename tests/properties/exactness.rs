//! The engines against a brute force.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use flowspin::{Engine, Schedule, Status, StoppedBy};
use flowspin_model::board::Watch;
use flowspin_model::plant::Assumption;
use flowspin_model::{Board, Key, Layout, Objective, Plant, Time};
use flowspin_search::{Rules, Settings};
use flowspin_testkit::{Size, crowded, layouts, on_a_working_day, optima, running, seeded, shops};
use proptest::prelude::*;

use crate::support::{ALL_OBJECTIVES, OBJECTIVES, load, options, proved};

const MOST_STATES: usize = 150_000;

/// The optimum that the native engine proves with some rules.
fn optimum_with(plant: &Plant, objective: Objective, rules: Rules) -> Key {
    outcome_with(plant, objective, rules, false).expect("a schedule exists")
}

/// The proved optimum, or nothing if the engine proves that there is no schedule.
pub fn outcome_with(plant: &Plant, objective: Objective, rules: Rules, improvers: bool) -> Option<Key> {
    let interrupt = AtomicBool::new(false);
    let watch =
        Watch { started: Instant::now(), limit: Duration::from_secs(300), interrupt: &interrupt, report: &|_| {} };
    let board = Board::new(plant, objective, watch);
    let settings = Settings { memory_mb: 200, threads: 1, seed: 0, node_limit: None, rules, improvers };
    assert_eq!(flowspin_search::solve(&board, &settings, None), StoppedBy::Proof);
    let best = board.best()?;
    Schedule::checked(&plant.layout, best.to_moves(plant), "native", objective).unwrap();
    Some(best.cost(plant).key(objective))
}

/// A running floor on a working day. In half of them, the stations' next set-ups are put off until after `now`.
pub fn running_day() -> impl Strategy<Value = Layout> {
    let put_off = |(mut layout, delay): (Layout, Option<i64>)| {
        if let Some((state, delay)) = layout.state.as_mut().zip(delay) {
            for station in state.stations.values_mut() {
                station.since = Some((state.now.time + Time::whole(delay)).into());
            }
        }
        layout
    };
    (running(on_a_working_day(layouts(Size::TINY))), prop::option::weighted(0.5, 1..30i64)).prop_map(put_off)
}

/// The plant, and if it has lots of several sizes, also the one in which they share their routes.
pub fn plants(layout: &Layout) -> Vec<Plant> {
    let shared = Plant::with_shared_routes(layout.clone()).unwrap();
    let shared = Some(shared).filter(|plant| !plant.piece_times.is_empty());
    [Plant::new(layout.clone()).unwrap()].into_iter().chain(shared).collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn each_rule_on_and_off_matches_brute_force_on_a_running_floor(layout in prop_oneof![running(layouts(Size::TINY)), running_day(), crowded()]) {
        let Some(optima) = optima(&layout, MOST_STATES) else { return Err(TestCaseError::reject("too many states")) };
        for plant in plants(&layout) {
            let in_units = |key: Key| (plant.time(key.0), plant.time(key.1));
            for objective in ALL_OBJECTIVES {
                let expected = optima.is_feasible().then(|| optima.rank(objective));
                let all_on = [("none", Rules::ALL)].into_iter().chain(Rules::ALL.each_flipped());
                for (flipped, rules) in all_on.chain([("all", Rules::NONE)]) {
                    let found = outcome_with(&plant, objective, rules, false).map(in_units);
                    prop_assert_eq!(found, expected, "{} without {}\n{}", objective, flipped, layout.to_json());
                }
                let bound = flowspin_search::lower_bound(&plant, objective);
                prop_assert!(expected.is_none_or(|optimum| in_units(bound) <= optimum), "{}\n{}", objective, layout.to_json());
            }
        }
    }

    #[test]
    fn no_rule_or_improver_changes_an_optimum_of_a_larger_running_floor(layout in prop_oneof![running(on_a_working_day(layouts(Size { items: 4, ..Size::SMALL }))), running(shops())], pick in 0..5usize) {
        let objective = ALL_OBJECTIVES[pick];
        for plant in plants(&layout) {
            let outcome = outcome_with(&plant, objective, Rules::ALL, true);
            for (flipped, rules) in Rules::ALL.each_flipped() {
                prop_assert_eq!(outcome_with(&plant, objective, rules, false), outcome, "{} without {}\n{}", objective, flipped, layout.to_json());
            }
        }
    }

    #[test]
    fn each_rule_on_and_off_matches_brute_force_on_a_working_day(layout in on_a_working_day(layouts(Size::TINY))) {
        let Some(optima) = optima(&layout, MOST_STATES) else { return Err(TestCaseError::reject("too many states")) };
        for plant in plants(&layout) {
            let in_units = |key: Key| (plant.time(key.0), plant.time(key.1));
            for objective in ALL_OBJECTIVES {
                let all_on = [("none", Rules::ALL)].into_iter().chain(Rules::ALL.each_flipped());
                for (flipped, rules) in all_on.chain([("all", Rules::NONE)]) {
                    let found = in_units(optimum_with(&plant, objective, rules));
                    prop_assert_eq!(found, optima.rank(objective), "{} without {}\n{}", objective, flipped, layout.to_json());
                }
                prop_assert!(in_units(flowspin_search::lower_bound(&plant, objective)) <= optima.rank(objective));
            }
        }
    }

    #[test]
    fn no_rule_changes_an_optimum_of_a_larger_working_day(layout in prop_oneof![on_a_working_day(layouts(Size { items: 4, ..Size::SMALL })), on_a_working_day(shops())], pick in 0..5usize) {
        let objective = ALL_OBJECTIVES[pick];
        for plant in plants(&layout) {
            let optimum = optimum_with(&plant, objective, Rules::ALL);
            for (flipped, rules) in Rules::ALL.each_flipped() {
                prop_assert_eq!(optimum_with(&plant, objective, rules), optimum, "{} without {}\n{}", objective, flipped, layout.to_json());
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn native_matches_brute_force_with_each_rule_on_and_off(layout in layouts(Size::TINY)) {
        let Some(optima) = optima(&layout, MOST_STATES) else { return Err(TestCaseError::reject("too many states")) };
        let plant = Plant::new(layout).unwrap();
        let in_units = |key: Key| (plant.time(key.0), plant.time(key.1));
        for objective in OBJECTIVES {
            let all_on = [("none", Rules::ALL)].into_iter().chain(Rules::ALL.each_flipped());
            for (flipped, rules) in all_on.chain([("all", Rules::NONE)]) {
                let found = in_units(optimum_with(&plant, objective, rules));
                prop_assert_eq!(found, optima.rank(objective), "{} without {}\n{}", objective, flipped, plant.layout.to_json());
            }
            prop_assert!(in_units(flowspin_search::lower_bound(&plant, objective)) <= optima.rank(objective));
        }
    }

    #[test]
    fn native_matches_brute_force_with_each_assumption_withheld(layout in layouts(Size::TINY)) {
        let Some(optima) = optima(&layout, MOST_STATES) else { return Err(TestCaseError::reject("too many states")) };
        let granting = Plant::new(layout).unwrap();
        for assumption in Assumption::ALL {
            let plant = granting.clone().withholding(assumption);
            for objective in OBJECTIVES {
                let (first, second) = optimum_with(&plant, objective, Rules::ALL);
                let found = (plant.time(first), plant.time(second));
                prop_assert_eq!(found, optima.rank(objective), "{} without {:?}\n{}", objective, assumption, plant.layout.to_json());
            }
        }
    }

    #[test]
    fn the_improvers_and_several_threads_change_no_optimum(layout in prop_oneof![layouts(Size::SMALL), shops()], pick in 0..3usize) {
        let (mut options, objective) = (options(Engine::Native, OBJECTIVES[pick]), OBJECTIVES[pick]);
        options.threads = 3;
        let plant = Plant::new(layout.clone()).unwrap();
        let (first, second) = optimum_with(&plant, objective, Rules::ALL);
        prop_assert_eq!(proved(&layout, &options).rank(objective), (plant.time(first), plant.time(second)), "{}", layout.to_json());
    }

    #[test]
    fn every_schedule_that_an_improver_posts_is_legal(layout in prop_oneof![layouts(Size::SMALL), shops()], items in 12..30usize) {
        let (mut options, layout) = (options(Engine::Native, Objective::Makespan), load(&layout).with_items(items).unwrap());
        for node_limit in [1, 1500, 6000] {
            (options.threads, options.node_limit) = (1, Some(node_limit));
            prop_assert_eq!(flowspin::solve(&layout, &options).unwrap().engine, "native");
        }
    }

    #[test]
    fn agents_never_jam_and_claim_nothing_false(layout in layouts(Size { items: 12, ..Size::SMALL })) {
        let schedule = flowspin::solve(&load(&layout), &options(Engine::Agents, Objective::Makespan)).unwrap();
        prop_assert_eq!(schedule.engine, "agents");
        prop_assert_eq!(schedule.status == Status::Optimal, schedule.makespan == schedule.lower_bound);
    }

    #[test]
    fn no_rule_changes_an_optimum_beyond_the_brute_force(layout in prop_oneof![3 => layouts(Size { items: 4, ..Size::SMALL }), 1 => shops()], pick in 0..3usize) {
        let (plant, objective) = (Plant::new(layout).unwrap(), OBJECTIVES[pick]);
        let optimum = optimum_with(&plant, objective, Rules::ALL);
        for (flipped, rules) in Rules::ALL.each_flipped() {
            prop_assert_eq!(optimum_with(&plant, objective, rules), optimum, "without {}\n{}", flipped, plant.layout.to_json());
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn both_engines_match_brute_force_and_no_bound_passes_it(layout in layouts(Size::TINY), pick in 0..3usize) {
        let Some(optima) = optima(&layout, MOST_STATES) else { return Err(TestCaseError::reject("too many states")) };
        let objective = OBJECTIVES[pick];
        for engine in [Engine::Spin, Engine::Native] {
            let schedule = proved(&layout, &options(engine, objective));
            prop_assert_eq!(schedule.rank(objective), optima.rank(objective), "{}\n{}", engine, layout.to_json());
            prop_assert!(schedule.bounds.iter().all(|rise| rise.lower_bound <= optima.rank(objective).0));
        }
    }
}
