//! The native engine, the fallback to it, and `--start-from`.

use serde_json::json;

use crate::check::typed_plan;
use crate::support::{Desk, Ran, interrupt_after};

#[test]
fn native_proves_z2_with_nothing_on_the_path() {
    let desk = Desk::new();
    let mut solve = desk.command("solve z2.json --items 6 --engine native --time-limit 300 --json");
    let found = Ran::of(solve.env("PATH", "").env_remove("CC")).exits(0).json();
    assert_eq!(json!([found["makespan"], found["status"], found["engine"]]), json!([261, "optimal", "native"]));
}

#[test]
fn without_spin_the_default_engine_is_native_with_one_notice() {
    let desk = Desk::new();
    let ran = Ran::of(desk.command("solve first.json --json").env("PATH", "")).exits(0);
    assert_eq!(ran.json()["engine"], "native");
    assert_eq!(
        ran.err.lines().filter(|line| line.contains("Spin was not found") && line.contains("native")).count(),
        1
    );
    assert_eq!(desk.json("solve first.json")["engine"], "spin");
}

#[test]
fn beyond_spins_limits_only_a_default_engine_is_replaced() {
    let desk = Desk::new();
    let track =
        |n: usize| json!({"id": format!("t{n}"), "from": format!("n{n}"), "to": format!("n{}", n + 1), "time": 1});
    let tracks: Vec<_> = (0..300).map(track).collect();
    let (products, orders) = (json!([{"id": "p", "steps": []}]), json!([{"product": "p", "count": 2}]));
    desk.save(
        "long.json",
        &json!({"start": "n0", "goal": "n300", "tracks": tracks, "products": products, "orders": orders}),
    );
    let found = desk.run("solve long.json --json").exits(0).says("beyond Spin's limits").json();
    assert_eq!(json!([found["engine"], found["makespan"], found["status"]]), json!(["native", 301, "optimal"]));
    desk.run("solve long.json --engine spin").exits(2).says("300 channels").says("--engine native");
}

#[test]
fn a_start_is_improved_or_returned_as_it_is() {
    let desk = Desk::new();
    desk.save("plan.json", &typed_plan());
    for engine in ["spin", "native"] {
        let better =
            desk.json(&format!("solve first.json --items 2 --engine {engine} --start-from plan.json -o best.json"));
        assert_eq!(json!([better["makespan"], better["engine"]]), json!([15.5, engine]));
        let again = desk.json(&format!("solve first.json --items 2 --engine {engine} --start-from best.json"));
        assert_eq!(
            json!([again["engine"], again["status"], again["moves"]]),
            json!(["given", "optimal", better["moves"]])
        );
    }
    let unimproved = desk.json("solve first.json --items 2 --engine spin --start-from plan.json --time-limit 0");
    assert_eq!(
        json!([unimproved["engine"], unimproved["status"], unimproved["makespan"]]),
        json!(["given", "feasible", 18.5])
    );
    assert_eq!(unimproved["moves"][1]["position"], 0);
}

#[test]
fn a_start_between_two_ticks_is_not_taken_for_optimal() {
    let desk = Desk::new();
    let mut plan = typed_plan();
    let moves = plan["moves"].as_array_mut().unwrap();
    moves.retain(|found| found["item"] == 0);
    moves[3]["time"] = 11.501.into();
    desk.save("plan.json", &plan);
    for engine in ["spin", "native"] {
        let found = desk.json(&format!("solve first.json --items 1 --engine {engine} --start-from plan.json"));
        assert_eq!(json!([found["makespan"], found["status"]]), json!([11.5, "optimal"]));
    }
}

#[test]
fn an_illegal_start_is_bad_input() {
    let desk = Desk::new();
    let mut plan = typed_plan();
    plan["moves"][1]["time"] = 3.into();
    desk.save("plan.json", &plan);
    desk.run("solve first.json --items 2 --start-from plan.json").exits(2).says("move 1 ").says("not ready until 4");
}

#[test]
fn a_run_on_one_thread_with_a_seed_and_a_node_limit_repeats_exactly() {
    let desk = Desk::new();
    let run = |seed: u32| {
        let options = format!("--threads 1 --seed {seed} --node-limit 60000 --time-limit 600");
        let found = desk.json(&format!("solve grid.json --items 12 --engine native {options}"));
        assert_eq!(found["stopped_by"], "heuristic");
        json!([found["moves"], found["lower_bound"], found["stats"]["states"]])
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
    desk.run("solve grid.json --node-limit 5").exits(2).says("--engine native");
}

#[test]
fn the_improvers_beat_depth_first_search_and_the_bound_rises() {
    // The exact search alone stays at 524 on Z2 and 818 on the loop.
    let desk = Desk::new();
    let run = |layout| {
        desk.json(&format!(
            "solve {layout}.json --items 20 --engine native --threads 1 --node-limit 400000 --time-limit 600"
        ))
    };
    let (z2, pallets) = (run("z2"), run("loop"));
    assert!(
        z2["makespan"].as_u64() < Some(510) && pallets["makespan"].as_u64() < Some(640),
        "{} {}",
        z2["makespan"],
        pallets["makespan"]
    );
    // The grid's bound before any search is 543.
    assert!(run("grid")["lower_bound"].as_u64() > Some(543));
}

#[test]
fn spins_options_are_refused_for_another_engine() {
    Desk::new().run("solve first.json --engine native -m 30").exits(2).says("--max-depth is for Spin");
}

#[test]
fn ctrl_c_ends_the_native_engine_with_its_best() {
    let child = Desk::new();
    let solve = child.command("solve z2.json --items 40 --engine native --time-limit 600 --json").spawn().unwrap();
    let found = interrupt_after(solve, "makespan").exits(0).json();
    assert_eq!(json!([found["stopped_by"], found["engine"]]), json!(["interrupt", "native"]));
}
