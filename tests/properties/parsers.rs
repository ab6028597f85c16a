//! Damaged input is refused with a fault that has a cause and a fix, or else gives something sound.

use flowspin_formats::{benchmark, orders, text};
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
        if let Some(read) = explained(orders::read("file", &bytes, &["hinge", "frame"])) {
            let layout = Layout { orders: read.orders, ..Layout::parse("first", LAYOUT).unwrap() };
            prop_assert!(layout.faults().is_empty() && layout.item_count() > 0);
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
