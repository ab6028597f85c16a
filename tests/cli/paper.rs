//! The paper's other models and searches, and the agents.

use serde_json::json;

use crate::support::{Desk, needs_waiting};
use crate::trails::search_by_hand;

fn waiting_desk() -> Desk {
    let desk = Desk::new();
    desk.save("wait.json", &needs_waiting());
    desk
}

#[test]
fn lvt_proves_the_same_optimum_as_des() {
    let desk = waiting_desk();
    for (layout, makespan) in [("wait.json", 12), ("z2.json --items 3", 216)] {
        let found = desk.json(&format!("solve {layout} --engine spin --model lvt"));
        assert_eq!(json!([found["makespan"], found["status"]]), json!([makespan, "optimal"]));
    }
}

#[test]
fn too_many_ticks_point_to_des() {
    let desk = Desk::new();
    desk.write("fine.json", desk.read("z2.json").replace("\"time\": 9,", "\"time\": 9.001,"));
    desk.run("solve fine.json --model lvt").exits(2).says("tick of 0.001").says("--model des");
}

#[test]
fn plain_misses_an_optimum_that_needs_waiting_and_does_not_call_its_result_optimal() {
    let desk = waiting_desk();
    for model in ["des", "lvt"] {
        let ran = desk.run(&format!("solve wait.json --plain --model {model} --json --verbose --keep {model}"));
        let found = ran.exits(0).says("-DSAFETY").says("-DREACH").says(" -i\n").json();
        let claim =
            [&found["makespan"], &found["status"], &found["stopped_by"], &found["engine"], &found["lower_bound"]];
        assert_eq!(json!(claim), json!([16, "feasible", "heuristic", "spin", 12]));
        assert_eq!(desk.json(&format!("trail {model} cost_16.trail"))["moves"], found["moves"]);
    }
    search_by_hand(&desk, "wait.json --plain --out by-hand");
    assert_eq!(desk.json("trail by-hand cost_16.trail")["makespan"], 16);
}

#[test]
fn plain_reports_its_own_schedule_even_if_one_item_at_a_time_is_better() {
    let desk = Desk::new();
    let station = |id, time| json!({"id": id, "from": "in", "to": "out", "time": time, "actions": ["work"]});
    let layout = json!({
        "start": "in", "goal": "out", "tracks": [station("fast", 1), station("slow", 9)],
        "products": [{"id": "part", "steps": ["work"]}], "orders": [{"product": "part", "count": 2}]
    });
    desk.save("two.json", &layout);
    let found = desk.json("solve two.json --plain");
    assert_eq!(json!([found["makespan"], found["status"], found["engine"]]), json!([9, "feasible", "spin"]));
}

#[test]
fn plain_is_optimal_where_it_meets_the_bound() {
    let found = Desk::new().json("solve z2.json --items 1 --plain");
    assert_eq!(json!([found["makespan"], found["status"]]), json!([175, "optimal"]));
}

#[test]
fn bitstate_and_swarm_find_the_optimum_of_z2_and_do_not_prove_it() {
    let desk = Desk::new();
    for search in ["bitstate", "swarm --threads 2"] {
        let found =
            desk.json(&format!("solve z2.json --items 3 --search {search} --memory-limit 200 --time-limit 300"));
        let claim = [&found["makespan"], &found["status"], &found["stopped_by"], &found["engine"]];
        assert_eq!(json!(claim), json!([216, "feasible", "heuristic", "spin"]), "{search}");
    }
}

#[test]
fn bfs_proves_by_lowering_its_bound() {
    let desk = Desk::new();
    let solve = "solve z2.json --search bfs --objective makespan-then-total --time-limit 300 --memory-limit 300";
    let found = desk.run(&format!("{solve} --json --verbose --keep kept")).exits(0).says("-DBFS_PAR -DNO_HC").json();
    let native = desk.json("solve z2.json --engine native --objective makespan-then-total");
    assert_eq!(json!([found["makespan"], found["total"], found["status"]]), json!([200, native["total"], "optimal"]));
    assert_eq!(desk.json(&format!("trail kept cost_200_{}.trail", found["total"]))["moves"], found["moves"]);
    desk.assert_no_scratch_left();
}

#[test]
fn bfs_with_a_low_depth_or_little_memory_proves_nothing() {
    let desk = Desk::new();
    let found = desk.json("solve z2.json --search bfs -m 20 --memory-limit 300");
    assert_eq!(json!([found["status"], found["stopped_by"], found["lower_bound"]]), json!(["feasible", "depth", 191]));
    let found = desk.json("solve z2.json --items 9 --search bfs --memory-limit 70 --time-limit 300");
    assert_eq!(json!([found["status"], found["stopped_by"]]), json!(["feasible", "memory"]));
}

#[test]
fn agents_run_200_items_in_under_70_percent_of_the_serial_time() {
    let desk = Desk::new();
    for layout in ["z2", "monorail", "loop", "line", "cell", "grid"] {
        let serial = desk.json(&format!("solve {layout}.json --items 200 --engine spin --time-limit 0"));
        let agents = desk.json(&format!("solve {layout}.json --items 200 --engine agents --time-limit 300"));
        assert_eq!(
            json!([serial["engine"], agents["engine"], agents["stopped_by"]]),
            json!(["serial", "agents", "heuristic"])
        );
        assert!(agents["makespan"].as_f64().unwrap() < 0.7 * serial["makespan"].as_f64().unwrap(), "{layout}");
    }
}
