//! Damaged input is refused with a fault that has a cause and a fix, or else gives something sound.

use flowspin_formats::{benchmark, tables, text};
use flowspin_model::layout::Capacity;
use flowspin_model::{InputError, Layout, Plant, Schedule};
use flowspin_testkit::{mutated, seeded};
use proptest::prelude::*;

const LAYOUT: &str = include_str!("../../examples/first.json");
const SHOPS: &[&[u8]] = &[
    b"# instance a\n2 3\n0 1 1 2 2 3\n2 4 0 5 1 0\n",
    b"jobs, machines, seed :\n3 2 99 10 9\nprocessing times :\n1 2 3\n4 5 6\n3 2 98 10 9\n1 2 3\n4 5 7\n",
    b"2 2 1.5\n2 1 1 4 2 1 2 2 3\n1 1 2 5\n",
    b"2 3 1 1 9 9\nTimes\n1 2 3\n4 5 6\nMachines\n1 2 3\n3 1 2",
    b"3\n2\n2 1\n6 2\n4 0\n5 1.33333\n",
    b"3 3\n0 4 1 3 -1 -1\n2 5 -1 -1\n1 2 0 6 2 1 0 2 -1 -1\n",
    b"# jobs: 2\n# machines: 2\njob machine time\n--- ---\n0 0 3 1 4\n1 1 2 0 5\n",
    b"2 2\n0 4 1 3\n0 2 1 5\nSSD\nM0\n0 1\n2 0\nM1\n0 3\n4 0\n",
    b"2 2\n1 2 1 4 1 9\n1 1 1 6\n0 3\n5 0\n0 0\n0 0\n",
    b"J1: 1, 2, 3\nJ2: 4, 5, 6\n",
];
const ORDERS: &[&[u8]] =
    &[b"product,count,release\nhinge,2,1.5\n\"frame\",1,0\n", b"sep=;\nWeek 3\nQty;Product;Release\n2;HINGE;1.000,5\n"];
/// A plan with all six tables, and many kinds of number, duration, date and shift.
const TABLES: [(&str, &[u8]); 6] = [
    ("orders.csv", b"Order;Item;Qty;Release;Due;Weight;Lot\nA;door;1.000,5;4.1.2027 06:00;5 Jan 2027;2;400\nB;frame;4;;1/14/2027 2:30 PM;;\n"),
    ("routings.csv", b"Item,Op,Station,Each,Rate,Setup h,Family\ndoor,10,saw,0:02,,0.5,\n,20,booth,,40,,white\nframe,10,\"saw, booth\",90 s,,,black\n"),
    ("stations.csv", b"Station,Count,Calendar,Pauses\nsaw,2,early,yes\nbooth,1,late,yes\n"),
    ("setups.csv", b"Station,From,To,Time\nbooth,black,white,1h 30m\n,,,5\n"),
    ("shifts.csv", b"Calendar,Days,Date,From,To\nearly,Mon-Fri,,6:00,14.5\nlate,,2027-01-04,22:00,06:00\nlate,,2027-01-11,8,16\n"),
    ("closed.csv", b"Station,From,To\nsaw,2027-01-06,2027-01-07 12:00\n"),
];
const CALENDAR: &[u8] =
    br#"{"open": ["Mon-Fri 06:00-14:00", "Sat,Sun 22:00-06:00"], "closed": [["2027-03-28 02:30", "2027-03-29"]]}"#;
const SCHEDULE: &[u8] = br#"{"status": "optimal", "items": [{"id": 0, "product": "hinge"}], "moves": [
    {"time": 0, "item": 0, "track": "press", "position": 0, "step": "press"}, {"time": 4, "item": 0, "track": "belt"},
    {"time": 5.5, "item": 0, "track": "new", "step": "weld"}, {"time": 11.5, "item": 0, "track": null}]}"#;

fn explained<T>(result: Result<T, InputError>) -> Option<T> {
    if let Err(error) = &result {
        assert!(!error.faults.is_empty());
        for fault in &error.faults {
            assert!(!fault.message.is_empty() && !fault.help.is_empty(), "{error}");
            assert!(fault.span.as_ref().is_none_or(|span| span.start <= error.text.len()), "{error}");
        }
    }
    result.ok()
}

fn decoded(bytes: &[u8]) -> String {
    explained(text::decode("file", bytes)).unwrap_or_default()
}

fn workbook() -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_row(0, 0, ["product", "count"]).unwrap().write_row(1, 0, ["hinge", "2"]).unwrap();
    workbook.save_to_buffer().unwrap()
}

/// The plan of [`TABLES`], with other bytes for one of them.
fn plan(table: usize, bytes: &[u8]) -> Result<Layout, InputError> {
    let mut sheets = Vec::new();
    for (index, (file, own)) in TABLES.into_iter().enumerate() {
        sheets.extend(tables::sheets(file, if index == table { bytes } else { own })?);
    }
    tables::read_plan("plan", &sheets, &tables::Options::default())
}

#[test]
fn the_tables_are_sound_before_their_damage() {
    assert_eq!(plan(0, TABLES[0].1).unwrap().item_count(), 4);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn benchmark_files(
        bytes in mutated(SHOPS),
        format in prop::option::weighted(0.4, prop::sample::select(benchmark::Format::WORDS)),
        rows in prop::option::weighted(0.3, prop::sample::select(benchmark::Rows::WORDS)),
        buffer in 0..2u64,
    ) {
        let options = benchmark::Options {
            format: format.map(|(_, format)| format),
            rows: rows.map(|(_, rows)| rows),
            instance: Some("1".into()),
            buffer: Capacity::Places(buffer),
        };
        if let Some(layout) = explained(benchmark::import("file", &decoded(&bytes), &options)) {
            prop_assert!(layout.faults().is_empty() && Plant::new(layout).is_ok());
        }
    }

    #[test]
    fn order_lists(bytes in prop_oneof![4 => mutated(ORDERS), 1 => mutated(&[&workbook()])]) {
        let mut layout = Layout::parse("first", LAYOUT).unwrap();
        let read = tables::sheets("file", &bytes).and_then(|sheets| tables::read_orders(&mut layout, &sheets, &Default::default()));
        if explained(read).is_some() {
            prop_assert!(layout.faults().is_empty() && layout.item_count() > 0);
        }
    }

    #[test]
    fn calendars(bytes in mutated(&[CALENDAR])) {
        let keys = r#""begins": "2027-03-22 06:00", "time_zone": "Europe/Berlin", "calendar": "days", "calendars": {"days": "#;
        let text = LAYOUT.replacen("\"start\"", &format!("{keys}{}}}, \"start\"", decoded(&bytes)), 1);
        prop_assert_ne!(&text, LAYOUT);
        if let Some(layout) = explained(Layout::parse("file", &text)) {
            explained(Plant::new(layout).map_err(|faults| InputError::new("file", "", faults)));
        }
    }

    #[test]
    fn layouts(bytes in mutated(&[LAYOUT.as_bytes()])) {
        if let Some(layout) = explained(Layout::parse("file", &decoded(&bytes))) {
            prop_assert_eq!(&Layout::parse("file", &layout.to_json()).unwrap(), &layout);
            explained(Plant::new(layout).map_err(|faults| InputError::new("file", "", faults)));
        }
    }

    #[test]
    fn schedules(bytes in mutated(&[SCHEDULE])) {
        let layout = flowspin::Layout::parse("first", LAYOUT).unwrap().with_items(1).unwrap();
        if let Some(schedule) = explained(Schedule::parse("file", &decoded(&bytes))) {
            prop_assert!(flowspin::check(&layout, &schedule).is_err() || schedule.makespan >= "11.5".parse().unwrap());
        }
    }
}

proptest! {
    // Each case reads six tables and lays out two years of shifts.
    #![proptest_config(seeded(300))]

    #[test]
    fn plans((table, bytes) in (0..TABLES.len()).prop_flat_map(|table| (Just(table), mutated(&[TABLES[table].1])))) {
        if let Some(layout) = explained(plan(table, &bytes)) {
            prop_assert!(layout.item_count() > 0 && Layout::parse("file", &layout.to_json()).is_ok());
        }
    }
}
