use flowspin_model::Plan;
use flowspin_model::plant::NEVER;

use super::*;
use crate::samples;

fn without_holds(plant: &Plant, pinned: bool) -> Script {
    let mut script = Script::of(plant, &Plan::serial(plant).unwrap());
    for leg in script.routes.iter_mut().flatten() {
        leg.hold = 0;
        leg.pinned = pinned;
    }
    script
}

#[test]
fn the_script_of_a_plan_gives_that_plan() {
    let plant = samples::line(&[[3, 1], [1, 3], [2, 2]], 1);
    let plan = Plan::serial(&plant).unwrap();
    let mut turns = Vec::new();
    let cost = Dispatcher::new(&plant).run(&Script::of(&plant, &plan), NEVER, |turn| turns.push(turn));
    assert_eq!(cost, Some(plant.one_by_one));
    assert_eq!(turns, plan.turns);
}

#[test]
fn only_a_leg_that_is_not_pinned_takes_a_parallel_track() {
    let plant = samples::twin_stations(5);
    let mut dispatcher = Dispatcher::new(&plant);
    let mut makespan = |pinned| dispatcher.run(&without_holds(&plant, pinned), NEVER, drop).unwrap().makespan;
    assert_eq!(makespan(true), 5 * plant.alone(0));
    assert_eq!(makespan(false), 3 * plant.alone(0));
}

#[test]
fn a_run_is_given_up_past_the_latest_time() {
    let plant = samples::twin_stations(2);
    let script = without_holds(&plant, true);
    let mut dispatcher = Dispatcher::new(&plant);
    assert_eq!(dispatcher.run(&script, plant.one_by_one.makespan - 1, drop), None);
    assert_eq!(dispatcher.run(&script, plant.one_by_one.makespan, drop), Some(plant.one_by_one));
}
