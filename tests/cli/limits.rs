//! Layouts at the stated limits are solved, and those beyond them refused.

use serde_json::{Value, json};

use crate::support::Desk;

fn shop(steps: usize, ordered: bool, time: Value, items: usize) -> Value {
    let steps: Vec<_> = (0..steps).map(|step| json!({"id": format!("s{step}"), "action": "work"})).collect();
    json!({
        "start": "a", "goal": "a", "tracks": [{"id": "bench", "from": "a", "to": "a", "time": time, "actions": ["work"]}],
        "products": [{"id": "p", "ordered": ordered, "steps": steps}], "orders": [{"product": "p", "count": items}]
    })
}

fn line(tracks: usize) -> Value {
    let track =
        |n: usize| json!({"id": format!("t{n}"), "from": format!("n{n}"), "to": format!("n{}", n + 1), "time": 1});
    json!({
        "start": "n0", "goal": format!("n{tracks}"), "tracks": (0..tracks).map(track).collect::<Vec<_>>(),
        "products": [{"id": "p", "steps": []}], "orders": [{"product": "p", "count": 3}]
    })
}

#[test]
fn large_layouts_get_exact_results() {
    let desk = Desk::new();
    for (layout, makespan, total) in [
        (line(2000), "2002", "6003"),
        (shop(16, false, json!(2), 2), "64", "96"),
        (shop(200, true, json!(999999999.999), 1000), "199999999999800", "100099999999899900"),
    ] {
        desk.save("large.json", &layout);
        let ran = desk.run("solve large.json --engine native --time-limit 300 --json").exits(0).says("\"optimal\"");
        ran.says(&format!("\"makespan\": {makespan},")).says(&format!("\"total\": {total},"));
    }
}

#[test]
fn larger_ones_are_refused() {
    let desk = Desk::new();
    let mut wide = line(400);
    wide["tracks"][0]["actions"] = json!(["work"]);
    wide["products"] = shop(16, false, json!(1), 1)["products"].clone();
    let mut fine = shop(200, true, json!(999999999.999), 1000);
    fine["orders"][0]["release"] = json!(0.001);
    for (layout, words) in [
        (line(5001), "5001 tracks are more than the limit"),
        (shop(257, true, json!(1), 1), "257 steps"),
        (shop(18, false, json!(1), 1), "more unordered steps than the limit"),
        (wide, "route tables pass the limit"),
        (fine, "2^59 ticks"),
    ] {
        desk.save("large.json", &layout);
        desk.run("solve large.json --objective total").exits(2).says(words);
    }
    desk.run("check first.json --items 18446744073709551615")
        .exits(2)
        .says("--items: there are more items than the limit");
}
