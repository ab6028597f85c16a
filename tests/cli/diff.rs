//! `diff`.

use serde_json::json;

use crate::check::typed_plan;
use crate::support::Desk;

/// A desk with `best.json`, proved at 15.5, and `plan.json`, legal at 18.5 and with some keys added.
fn two_schedules(added: serde_json::Value) -> Desk {
    let (desk, mut plan) = (Desk::new(), typed_plan());
    desk.json("solve first.json --items 2 --engine native -o best.json");
    plan.as_object_mut().unwrap().extend(added.as_object().unwrap().clone());
    desk.save("plan.json", &plan);
    desk
}

#[test]
fn the_engines_agree_on_z2() {
    let desk = Desk::new();
    let found = desk.json("diff z2.json --items 4 --keep kept --time-limit 300");
    let side = |index: usize| json!([found["schedules"][index]["engine"], found["schedules"][index]["makespan"]]);
    assert_eq!(json!([found["verdict"], side(0), side(1)]), json!(["agree", ["spin", 232], ["native", 232]]));
    desk.run("diff kept/diffed-layout.json kept/spin.json kept/native.json").exits(0).says("agree");
    desk.run("trail kept cost_232.trail").exits(0);
}

#[test]
fn different_costs_with_no_contradiction_are_exit_4() {
    let desk = two_schedules(json!({}));
    desk.run("diff first.json best.json plan.json")
        .exits(4)
        .says("best.json is better")
        .says("They part at move")
        .says("… > old");
    let found = desk.run("diff first.json plan.json best.json --json").exits(4).json();
    let expected =
        json!({"id": 1, "route": ["press", "belt", "old"], "steps": ["press", "weld"], "waiting": 0, "finish": 18.5});
    assert_eq!(found["items"][1][0], expected);
}

#[test]
fn a_false_proof_or_bound_is_exit_1() {
    let desk = two_schedules(json!({"status": "optimal", "lower_bound": 18.5}));
    desk.run("check first.json plan.json").exits(0);
    desk.run("diff first.json plan.json best.json").exits(1).says("claims that a makespan of 18.5 is optimal");
    two_schedules(json!({"lower_bound": 18}))
        .run("diff first.json best.json plan.json")
        .exits(1)
        .says("no makespan is below 18");
}

#[test]
fn a_bound_on_the_total_is_compared_with_the_total() {
    for (bound, exit) in [(29, 4), (30, 1)] {
        let desk = two_schedules(json!({"objective": "total", "lower_bound": bound}));
        assert_eq!(desk.json("solve first.json --items 2 --engine native --objective total -o best.json")["total"], 29);
        desk.run("diff first.json best.json plan.json").exits(exit);
    }
}

#[test]
fn an_illegal_schedule_is_exit_1() {
    let mut moves = typed_plan()["moves"].clone();
    moves[5]["track"] = "new".into();
    two_schedules(json!({"moves": moves}))
        .run("diff first.json best.json plan.json")
        .exits(1)
        .says("plan.json: move 5");
}

#[test]
fn one_schedule_is_a_usage_error() {
    two_schedules(json!({})).run("diff first.json best.json").exits(2);
}
