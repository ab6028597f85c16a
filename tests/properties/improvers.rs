//! The improvers and the agents, each alone on the layouts that it serves.
//!
//! Some improvers assert, as they post a plan, that it costs what they computed.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use flowspin::{Schedule, StoppedBy};
use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::layout::Capacity;
use flowspin_model::plant::Reach;
use flowspin_model::{Board, Layout, Objective, Plan, Plant};
use flowspin_search::{Annealing, Blocking, Drain, Drainer, Line, Method, Shop, simulate_agents};
use flowspin_testkit::{Size, crowded, layouts, on_a_working_day, running, seeded, shops};
use proptest::prelude::*;

const OBJECTIVES: [Objective; 5] = [
    Objective::Makespan,
    Objective::Total,
    Objective::MakespanThenTotal,
    Objective::Tardiness,
    Objective::TardinessThenMakespan,
];
/// The annealing takes a slice for each of its first scripts, of which there are at most 20.
const ANNEALING_SLICES: usize = 24;
const LINE_SLICES: usize = 2;
const SHOP_SLICES: usize = 6;
/// Enough to fill the elite and to start between its members.
const TABU_SLICES: usize = 80;

/// Half of them with routes that all lots of a product share.
fn plants(layouts: impl Strategy<Value = Layout>) -> impl Strategy<Value = Plant> {
    let compile = |(layout, shares)| if shares { Plant::with_shared_routes(layout) } else { Plant::new(layout) };
    (on_a_working_day(layouts), any::<bool>()).prop_map(move |drawn| compile(drawn).unwrap())
}

fn floors() -> impl Strategy<Value = Plant> {
    plants(prop_oneof![2 => layouts(Size { items: 10, ..Size::SMALL }), 1 => shops()])
}

fn running_floors() -> impl Strategy<Value = Plant> {
    let day = on_a_working_day(prop_oneof![layouts(Size::SMALL), shops()]);
    prop_oneof![running(day), crowded()].prop_map(|layout| Plant::new(layout).unwrap())
}

/// Lines with one to three items of each order.
fn lines() -> impl Strategy<Value = Plant> {
    let repeated = (shops(), 1..4u64).prop_map(|(mut layout, count)| {
        layout.orders.iter_mut().for_each(|order| order.count = count);
        layout
    });
    let lines = repeated.prop_filter("no line", |layout| layout.start != layout.goal);
    plants(lines).prop_filter("a choice of routes", |plant| plant.routes.widest() == 1)
}

/// Shops with twelve items and a store of so many places, or none.
fn shops_with_store(places: impl Strategy<Value = Option<Capacity>>) -> impl Strategy<Value = Plant> {
    let shrink = |(mut layout, places): (Layout, Option<Capacity>)| {
        layout.carriers = None;
        layout.tracks.retain(|track| track.id != "b0" || places.is_some());
        layout.tracks.iter_mut().filter(|track| track.id == "b0").for_each(|store| store.capacity = places.unwrap());
        layout.set_items(12);
        Plant::new(layout).unwrap()
    };
    (shops().prop_filter("a line", |layout| layout.start == layout.goal), places).prop_map(shrink)
}

pub fn on_a_board<T>(plant: &Plant, objective: Objective, work: impl FnOnce(&Board) -> T) -> T {
    let interrupt = AtomicBool::new(false);
    let watch =
        Watch { started: Instant::now(), limit: Duration::from_secs(300), interrupt: &interrupt, report: &|_| {} };
    work(&Board::new(plant, objective, watch))
}

/// The best plan on the board, which the checker accepts at the cost that the board holds.
pub fn checked_best(board: &Board) -> Option<Plan> {
    let plant = board.plant;
    let plan = board.best()?;
    let checked = Schedule::checked(&plant.layout, plan.to_moves(plant), "native", board.objective);
    let schedule = checked.unwrap_or_else(|fault| panic!("{fault:?}\n{}", plant.layout.to_json()));
    assert_eq!(schedule.rank(board.objective), (plant.time(board.limit().0), plant.time(board.limit().1)));
    Some(Plan::clone(&plan))
}

/// Posts the plan that empties the floor and then sends the rest through, and tells whether there is one.
pub fn post_first_plan(board: &Board) -> bool {
    let plant = board.plant;
    let Drain::Emptied(moves) = Drainer::new(plant, 1 << 26, &|| None).drain(&Standing::new(plant)) else {
        return false;
    };
    board.offer(&moves.then_the_rest(plant).compacted(plant), None);
    true
}

/// The best plan after each slice.
fn improve(plant: &Plant, objective: Objective, mut method: impl Method, slices: usize) -> Vec<Option<Plan>> {
    on_a_board(plant, objective, |board| {
        let slice = |_| {
            method.slice(board);
            checked_best(board)
        };
        (0..slices).map(slice).collect()
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_annealing_posts_legal_plans_and_repeats_them(plant in floors(), pick in 0..OBJECTIVES.len()) {
        let objective = OBJECTIVES[pick];
        let run = || improve(&plant, objective, Annealing::new(&plant, objective, 1, false), ANNEALING_SLICES);
        let plans = run();
        prop_assert!(plans[ANNEALING_SLICES - 1].is_some());
        prop_assert_eq!(plans, run());
    }

    #[test]
    fn the_annealing_carries_on_from_a_plan_for_a_running_floor(plant in running_floors(), pick in 0..OBJECTIVES.len()) {
        on_a_board(&plant, OBJECTIVES[pick], |board| {
            let can_be_emptied = post_first_plan(board);
            let mut annealing = Annealing::new(&plant, board.objective, 1, false);
            for _ in 0..ANNEALING_SLICES {
                annealing.slice(board);
                assert_eq!(checked_best(board).is_some(), can_be_emptied);
            }
        });
    }

    #[test]
    fn the_agents_empty_every_floor_that_can_be_emptied(plant in running_floors(), pick in 0..OBJECTIVES.len()) {
        let can_be_emptied = on_a_board(&plant, OBJECTIVES[pick], post_first_plan);
        on_a_board(&plant, OBJECTIVES[pick], |board| {
            let stopped = simulate_agents(board);
            assert_eq!(checked_best(board).is_some(), can_be_emptied);
            assert!(stopped == StoppedBy::Heuristic || !can_be_emptied);
        });
    }

    #[test]
    fn the_line_method_posts_legal_plans_and_repeats_them(plant in lines(), pick in 0..OBJECTIVES.len()) {
        let objective = OBJECTIVES[pick];
        let run = || improve(&plant, objective, Line::new(&plant, objective, 1).unwrap(), LINE_SLICES);
        let plans = run();
        let plan = plans[LINE_SLICES - 1].clone().unwrap();
        prop_assert_eq!(plan.cost(&plant), plan.compacted(&plant).cost(&plant), "it waits for nothing");
        prop_assert_eq!(plans, run());
    }

    #[test]
    fn the_blocking_method_posts_legal_plans_and_repeats_them(plant in shops_with_store(prop::option::of((1..3u64).prop_map(Capacity::Places))), pick in 0..OBJECTIVES.len()) {
        let objective = OBJECTIVES[pick];
        let run = || improve(&plant, objective, Blocking::new(&plant, objective, 1, false).unwrap(), SHOP_SLICES);
        let plans = run();
        prop_assert!(plans[SHOP_SLICES - 1].is_some());
        prop_assert_eq!(plans, run());
    }

    #[test]
    fn the_tabu_search_posts_legal_plans_and_repeats_them(plant in shops_with_store(Just(Some(Capacity::Unlimited)))) {
        let shop = || Shop::new(&plant, &Reach::without_times(&plant), 1, false).unwrap();
        let run = || improve(&plant, Objective::Makespan, shop(), TABU_SLICES);
        let plans = run();
        prop_assert!(plans[0].is_some());
        prop_assert_eq!(plans, run());
    }

    #[test]
    fn the_agents_finish_every_item_by_legal_moves(plant in floors()) {
        for objective in [Objective::Makespan, Objective::Tardiness] {
            on_a_board(&plant, objective, |board| {
                assert_eq!(simulate_agents(board), StoppedBy::Heuristic);
                assert!(checked_best(board).is_some());
            });
        }
    }
}
