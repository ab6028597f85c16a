//! A running floor on the command line: locks, snapshots and replanning.

use serde_json::{Value, json};

use crate::support::Desk;

/// Two machines with no room between them. An `up` goes from the mill to the lathe, and a `down` the other way.
fn shop(items: Value) -> Value {
    json!({
        "name": "Shop", "start": "n", "goal": "n",
        "tracks": [
            {"id": "mill", "from": "n", "to": "n", "time": 2, "actions": ["mill"]},
            {"id": "lathe", "from": "n", "to": "n", "time": 3, "actions": ["turn"]}
        ],
        "products": [
            {"id": "up", "ordered": true, "steps": ["mill", "turn"]},
            {"id": "down", "ordered": true, "steps": ["turn", "mill"]}
        ],
        "orders": [{"id": "A", "product": "up", "due": 30}, {"id": "B", "product": "up", "due": 30}],
        "state": {"now": 10, "items": items}
    })
}

fn on_the_mill() -> Value {
    json!({"track": "mill", "product": "up", "step": "mill", "left": 1, "order": "U"})
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.save("free.json", &shop(json!([on_the_mill()])));
    let on_the_lathe = json!({"track": "lathe", "product": "down", "step": "turn", "order": "D"});
    desk.save("locked.json", &shop(json!([on_the_mill(), on_the_lathe])));
    desk
}

#[test]
fn each_engine_finishes_the_floor_from_now() {
    let desk = desk();
    for engine in ["spin", "native", "agents"] {
        let plan = desk.json(&format!("solve free.json --engine {engine}"));
        assert_eq!(json!([plan["makespan"], plan["moves"][0]["time"]]), json!([20, 11]), "{engine}");
    }
}

#[test]
fn a_locked_floor_says_who_waits_and_what_to_lift_off() {
    let desk = desk();
    for engine in ["", "--engine spin", "--engine native"] {
        let found = desk.run(&format!("solve locked.json {engine} --json")).exits(1).json();
        assert_eq!(json!([found["status"], found["jammed"]]), json!(["infeasible", [0, 1]]), "{engine}");
        assert_eq!(found["lift_off"].as_array().unwrap().len(), 1);
    }
    desk.run("solve locked.json -o lock.html").exits(1).says("waits for `lathe`").says("No fewer will do");
    assert!(desk.read("lock.html").contains("<svg"));
    desk.run("verify locked.json").exits(1);
    assert_eq!(desk.json("diff locked.json")["verdict"], "agree");
}

#[test]
fn a_sweep_shows_the_rows_that_have_no_schedule() {
    let desk = desk();
    let sweep = "sweep locked.json --vary capacity:lathe=1,2 --engine native -o rows.csv -o rows.html";
    desk.run(sweep).says("infeasible").says("optimal");
    assert!(desk.read("rows.csv").contains("1,,,,infeasible"));
    assert!(desk.read("rows.html").contains("infeasible"));
}

#[test]
fn a_bad_state_names_its_item() {
    let desk = desk();
    for (second, words) in [
        (json!({"track": "mill", "product": "up"}), "capacity"),
        (json!({"track": "lathe", "product": "up", "done": ["turn"]}), "`mill`"),
        (json!({"track": "lath", "product": "up"}), "`lathe`"),
    ] {
        desk.save("bad.json", &shop(json!([on_the_mill(), second])));
        desk.run("solve bad.json").exits(2).says("item 1").says(words);
    }
}

#[test]
fn a_snapshot_keeps_clock_times_and_drops_what_is_finished() {
    let desk = desk();
    let plan = desk.json("solve day.json --engine native -o plan.json");
    let now = desk.run("snapshot day.json plan.json --at '2027-01-04 10:00'").exits(0).json();
    assert_eq!(now["state"]["now"], "2027-01-04 10:00");
    let unfinished = plan["items"].as_array().unwrap().iter().filter(|item| item["finish"].as_f64() >= Some(240.0));
    let count = |list: &Value| list.as_array().map_or(0, Vec::len);
    assert_eq!(count(&now["state"]["items"]) + count(&now["orders"]), unfinished.count());
    assert_eq!(now["orders"][count(&now["orders"]) - 1]["release"], "2027-01-04 10:30");
    desk.run("snapshot day.json plan.json --at '2027-01-03 10:00'").exits(2).says("before the plan");
    desk.run("snapshot free.json plan.json --at 12").exits(2);
}

#[test]
fn a_replan_names_the_orders_that_moved_came_went_and_became_late() {
    let desk = desk();
    desk.run("solve free.json --engine native -o old.json").exits(0);
    let same = desk.json("solve free.json --replan old.json");
    assert_eq!(same["moves"], desk.load("old.json")["moves"]);

    let mut changed = desk.load("free.json");
    changed["tracks"][1]["closed"] = json!([[14, 40]]);
    changed["orders"][1] = json!({"id": "RUSH", "product": "down"});
    desk.save("changed.json", &changed);
    desk.run("solve changed.json --start-from old.json").exits(2);
    let ran = desk.run("solve changed.json --replan old.json --engine native -o new.json").exits(0);
    for (label, order) in [("moved", "A ends"), ("became late", "A"), ("added", "RUSH"), ("dropped", "B")] {
        let line = ran.out.lines().find(|line| line.trim_start().starts_with(label));
        assert!(line.is_some_and(|line| line.contains(order)), "{label}: {}", ran.out);
    }
    desk.run("check changed.json new.json").exits(0);
}

#[test]
fn a_replan_needs_no_state() {
    let desk = desk();
    desk.run("solve z2.json --items 3 --engine native -o old.json").exits(0);
    let new = desk.json("solve z2.json --items 4 --engine native --replan old.json");
    assert_eq!(json!([new["makespan"], new["replan"]["added"]]), json!([232, [3]]));
}
