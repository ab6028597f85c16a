//! `sweep`.

use serde_json::{Value, json};

use crate::support::Desk;

fn column(sweep: &Value, key: &str) -> Value {
    sweep["rows"].as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn proves_what_carriers_gain_on_z2() {
    let found = Desk::new().json("sweep z2.json --items 4 --vary carriers=1,2,4 --engine native --time-limit 600");
    assert_eq!(column(&found, "values"), json!([{"carriers": 1}, {"carriers": 2}, {"carriers": 4}]));
    assert_eq!(
        [column(&found, "makespan"), column(&found, "lower_bound")],
        [json!([704, 384, 232]), json!([704, 384, 232])]
    );
    assert_eq!(column(&found, "status"), json!(["optimal", "optimal", "optimal"]));
}

#[test]
fn each_row_equals_solving_the_edited_layout() {
    let desk = Desk::new();
    let varied = "--vary items=3..4 --vary time:new=6,2.25 --vary capacity:press=unlimited,1";
    let found = desk.json(&format!("sweep first.json {varied} --engine native --objective total -o sweep.csv"));
    assert_eq!(found["rows"].as_array().unwrap().len(), 8);
    for row in found["rows"].as_array().unwrap() {
        let (mut layout, values) = (desk.load("first.json"), &row["values"]);
        layout["tracks"][3]["time"] = values["time:new"].clone();
        layout["tracks"][0]["capacity"] = values["capacity:press"].clone();
        desk.save("edited.json", &layout);
        let solved =
            desk.json(&format!("solve edited.json --items {} --engine native --objective total", values["items"]));
        assert_eq!(
            json!([row["total"], row["lower_bound"], row["engine"]]),
            json!([solved["total"], solved["total"], "native"])
        );
    }
    assert!(
        desk.read("sweep.csv")
            .starts_with("\u{feff}items,time:new,capacity:press,makespan,total,lower_bound,status\r\n3,6,unlimited,")
    );
}

#[test]
fn a_row_starts_from_a_neighbour_where_that_is_legal() {
    // With no time to search, Spin finds nothing. A row is then better than serial only by its start.
    let desk = Desk::new();
    desk.json("solve z2.json --items 4 --engine native -o best.json");
    let ran = desk
        .run("sweep z2.json --items 4 --vary carriers=1,4 --start-from best.json --engine spin --time-limit 0 --json");
    assert_eq!(column(&ran.exits(0).json(), "makespan"), json!([704, 232]));
    desk.run("sweep z2.json --vary items=4 --engine spin --time-limit 0")
        .exits(0)
        .says("feasible")
        .says("between its bound");
}

#[test]
fn a_bad_vary_is_explained() {
    let desk = Desk::new();
    for (vary, words) in [
        ("speed=1", "`speed` cannot be varied"),
        ("capacity:blet=1", "did you mean `belt`?"),
        ("carriers=0..2", "`0` is not a whole number from 1"),
        ("items=6..2", "no range"),
        ("items", "no values"),
        ("time:belt=-1", "is negative"),
        ("time:belt=0..1000000000", "more than 10000 rows"),
        ("items=1 --vary items=2", "varied twice"),
    ] {
        desk.run(&format!("sweep first.json --vary {vary}")).exits(2).says(words);
    }
    desk.run("sweep line.json --vary time:m0a=1,2").exits(2).says("a time of its own");
}
