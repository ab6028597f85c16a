//! `check` and `example`.

use serde_json::{Value, json};

use crate::support::{Desk, Ran};

/// A legal plan for two hinges in `first.json`, as a user might type it.
pub fn typed_plan() -> Value {
    json!({"moves": [
        {"time": 0, "item": 0, "track": "press", "step": "press"},
        {"time": 4, "item": 0, "track": "belt"},
        {"time": 4, "item": 1, "track": "press", "step": "press"},
        {"time": 5.5, "item": 0, "track": "new", "step": "weld"},
        {"time": 8, "item": 1, "track": "belt"},
        {"time": 9.5, "item": 1, "track": "old", "step": "weld"},
        {"time": 11.5, "item": 0, "track": null},
        {"time": 18.5, "item": 1, "track": null}
    ]})
}

#[test]
fn a_legal_plan_gets_its_cost() {
    let desk = Desk::new();
    desk.save("plan.json", &typed_plan());
    let found = desk.json("check first.json plan.json");
    assert_eq!(json!([found["legal"], found["items"], found["makespan"], found["total"]]), json!([true, 2, 18.5, 30]));
    desk.run("check first.json plan.json --items 3").exits(1).says("item 2 never finishes");
}

#[test]
fn the_first_illegal_move_is_named() {
    let desk = Desk::new();
    let mut plan = typed_plan();
    plan["moves"][5]["track"] = "new".into();
    desk.save("plan.json", &plan);
    desk.run("check first.json plan.json")
        .exits(1)
        .says("move 5 (at 9.5, item 1 enters `new` for `weld`): `new` is full");
    assert_eq!(desk.run("check first.json plan.json --json").exits(1).json()["move"], 5);
}

#[test]
fn false_figures_are_illegal() {
    let desk = Desk::new();
    for (key, value, words) in
        [("makespan", 18, "but is 18.5"), ("total", 1, "but is 30"), ("lower_bound", 19, "above")]
    {
        let mut plan = typed_plan();
        plan[key] = value.into();
        desk.save("plan.json", &plan);
        desk.run("check first.json plan.json").exits(1).says(words);
    }
}

#[test]
fn every_example_is_listed_and_sound_on_standard_input() {
    let desk = Desk::new();
    let listed = desk.json("example")["examples"].as_array().unwrap().clone();
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap().flatten();
    assert_eq!(listed.len(), files.filter(|file| file.path().extension() == Some("json".as_ref())).count());
    for example in listed {
        desk.write("printed", desk.run(&format!("example {}", example["name"])).exits(0).out);
        let input = std::fs::File::open(desk.path("printed")).unwrap();
        assert_eq!(Ran::of(desk.command("check -").stdin(input)).exits(0).says("is sound").err, "");
    }
    desk.run("example monorial").exits(2).says("did you mean `monorail`?");
}
