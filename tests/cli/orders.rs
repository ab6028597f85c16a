//! `--orders`, from CSV files and workbooks.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};
use serde_json::{Value, json};

use crate::support::{Desk, Ran};

fn run(desk: &Desk, content: impl AsRef<[u8]>) -> Ran {
    desk.write("orders", content);
    desk.run("solve first.json --orders orders --engine agents --json")
}

fn items(ran: Ran) -> Value {
    ran.exits(0).json()["items"]
        .as_array()
        .unwrap()
        .iter()
        .map(|item| json!([item["product"], item["release"]]))
        .collect()
}

#[test]
fn every_way_of_saving_gives_the_same_items() {
    let desk = Desk::new();
    for text in [
        "product,count,release\nhinge,2,0\nframe,1,1250.5\n",
        "\u{feff}sep=;\r\nOrders, week 3;;\r\n;;\r\nRelease;QTY; Product \r\n;2,0;HINGE\r\n\r\n1.250,5;1; Frame\r\n;3;Total\r\n",
        "Product\n\nnote\tQuantity\tproduct\trelease\n\"a\tb\"\t2\thinge\t0\n\t\tframe\t1250,5",
        "product, release, note\nhinge,,\nhinge, 0,\n \"frame\",\"1,250.5\",late\n",
    ] {
        assert_eq!(items(run(&desk, text)), json!([["hinge", 0], ["hinge", 0], ["frame", 1250.5]]), "{text}");
    }
    assert_eq!(items(run(&desk, "product\nframe\n")), json!([["frame", 0]]));
}

#[test]
fn doubtful_cells_are_refused_and_not_guessed() {
    let desk = Desk::new();
    for (text, words) in [
        ("product,release\nhinge,08:30\n", "a date or a clock time"),
        ("product,release\nhinge,2026-03-01\n", "write a number"),
        ("product;release\nhinge;1.3.2026\n", "a date or a clock time"),
        ("product;release\nhinge;1.250\n", "could be 1250 or 1.25"),
        ("product,count\nhinge,1.000\n", "could be 1000 or 1"),
        ("product,release\nhinge,1,5\n", "more cells than the header"),
        ("product,release,note\nhinge,1,5,\n", "more cells than the header"),
        ("product,count\nhinge,2.5\n", "not a whole number"),
        ("product,count\nhinges,2\n", "did you mean `hinge`?"),
        ("product,count\n,2\n", "no product"),
        ("product,note\nhinge,\"rush\nframe,\n", "never closed"),
    ] {
        run(&desk, text).exits(2).says("orders:2:").says(words);
    }
    run(&desk, "product,count,qty\nhinge,1,2\n").exits(2).says("mean the same");
    run(&desk, "thing,count\nhinge,1\n").exits(2).says("--column");
    run(&desk, "product,count\nhinge,5000\n").exits(2).says("more items than the limit").says("--column pieces=");
}

#[test]
fn usual_names_and_units_are_known() {
    let desk = Desk::new();
    let ran = run(&desk, "Part no.,Amount,release (h),Colour\nhinge,2,0.5,red\n");
    let ran = ran.says("`Amount` as quantity").says("left out: `Colour`");
    assert_eq!(items(ran), json!([["hinge", 1800], ["hinge", 1800]]));
}

#[test]
fn a_column_that_cannot_be_read_is_left_out_with_a_note() {
    let ran = run(&Desk::new(), "product,due,weight\nhinge,2027-01-05,2.5 kg\n");
    let ran = ran.says("the column `due` is ignored").says("the column `weight` is ignored");
    assert_eq!(items(ran), json!([["hinge", 0]]));
}

#[test]
fn an_export_with_a_row_for_each_step_counts_an_order_once() {
    let text = "Order,Item,Qty,Operation\nA,hinge,2,10\nA,hinge,2,20\nB,frame,1,10\nB,frame,1,20\n";
    assert_eq!(items(run(&Desk::new(), text)), json!([["hinge", 0], ["hinge", 0], ["frame", 0]]));
}

#[test]
fn case_is_ignored_only_where_that_is_unambiguous() {
    let desk = Desk::new();
    desk.write("first.json", desk.read("first.json").replace("frame", "Hinge"));
    assert_eq!(items(run(&desk, "product\nHinge\nhinge\n")), json!([["Hinge", 0], ["hinge", 0]]));
    run(&desk, "product\nHINGE\n").exits(2).says("could be `hinge`, `Hinge`");
}

#[test]
fn workbooks_are_read_and_their_dates_refused() {
    let (desk, mut workbook) = (Desk::new(), Workbook::new());
    workbook.add_worksheet().write(0, 0, "A cover sheet").unwrap();
    let sheet = workbook.add_worksheet().set_name("Week 3").unwrap();
    sheet
        .write_row(2, 1, ["Product", "Qty", "Release"])
        .unwrap()
        .write(3, 1, "frame")
        .unwrap()
        .write(3, 3, 0.1 + 0.2)
        .unwrap();
    sheet.write(3, 2, Formula::new("=1+1").set_result("2")).unwrap().write(1_000_000, 16_000, "stray").unwrap();
    assert_eq!(items(run(&desk, workbook.save_to_buffer().unwrap())), json!([["frame", 0.3], ["frame", 0.3]]));

    let (time, format) = (ExcelDateTime::from_hms(8, 30, 0).unwrap(), Format::new().set_num_format("hh:mm"));
    workbook.worksheet_from_index(1).unwrap().write_with_format(3, 3, &time, &format).unwrap();
    run(&desk, workbook.save_to_buffer().unwrap())
        .exits(2)
        .says("sheet `Week 3`, row 4, column D: the release `8:30` is a date or a clock time");
}
