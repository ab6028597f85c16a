//! Workbooks that the program writes, read back with another library.

use calamine::{Data, Reader, Xlsx, open_workbook};
use serde_json::{Value, json};

use crate::support::Desk;

fn open(desk: &Desk, file: &str) -> Xlsx<std::io::BufReader<std::fs::File>> {
    open_workbook(desk.path(file)).unwrap()
}

/// Each row as one line. Text is bare, a number starts with `#`, and a date cell with `@`.
fn rows(desk: &Desk, file: &str, sheet: &str) -> Vec<String> {
    let show = |cell: &Data| match cell {
        Data::Float(number) => format!("#{number}"),
        Data::DateTime(date) => {
            let minutes = (date.as_f64() * 24.0 * 60.0).round() as i64;
            let moment = jiff::civil::date(1899, 12, 30).at(0, 0, 0, 0) + jiff::SignedDuration::from_mins(minutes);
            moment.strftime("@%F %R").to_string()
        }
        other => other.to_string(),
    };
    let range = open(desk, file).worksheet_range(sheet).unwrap();
    range.rows().map(|row| row.iter().map(show).collect::<Vec<_>>().join("|")).collect()
}

/// Two lots of one order and a loose item, which are launched as listed.
fn paint_shop() -> Value {
    json!({
        "version": 1, "name": "paint", "time_unit": "min", "begins": "2027-01-04 06:00",
        "start": "in", "goal": "out", "launch": "listed",
        "tracks": [
            {"id": "booth", "from": "in", "to": "wet", "time": 2, "actions": ["spray"], "setup": 10},
            {"id": "oven", "from": "wet", "to": "out", "time": 30, "actions": ["bake"]}
        ],
        "products": [{"id": "door", "ordered": true, "steps": ["spray", {"id": "bake", "fixed": true}]}],
        "orders": [
            {"id": "=1+1", "product": "door", "count": 2, "pieces": 5, "due": 60},
            {"product": "door", "release": 100, "due": 200}
        ]
    })
}

#[test]
fn a_plan_has_orders_a_work_list_and_a_summary() {
    let desk = Desk::new();
    desk.save("paint.json", &paint_shop());
    desk.run("solve paint.json --engine native --objective total --output plan.xlsx").exits(0);
    let orders = [
        "order|product|pieces|start|finish|due|lateness (min)|status",
        "=1+1|door|#10|@2027-01-04 06:10|@2027-01-04 07:20|@2027-01-04 07:00|#20|LATE",
        "item 2|door|#1|@2027-01-04 07:40|@2027-01-04 08:12|@2027-01-04 09:20|#0|on time",
    ];
    assert_eq!(rows(&desk, "plan.xlsx", "Orders"), orders);
    let work = rows(&desk, "plan.xlsx", "Work list");
    assert_eq!(work[0], "station|order|item|product|step|pieces|set-up (min)|set-up start|start|end|leaves");
    assert_eq!(
        work[1],
        "booth|=1+1|#0|door|spray|#5|#10|@2027-01-04 06:00|@2027-01-04 06:10|@2027-01-04 06:20|@2027-01-04 06:20"
    );
    assert!(work[2].ends_with("|@2027-01-04 06:50"), "it leaves when the oven is free: {}", work[2]);
    assert_eq!(work[4], "oven|=1+1|#0|door|bake|#5|||@2027-01-04 06:20|@2027-01-04 06:50|@2027-01-04 06:50");
    assert_eq!(work.len(), 7);
    let summary = rows(&desk, "plan.xlsx", "Summary");
    for fact in ["status|optimal", "late orders|#1", "makespan (min)|#132", "lower bound on the total (min)|#262"] {
        assert!(summary.iter().any(|row| row == fact), "{fact} in {summary:?}");
    }
}

#[test]
fn an_unproved_plan_with_no_clock_has_numbers_and_claims_no_proof() {
    let desk = Desk::new();
    let mut layout = paint_shop();
    layout.as_object_mut().unwrap().remove("begins");
    desk.save("paint.json", &layout);
    let schedule = desk.json("solve paint.json --engine native --objective total");
    desk.save("plan.json", &json!({"version": 1, "moves": schedule["moves"]}));
    desk.run("report paint.json plan.json --output plan.xlsx").exits(0);
    let orders = rows(&desk, "plan.xlsx", "Orders");
    assert_eq!(orders[0], "order|product|pieces|start (min)|finish (min)|due (min)|lateness (min)|status");
    assert_eq!(orders[1], "=1+1|door|#10|#10|#80|#60|#20|LATE");
    assert_eq!(rows(&desk, "plan.xlsx", "Summary")[2], "status|feasible, not proved optimal");
}

#[test]
fn a_sweep_is_a_sheet() {
    let desk = Desk::new();
    desk.save("paint.json", &paint_shop());
    desk.run("sweep paint.json --engine native --vary time:oven=30,40 --output sweep.xlsx").exits(0);
    let table = rows(&desk, "sweep.xlsx", "Sweep");
    assert!(table[0].starts_with("time:oven|status|makespan (min)|"), "{table:?}");
    assert!(table[1].starts_with("#30|optimal|#132|"), "{table:?}");
    assert!(table[2].starts_with("#40|optimal|#142|"), "{table:?}");
}

#[test]
fn a_locked_floor_says_who_waits_for_whom() {
    let desk = Desk::new();
    let layout = json!({
        "version": 1, "name": "ring", "start": "a", "goal": "a",
        "tracks": [
            {"id": "saw", "from": "a", "to": "a", "time": 1, "actions": ["cut"]},
            {"id": "drill", "from": "a", "to": "a", "time": 1, "actions": ["bore"]}
        ],
        "products": [{"id": "part", "steps": ["bore", "cut"]}],
        "orders": [],
        "state": {"items": [
            {"track": "saw", "product": "part", "step": "cut"},
            {"track": "drill", "product": "part", "step": "bore"}
        ]}
    });
    desk.save("ring.json", &layout);
    desk.run("solve ring.json --engine native --output plan.xlsx").exits(1);
    assert_eq!(open(&desk, "plan.xlsx").sheet_names(), ["No schedule"]);
    let sheet = rows(&desk, "plan.xlsx", "No schedule");
    assert_eq!(sheet[2], "status|infeasible");
    assert!(sheet.iter().any(|row| row.starts_with("waiting|") && row.contains("drill")), "{sheet:?}");
}

#[test]
fn the_example_has_six_tables_and_the_same_bytes_every_time() {
    let desk = Desk::new();
    desk.run("example --workbook week.xlsx").exits(0).says("flowspin solve week.xlsx --output plan.xlsx");
    let names = open(&desk, "week.xlsx").sheet_names();
    assert_eq!(names, ["Orders", "Routings", "Stations", "Setups", "Shifts", "Closed"]);
    let orders = rows(&desk, "week.xlsx", "Orders");
    assert_eq!(orders[0], "order|product|quantity|release|due|weight|lot|status");
    assert_eq!(orders[1], "SO-1001|Frame|#30|@2027-01-04 06:00|@2027-01-04 12:00|#1||open");
    // A workbook can hold the time of its making, to the second.
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert!(std::fs::read(desk.path("week.xlsx")).unwrap() == flowspin_formats::books::example());
}

#[test]
fn the_example_replaces_no_file() {
    let desk = Desk::new();
    desk.write("week.xlsx", "my orders");
    desk.run("example --workbook week.xlsx").exits(2).says("exists already");
    assert_eq!(desk.read("week.xlsx"), "my orders");
    desk.run("example --workbook week.csv").exits(2).says("end its name in .xlsx");
}
