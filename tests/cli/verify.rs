//! `verify`.

use serde_json::json;

use crate::support::Desk;

/// Items go round a ring of three places before they leave, so three of them can fill it.
pub fn ring(carriers: Option<u64>) -> Desk {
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
    let spare = json!({"id": "spare", "from": "a", "to": "a", "time": 2, "actions": ["bake"]});
    layout["tracks"].as_array_mut().unwrap().push(spare);
    desk.save("ring.json", &layout);
    let found = desk.json("verify ring.json");
    assert_eq!(json!([found["verdict"], found["safe_carriers"], found["safe_by_counting"]]), json!(["safe", 4, false]));
    desk.run("verify ring.json").exits(0).says("Spin searched every order of moves");
}

#[test]
fn too_few_items_to_fill_a_ring_are_safe_with_no_search() {
    let desk = Desk::new();
    let ran = desk.run("verify z2.json --items 13 --json --verbose").exits(0);
    let found = ran.json();
    let claim = [&found["verdict"], &found["safe_by_counting"], &found["safe_carriers"], &found["stopped_by"]];
    assert_eq!(json!(claim), json!(["safe", true, 13, null]));
    assert!(!ran.err.contains("pan"), "{}", ran.err);
    desk.run("verify z2.json --items 13").exits(0).says("cannot jam").says("the smallest has 14 places");
    desk.run("verify z2.json --items 14 --time-limit 0").exits(4);
}

#[test]
fn too_few_carriers_to_fill_a_ring_are_safe_with_any_batch() {
    let desk = Desk::new();
    let mut layout = desk.load("z2.json");
    layout["carriers"] = json!(13);
    desk.save("z2.json", &layout);
    let found = desk.json("verify z2.json --items 40 --time-limit 0");
    assert_eq!(json!([found["verdict"], found["safe_by_counting"], found["safe_carriers"]]), json!(["safe", true, 13]));
}

#[test]
fn counting_works_beyond_spins_limits() {
    const TRACKS: usize = 300;
    let desk = Desk::new();
    let track = |n: usize| json!({"id": format!("t{n}"), "from": format!("n{n}"), "to": format!("n{}", (n + 1) % TRACKS), "time": 1});
    let mut layout = json!({
        "start": "n0", "goal": "n299", "tracks": (0..TRACKS).map(track).collect::<Vec<_>>(),
        "products": [{"id": "p", "steps": []}], "orders": [{"product": "p", "count": 400}]
    });
    desk.save("long.json", &layout);
    desk.run("verify long.json").exits(2).says("beyond Spin's limits");
    layout["carriers"] = json!(20);
    desk.save("long.json", &layout);
    let found = desk.json("verify long.json");
    assert_eq!(json!([found["verdict"], found["safe_carriers"]]), json!(["safe", 299]));
    layout["tracks"].as_array_mut().unwrap().pop();
    desk.save("long.json", &layout);
    desk.run("verify long.json").exits(0).says("no ring of tracks that items could fill");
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

/// The ring with some tiles on it that have been baked once, and one carrier.
pub fn running_ring(tracks: &[&str]) -> Desk {
    let desk = ring(Some(1));
    let mut layout = desk.load("ring.json");
    let tile = |track| json!({"track": track, "product": "tile", "done": ["bake"]});
    layout["state"] = json!({"now": 5, "items": tracks.iter().map(tile).collect::<Vec<_>>()});
    layout["orders"][0]["count"] = json!(1);
    desk.save("ring.json", &layout);
    desk
}

#[test]
fn items_on_the_floor_count_even_beyond_the_carriers() {
    let desk = running_ring(&["belt", "belt", "oven"]);
    let found = desk.run("verify ring.json --json").exits(1).json();
    let claim = [&found["moves"], &found["jammed"], &found["safe_carriers"], &found["shortest"]];
    assert_eq!(json!(claim), json!([[], [0, 1, 2], 0, true]));
    desk.run("verify ring.json").exits(1).says("is jammed as it stands");

    let found = running_ring(&["belt", "belt"]).json("verify ring.json");
    assert_eq!(json!([found["verdict"], found["safe_carriers"]]), json!(["safe", 2]));
}
