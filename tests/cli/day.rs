//! A working day on the command line: its rules in the checker, its faults, and its outputs.

use serde_json::{Value, json};

use crate::support::Desk;

/// A booth that takes a break from 08:00 to 09:00, and an oven that must not be interrupted.
fn layout() -> Value {
    json!({
        "name": "Paint", "time_unit": "h", "begins": "2027-01-04 06:00", "objective": "tardiness-then-makespan",
        "calendars": {"days": {"open": ["Mon-Fri 06:00-08:00", "Mon-Fri 09:00-18:00"]}},
        "start": "in", "goal": "out",
        "tracks": [
            {"id": "booth", "from": "in", "to": "wet", "time": 0.5, "actions": ["spray"], "calendar": "days",
             "setup": {"to": {"white": 1}, "from": {"white": {"black": 2}}}},
            {"id": "oven", "from": "wet", "to": "out", "time": 2, "actions": ["bake"], "pauses": false, "closed": [[5, 6]]},
            {"id": "rack", "from": "wet", "to": "out", "time": 9, "actions": ["dry"]}
        ],
        "products": [
            {"id": "door", "family": "white", "ordered": true,
             "steps": ["spray", {"id": "bake", "fixed": true, "route": "hot"}, {"id": "dry", "route": "cold"}]},
            {"id": "frame", "family": "black", "ordered": true, "steps": ["spray", {"id": "bake", "fixed": true}]}
        ],
        "orders": [
            {"id": "=SO-1", "product": "door", "pieces": 2, "due": "2027-01-04 09:00", "weight": 3},
            {"id": "SO-2", "product": "frame", "due": "2027-01-04"}
        ]
    })
}

/// The door is set up for by 1 and sprayed as the break begins. The break delays the set-up for the frame until 5.
fn moves() -> Value {
    json!([
        {"time": 1, "item": 0, "track": "booth", "step": "spray"},
        {"time": 2, "item": 0, "track": "oven", "step": "bake"},
        {"time": 4, "item": 0},
        {"time": 5, "item": 1, "track": "booth", "step": "spray"},
        {"time": 6, "item": 1, "track": "oven", "step": "bake"},
        {"time": 8, "item": 1}
    ])
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.save("paint.json", &layout());
    desk.save("plan.json", &json!({"moves": moves()}));
    desk
}

#[test]
fn the_checker_works_out_the_tardiness() {
    let found = desk().json("check paint.json plan.json");
    assert_eq!(json!([found["legal"], found["tardiness"], found["late"], found["makespan"]]), json!([true, 3, 1, 8]));
}

#[test]
fn the_checker_names_each_rule_of_the_day_that_a_move_breaks() {
    let desk = desk();
    for (index, time, words) in [
        (0, 0.999, "`booth` is not set up for `white` until 1"),
        (0, 2.0, "`booth` is closed until 3"),
        (1, 1.999, "not ready until 2"),
        (1, 3.001, "`oven` would close during the stay"),
        (3, 4.999, "`booth` is not set up for `black` until 5"),
        (4, 5.5, "`oven` is closed until 6"),
    ] {
        let mut moves = moves();
        moves[index]["time"] = json!(time);
        desk.save("plan.json", &json!({"moves": moves}));
        desk.run("check paint.json plan.json").exits(1).says(&format!("move {index} ")).says(words);
    }
    desk.save("plan.json", &json!({"moves": moves(), "tardiness": 1}));
    desk.run("check paint.json plan.json").exits(1).says("the tardiness is given as 1, but is 3");
}

#[test]
fn a_set_up_begins_only_when_the_last_item_has_left() {
    let desk = desk();
    let mut moves = moves();
    moves[1]["time"] = json!(3);
    moves[2]["time"] = json!(5);
    desk.save("plan.json", &json!({"moves": moves}));
    desk.run("check paint.json plan.json").exits(0);
    let mut later = layout();
    later["tracks"][1]["closed"] = json!([]);
    desk.save("paint.json", &later);
    moves[1]["time"] = json!(3.5);
    moves[2] = std::mem::replace(&mut moves[3], json!({"time": 5.5, "item": 0}));
    desk.save("plan.json", &json!({"moves": moves}));
    desk.run("check paint.json plan.json").exits(1).says("not set up for `black` until 5.5");
}

#[test]
fn one_route_rules_out_the_other() {
    let desk = desk();
    let mut ring = layout();
    ring["tracks"][1]["to"] = json!("wet");
    ring["goal"] = json!("wet");
    desk.save("paint.json", &ring);
    let mut moves = moves();
    moves[2] = json!({"time": 4, "item": 0, "track": "rack", "step": "dry"});
    desk.save("plan.json", &json!({"moves": moves}));
    desk.run("check paint.json plan.json").exits(1).says("`dry` is ruled out");
}

#[test]
fn both_engines_minimise_the_layouts_own_objective() {
    let desk = desk();
    for engine in ["spin", "native"] {
        let found = desk.json(&format!("solve paint.json --engine {engine} --time-limit 300"));
        let summary =
            json!([found["objective"], found["status"], found["tardiness"], found["makespan"], found["begins"]]);
        assert_eq!(summary, json!(["tardiness-then-makespan", "optimal", 3, 8, "2027-01-04 06:00"]), "{engine}");
        let item = &found["items"][0];
        assert_eq!(json!([item["order"], item["due"], item["weight"], item["pieces"]]), json!(["=SO-1", 3, 3, 2]));
        assert_eq!(found["improvements"].as_array().unwrap().last().unwrap()["tardiness"], 3);
    }
    desk.run("solve paint.json --engine native --objective total")
        .exits(0)
        .says("due dates, which the objective total ignores");
    desk.run("solve first.json --engine native --objective tardiness").exits(0).says("no order has a due date");
}

#[test]
fn people_get_clock_times_and_order_numbers() {
    let desk = desk();
    (desk.run("solve paint.json --engine native --start-from plan.json --output plan.csv").exits(0))
        .says("late        1 of 2 orders: =SO-1 by 1 h")
        .says("8 h, from 2027-01-04 06:00 to 2027-01-04 14:00");
    let csv = desk.read("plan.csv");
    let lines: Vec<&str> = csv.lines().collect();
    assert!(
        lines[0].ends_with("left,waited,order,pieces,family,setup,due,tardiness,entered_at,ready_at,left_at,due_at")
    );
    let times = "2027-01-04 08:00,2027-01-04 10:00,2027-01-04 10:00,2027-01-04 09:00";
    assert_eq!(lines[2], format!("0,door,oven,bake,2,4,4,0,'=SO-1,2,white,0,3,3,{times}"));
}

#[test]
fn a_sweep_varies_set_ups_and_calendars() {
    let desk = desk();
    let found = desk.json("sweep paint.json --engine native --vary setup:booth=0,1 --vary calendar:booth=days,always");
    let row = |row: &Value| {
        json!([row["values"]["setup:booth"], row["values"]["calendar:booth"], row["tardiness"], row["makespan"]])
    };
    let rows: Value = found["rows"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(rows, json!([[0, "days", 0, 5], [0, "always", 0, 5], [1, "days", 3, 8], [1, "always", 3, 8]]));
    desk.run("sweep paint.json --vary calendar:booth=dais").exits(2).says("did you mean `days`?");
    desk.run("sweep paint.json --vary setup:oven=2").exits(2).says("`oven` has no set-up times");
}

#[test]
fn long_decimals_are_rounded_with_one_note() {
    let desk = Desk::new();
    desk.write(
        "long.json",
        desk.read("first.json").replace("1.5", "1.4996").replace("\"time\": 9", "\"time\": 9.0001"),
    );
    let ran = desk.run("solve long.json --engine native --json").exits(0).says("2 times have more than three decimals");
    assert_eq!(ran.json()["makespan"], desk.json("solve first.json --engine native")["makespan"]);
}

#[test]
fn each_fault_of_a_day_names_its_place_cause_and_fix() {
    let desk = desk();
    let days = |calendar: Value| json!({"days": calendar});
    for (pointer, value, words) in [
        ("/time_unit", json!("days"), "must be seconds, minutes or hours"),
        ("/begins", json!("04.01.2027"), "`begins` (`04.01.2027`) is no date"),
        ("/begins", json!(null), "is a date, but the layout has no `begins`"),
        ("/objective", json!("tardyness"), "did you mean `tardiness`?"),
        ("/calendars", days(json!({"open": ["Mo-Fr 06:00-14:00"]})), "`Mo` is no day"),
        ("/calendars", days(json!({"open": []})), "calendar `days` is never open"),
        ("/calendars", days(json!({"every": 24, "open": [[3, 3]]})), "calendar `days` is never open"),
        ("/calendars", days(json!({"open": [[0, 8]]})), "an open period, but no `every`"),
        ("/calendars", days(json!({"every": 24, "open": [[22, 30]]})), "does not lie within `every`"),
        ("/calendars", days(json!({"every": 24, "open": ["Mon 06:00-14:00"]})), "a weekly shift beside `every`"),
        ("/tracks/0/calendar", json!("day"), "the calendar `day` is unknown"),
        ("/tracks/0/setup/to", json!({"whit": 1}), "did you mean `white`?"),
        ("/tracks/0/setup", json!(-1), "is negative"),
        ("/tracks/1/closed", json!([[6, 5]]), "ends before it begins"),
        ("/tracks/1/closed", json!([5, 6]), "must be a list"),
        ("/orders/0/due", json!("2027-02-30"), "there is no such day"),
        ("/orders/0/due", json!("2027-01-04T09:00Z"), "name the zone in `time_zone`"),
        ("/orders/0/weight", json!(0), "the weight 0 is not from 1"),
        ("/orders/0/pieces", json!(0), "must be a number above 0"),
        ("/orders/0/pieces", json!(1e9), "step `dry` takes more than the limit"),
    ] {
        let mut bad = layout();
        *bad.pointer_mut(pointer).unwrap() = value;
        desk.save("bad.json", &bad);
        desk.run("check bad.json").exits(2).says("bad.json:").says(words).says("help:");
    }
}

#[test]
fn a_stay_that_fits_no_period_and_a_plan_past_the_calendars_limit_are_refused() {
    let desk = desk();
    let mut bad = layout();
    bad["tracks"][0]["pauses"] = json!(false);
    bad["orders"][0]["pieces"] = json!(18.002);
    desk.save("bad.json", &bad);
    desk.run("check bad.json").exits(2).says("a stay of 9.001 by product `door` does not fit on `booth`");
    let mut bad = layout();
    bad["time_zone"] = json!("Europe/Berlin");
    bad["orders"][0]["pieces"] = json!(1e6);
    desk.save("bad.json", &bad);
    desk.run("check bad.json").exits(2).says("100 years in a time zone");
}

#[test]
fn thousands_of_periods_and_a_plan_of_years_are_solved() {
    let desk = desk();
    let mut long = layout();
    long["time_zone"] = json!("Europe/Berlin");
    long["calendars"]["days"]["closed"] = (1..20_000).map(|day| json!([24 * day + 4, 24 * day + 5])).collect();
    long["orders"][0]["pieces"] = json!(50_000);
    desk.save("long.json", &long);
    let found = desk.json("solve long.json --engine native --time-limit 300");
    // 25,000 hours of spraying, at 50 a week, take 500 weeks.
    assert_eq!((found["makespan"].as_f64().unwrap() / 168.0).round(), 500.0);
    assert_eq!(found["status"], "optimal");
}
