//! Plans from a planner's tables: a folder of CSV files, or a workbook.

use rust_xlsxwriter::{Format, Formula, Workbook};
use serde_json::{Value, json};

use crate::support::Desk;

const ORDERS: &str = "Order,Item,Qty,Due\nA,door,10,2027-01-04 07:00\nB,frame,4,2027-01-04 06:30\n";
const ROUTINGS: &str = "Item,Op,Work centre,Run min per piece\ndoor,10,saw,2\ndoor,20,booth,3\nframe,10,booth,5\n";
const BEGINS: &str = "--begins '2027-01-04 06:00'";

/// A folder `week` with two tables, and any that replace or join them.
fn week(tables: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("week")).unwrap();
    for (name, text) in [("orders", ORDERS), ("routings", ROUTINGS)].iter().chain(tables) {
        desk.write(&format!("week/{name}.csv"), text);
    }
    desk
}

/// The tardiness and the makespan of the best plan.
#[track_caller]
fn best(desk: &Desk, arguments: &str) -> Value {
    let plan = desk.json(&format!("solve {arguments} --engine native"));
    assert_eq!(plan["status"], "optimal");
    json!([plan["tardiness"], plan["makespan"]])
}

#[track_caller]
fn best_of(tables: &[(&str, &str)]) -> Value {
    best(&week(tables), &format!("week {BEGINS}"))
}

#[test]
fn a_folder_is_a_layout_and_imports_as_the_same_one() {
    let desk = week(&[]);
    let ran = desk.run(&format!("import week/orders.csv week/routings.csv {BEGINS}")).exits(0);
    let ran = ran.says("header in row 1").says("`Work centre` as station");
    desk.write("week.json", ran.out);
    assert_eq!(best(&desk, "week.json"), json!([0, 50]));
    assert_eq!(best(&desk, &format!("week {BEGINS}")), json!([0, 50]));
    assert_eq!(flowspin::Layout::load(desk.path("week")).unwrap().item_count(), 2);
}

#[test]
fn each_further_table_changes_the_plan() {
    // Both lots need 10 minutes of set-up: the frame ends at 30, and the door at 70.
    assert_eq!(best_of(&[("setups", "Station,Time\nbooth,10\n")]), json!([10, 70]));
    assert_eq!(best_of(&[("shifts", "Days,From,To\nMon-Fri,6:30,14.5\n")]), json!([40, 80]));
    assert_eq!(best_of(&[("closed", "Station,From,To\nsaw,2027-01-04 06:00,2027-01-04 06:15\n")]), json!([5, 65]));
    let busy = ("orders", "Order,Item,Qty,Due\nA,frame,4,20\nB,frame,4,20\n");
    assert_eq!(best_of(&[busy]), json!([20, 40]));
    assert_eq!(best_of(&[busy, ("stations", "Station,Count\nbooth,2\n")]), json!([0, 20]));
}

#[test]
fn an_export_in_another_language_gives_the_same_plan() {
    let orders = "Aufträge KW 1\n\nAuftrag;Artikel;Menge;Liefertermin;Status\nA;door;１０;04.01.2027 07:00;offen\n\
        B;frame;4;04.01.2027 06:30;offen\nC;door;9;04.01.2027;storniert\nSumme;;23;;\n";
    let routings =
        "Artikel;Vorgang;Arbeitsplatz;Stückzeit\n;;;s\ndoor;20;booth;180,0\n;10;saw;120\nframe;10;booth;300\n";
    assert_eq!(best_of(&[("orders", orders), ("routings", routings)]), json!([0, 50]));
}

#[test]
fn slips_of_the_pen_lose_no_step() {
    for slip in ["DOOR", "door.", "ｄｏｏｒ"] {
        let routings = ROUTINGS.replacen("door", &format!(",-,,-\n{slip}"), 1);
        assert_eq!(best_of(&[("routings", &routings)]), json!([0, 50]), "{slip}");
    }
    let twice = format!("{ROUTINGS}FRAME,10,saw,1\n");
    week(&[("routings", &twice)]).run("check week").exits(2).says("may be part of");
}

#[test]
fn lots_overlap_and_times_are_multiplied_before_they_are_rounded() {
    let desk = week(&[("orders", "Item,Qty\ndoor,10\n")]);
    assert_eq!(best(&desk, "week")[1], 50);
    assert_eq!(best(&desk, "week --lot-size 5")[1], 40);
    desk.write("week/orders.csv", "Item,Qty\ndoor,3000\n");
    desk.write("week/routings.csv", "Item,Station,Each\ndoor,saw,0.333333333\n");
    assert_eq!(best(&desk, "week")[1], 1000);
}

#[test]
fn one_table_can_be_a_whole_plan() {
    let desk = Desk::new();
    desk.write("jobs.csv", "Job,Machine,Duration\nA,saw,3\nA,drill,2\nB,drill,4\n");
    assert_eq!(best(&desk, "jobs.csv")[1], 6);
}

#[test]
fn all_faults_are_listed_with_their_places() {
    let orders = "Item,Qty,Due\ngate,1,2027-01-05\ndoor,1,2027-02-30\n";
    week(&[("orders", orders), ("setups", "Station,Time\nboot,10\n")])
        .run("check week")
        .exits(2)
        .says("orders.csv: row 2, column A")
        .says("orders.csv: row 3, column C")
        .says("setups.csv: row 2, column A")
        .says("did you mean `booth`?");
}

#[test]
fn two_readings_are_refused_with_the_option_that_decides() {
    let desk = week(&[("orders", "Item,Due\nframe,1/4/2027 06:00\n")]);
    desk.run(&format!("check week {BEGINS}")).exits(2).says("--dates");
    assert_eq!(best(&desk, &format!("week {BEGINS} --dates mdy")), json!([5, 5]));
    assert_eq!(best(&desk, &format!("week {BEGINS} --dates dmy")), json!([0, 5]));
    desk.write("week/orders.csv", "Item,Qty,Quantity\nframe,1,2\n");
    desk.run("check week").exits(2).says("--column orders.quantity=");
    assert_eq!(best(&desk, "week --column quantity=Quantity")[1], 10);
}

#[test]
fn outputs_spare_the_tables_and_are_not_taken_for_one() {
    let desk = week(&[]);
    desk.run("solve week --engine native --output week/orders.csv").exits(2).says("is an input");
    for _ in 0..2 {
        assert_eq!(best(&desk, &format!("week {BEGINS} -o week/plan.xlsx -o week/plan.csv")), json!([0, 50]));
    }
}

#[test]
fn options_for_tables_are_not_ignored_on_a_layout() {
    Desk::new().run("check first.json --lot-size 5").exits(2).says("for reading tables");
}

#[test]
fn merged_cells_hold_and_hidden_things_are_named() {
    let (desk, mut workbook) = (Desk::new(), Workbook::new());
    let old = workbook.add_worksheet().set_name("Old orders").unwrap();
    old.write_row(0, 0, ["Item", "Qty"]).unwrap().write_row(1, 0, ["door", "99"]).unwrap().set_hidden(true);
    let orders = workbook.add_worksheet().set_name("Week 1").unwrap().set_active(true);
    orders.write_row(0, 0, ["Item", "Qty"]).unwrap().write_column(1, 0, ["door", "frame"]).unwrap();
    orders.merge_range(1, 1, 2, 1, "3", &Format::new()).unwrap().set_row_hidden(2).unwrap();
    let routings = workbook.add_worksheet().write_row(0, 0, ["Item", "Station", "Each"]).unwrap();
    routings.write_row(1, 0, ["door", "saw", "1"]).unwrap().write_row(2, 0, ["frame", "saw", "2"]).unwrap();
    workbook.save(desk.path("week.xlsx")).unwrap();
    desk.run("check week.xlsx").exits(0).says("hidden rows").says("`Old orders`");
    assert_eq!(best(&desk, "week.xlsx")[1], 9);
    assert_eq!(best(&desk, "week.xlsx --sheet 'orders=Old orders'")[1], 99);

    workbook.worksheet_from_index(2).unwrap().write(1, 2, Formula::new("=60/7")).unwrap();
    workbook.save(desk.path("week.xlsx")).unwrap();
    desk.run("check week.xlsx").exits(2).says("row 2, column C").says("no calculated value");
}

#[test]
fn the_example_workbook_has_one_late_order() {
    let desk = Desk::new();
    desk.run("example --workbook week.xlsx").exits(0);
    assert_eq!(best(&desk, "week.xlsx"), json!([40, 3090]));
}
