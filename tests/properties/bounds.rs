//! Bounds that work beside the exact search, each alone. In a full run, that search often ends before they have a say.

use flowspin_model::plant::Reach;
use flowspin_model::{Key, Layout, Objective, Plant};
use flowspin_search::{Aim, Learner, Method, Relaxed, Rules, is_the_floor, lower_bound};
use flowspin_testkit::{Size, layouts, on_a_working_day, optima, running, seeded, shops};
use proptest::prelude::*;

use crate::exactness::{outcome_with, plants, running_day};
use crate::improvers::{checked_best, on_a_board, post_first_plan};
use crate::support::ALL_OBJECTIVES;

/// Far more than any of these plants needs.
const SLICES: usize = 400;
const MOST_STATES: usize = 150_000;
const EXACT_SEARCH_ALONE: Rules = Rules { learning: false, wave_bound: false, ..Rules::ALL };

/// The bound and the best key after a learner has worked from the first schedule. Nothing if it does not apply.
fn learnt(plant: &Plant, objective: Objective, aim: Aim) -> Option<(Key, Key)> {
    let relaxed = Relaxed::of(plant)?;
    let reach = Reach::without_times(plant);
    on_a_board(plant, objective, |board| {
        post_first_plan(board).then_some(())?;
        board.raise((0, 0));
        let mut learner = Learner::new(&relaxed, &reach, aim);
        for _ in 0..SLICES {
            learner.slice(board);
        }
        checked_best(board);
        Some((board.bound(), board.limit()))
    })
}

fn assert_sound(plant: &Plant, objective: Objective, optimum: Key) {
    for aim in [Aim::Bound, Aim::Proof] {
        let bound = learnt(plant, objective, aim).map_or((0, 0), |(bound, _)| bound);
        assert!(bound <= optimum, "{objective}: {bound:?} is above {optimum:?}\n{}", plant.layout.to_json());
    }
}

fn larger_layouts() -> impl Strategy<Value = Layout> {
    let plain = || prop_oneof![layouts(Size { items: 4, ..Size::SMALL }), shops()];
    prop_oneof![plain(), on_a_working_day(plain()), running(on_a_working_day(plain()))]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_learnt_bound_passes_brute_force(layout in prop_oneof![layouts(Size::TINY), on_a_working_day(layouts(Size::TINY)), running_day()]) {
        let Some(optima) = optima(&layout, MOST_STATES).filter(|optima| optima.is_feasible()) else {
            return Err(TestCaseError::reject("no optimum"));
        };
        for plant in plants(&layout) {
            for objective in ALL_OBJECTIVES {
                let (first, second) = optima.rank(objective);
                assert_sound(&plant, objective, (plant.ticks(first), plant.ticks(second)));
            }
        }
    }

    #[test]
    fn no_learnt_bound_passes_the_exact_search(layout in larger_layouts()) {
        for plant in plants(&layout) {
            for objective in ALL_OBJECTIVES {
                if let Some(optimum) = outcome_with(&plant, objective, EXACT_SEARCH_ALONE, false) {
                    assert_sound(&plant, objective, optimum);
                }
            }
        }
    }

    #[test]
    fn learning_alone_proves_the_optimum_of_a_shop_with_a_store(layout in shops().prop_filter("a line", |layout| layout.start == layout.goal), pick in 0..3usize) {
        let plant = Plant::new(Layout { carriers: None, ..layout }).unwrap();
        prop_assume!(Relaxed::of(&plant).is_some_and(|relaxed| is_the_floor(&relaxed, &Reach::without_times(&plant))));
        let objective = ALL_OBJECTIVES[pick];
        let optimum = outcome_with(&plant, objective, EXACT_SEARCH_ALONE, false).unwrap();
        prop_assert_eq!(learnt(&plant, objective, Aim::Proof), Some((optimum, optimum)), "{}", plant.layout.to_json());
    }

    #[test]
    fn no_first_bound_passes_the_optimum_where_carriers_make_several_trips(mut layout in prop_oneof![layouts(Size::TINY), shops(), on_a_working_day(shops())], carriers in 2..4u64, items in 4..7usize) {
        layout.carriers = Some(carriers);
        layout.set_items(items);
        for plant in plants(&layout) {
            let optimum = outcome_with(&plant, Objective::Makespan, EXACT_SEARCH_ALONE, false).unwrap();
            prop_assert!(lower_bound(&plant, Objective::Makespan) <= optimum, "{}", layout.to_json());
        }
    }
}
