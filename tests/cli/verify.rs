//! `verify`.

use serde_json::json;

use crate::support::Desk;

/// Items go round a ring of three places before they leave, so three of them can fill it.
fn ring(carriers: Option<u64>) -> Desk {
    let desk = Desk::new();
    let layout = json!({
        "start": "a", "goal": "a", "carriers": carriers,
        "tracks": [
            {"id": "oven", "from": "a", "to": "b", "time": 2, "actions": ["bake"]},
            {"id": "belt", "from": "b", "to": "a", "time": 1, "capacity": 2}
        ],
        "products": [{"id": "tile", "ordered": true, "steps": ["bake", {"id": "again", "action": "bake"}]}],
        "orders": [{"product": "tile", "count": 4}]
    });
    desk.save("ring.json", &layout);
    desk
}

#[test]
fn a_jam_comes_with_its_shortest_way_and_who_waits_for_whom() {
    let desk = ring(None);
    let found = desk.run("verify ring.json --json").exits(1).json();
    let claim = [&found["verdict"], &found["jammed"], &found["safe_carriers"], &found["shortest"]];
    assert_eq!(json!(claim), json!(["jam", [0, 1, 2], 2, true]));
    assert_eq!(found["moves"].as_array().unwrap().len(), 5);
    let story =
        desk.run("verify ring.json").exits(1).says("can jam after 5 moves").says("item 1 on `belt` is behind item 0");
    story.says("item 2 on `oven` waits for `belt`, which is full with items 0, 1").says("up to 2 carriers");
    desk.assert_no_scratch_left();
}

#[test]
fn safe_carriers_does_not_depend_on_the_layouts_own_limit() {
    let found = ring(Some(1)).json("verify ring.json");
    assert_eq!(json!([found["verdict"], found["moves"], found["safe_carriers"]]), json!(["safe", [], 2]));
}

#[test]
fn a_full_ring_with_a_way_out_is_safe() {
    let desk = ring(None);
    let mut layout = desk.load("ring.json");
    layout["products"][0]["steps"] = json!(["bake"]);
    desk.save("ring.json", &layout);
    let found = desk.json("verify ring.json");
    assert_eq!(json!([found["verdict"], found["safe_carriers"]]), json!(["safe", 4]));
}

#[test]
fn a_cut_off_search_is_unknown() {
    let desk = Desk::new();
    for (limit, cause) in [("-m 10", "depth"), ("--time-limit 0", "time"), ("--memory-limit 10", "memory")] {
        let found = desk.run(&format!("verify z2.json --items 20 {limit} --json")).exits(4).json();
        assert_eq!(
            json!([found["verdict"], found["stopped_by"], found["safe_carriers"]]),
            json!(["unknown", cause, 13])
        );
    }
}
