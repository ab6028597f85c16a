//! Timetables against calendars that are written out in full.

use flowspin_model::plant::NEVER;
use flowspin_model::timetable::{Timetable, Timetables};
use flowspin_model::{Layout, Plant, Time};
use flowspin_testkit::seeded;
use jiff::ToSpan;
use jiff::civil::Date;
use proptest::prelude::*;
use serde_json::{Value, json};

/// Lord Howe changes by half an hour, and Santiago at midnight.
const ZONES: [&str; 4] = ["Europe/Berlin", "Australia/Lord_Howe", "America/Santiago", "UTC"];
/// Each lies within a week before a change in one of those zones, or on its day.
const DAYS: [&str; 6] = ["2027-03-25", "2027-03-28", "2027-04-01", "2027-09-02", "2027-09-30", "2027-10-31"];
const DAY_NAMES: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// Shifts and questions keep to quarters of an hour, which are the unit here.
const QUARTER: i64 = 15_000;
const SPAN: usize = 60 * 96;

fn layout(calendar: &Value, mut keys: Value) -> Layout {
    let mut layout = json!({
        "start": "a", "goal": "b", "calendars": {"c": calendar}, "calendar": "c",
        "tracks": [{"id": "t", "from": "a", "to": "b", "time": 1}],
        "products": [{"id": "p", "steps": []}], "orders": [{"product": "p"}]
    });
    layout.as_object_mut().unwrap().append(keys.as_object_mut().unwrap());
    Layout::parse("calendar", &layout.to_string()).unwrap()
}

/// Compares a timetable, in units of `unit`, with whether it is open in each of them.
fn compare(table: &Timetable, unit: i64, open: &[bool], questions: &[(usize, usize)]) {
    for &(time, length) in questions {
        let asked = time as i64 * unit;
        let answers =
            [table.opens(asked), table.after(asked, length as i64 * unit), table.fits(asked, length as i64 * unit)];
        let expected = [
            (time..open.len()).find(|&at| open[at]),
            if length == 0 {
                Some(time)
            } else {
                (time..open.len()).filter(|&at| open[at]).nth(length - 1).map(|at| at + 1)
            },
            (time..open.len() - length).find(|&at| open[at..at + length.max(1)].iter().all(|&open| open)),
        ];
        for (answer, expected) in answers.into_iter().zip(expected) {
            match expected {
                Some(expected) => assert_eq!(answer, expected as i64 * unit, "{time} {length}"),
                None => assert!(answer >= (open.len() - length - 1) as i64 * unit, "{time} {length}"),
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_cycle_with_closures_answers_as_its_list_of_open_times(
        every in 1..30usize,
        periods in prop::collection::vec((0..30usize, 1..12usize), 1..4),
        closed in prop::collection::vec((-10..150i64, 0..40i64), 0..4),
        questions in prop::collection::vec((0..200usize, 0..25usize), 40),
    ) {
        let periods: Vec<[usize; 2]> = periods.iter().map(|(from, length)| [from % every, every.min(from % every + length)]).collect();
        let closed: Vec<[i64; 2]> = closed.iter().map(|&(from, length)| [from, from + length]).collect();
        let is_open = |time: usize| {
            periods.iter().any(|&[from, to]| (from..to).contains(&(time % every)))
                && !closed.iter().any(|&[from, to]| (from..to).contains(&(time as i64)))
        };
        let open: Vec<bool> = (0..1500).map(is_open).collect();
        let plant = Plant::new(layout(&json!({"every": every, "open": periods, "closed": closed}), json!({}))).unwrap();
        match plant.timetables.of(0) {
            Some(table) => compare(table, 1, &open, &questions),
            None => prop_assert!(open.iter().all(|&open| open)),
        }
    }

    #[test]
    fn weekly_shifts_follow_the_wall_clock_through_its_changes(
        zone in prop::sample::select(&ZONES[..]),
        day in prop::sample::select(&DAYS[..]),
        hour in 0..5i8,
        shifts in prop::collection::vec((0..7usize, 0..7usize, prop_oneof![0..16i64, 80..96i64], 0..16i64), 1..4),
        questions in prop::collection::vec((0..900usize, 0..60usize), 60),
    ) {
        let at = |quarter: i64| format!("{:02}:{:02}", quarter / 4, quarter % 4 * 15);
        let written: Vec<String> = (shifts.iter())
            .map(|&(first, more, from, to)| format!("{}-{} {}-{}", DAY_NAMES[first], DAY_NAMES[(first + more) % 7], at(from), at(to)))
            .collect();
        let keys = json!({"time_unit": "min", "begins": format!("{day} {hour:02}:15"), "time_zone": zone});
        let layout = layout(&json!({"open": written}), keys);
        let clock = layout.clock().unwrap();
        let mut open = vec![false; SPAN];
        for date in (day.parse::<Date>().unwrap() - 1.day()).series(1.day()).take(SPAN / 96 + 3) {
            let quarter = |quarters: i64| (clock.time_of(date.at(0, 0, 0, 0) + (15 * quarters).minutes()).thousandths() as i64 / QUARTER).clamp(0, SPAN as i64) as usize;
            for &(first, more, from, to) in &shifts {
                if (date.weekday().to_monday_zero_offset() as usize + 7 - first) % 7 <= more {
                    (quarter(from)..quarter(if to <= from { to + 96 } else { to })).for_each(|at| open[at] = true);
                }
            }
        }
        match Timetables::new(&layout).of(0) {
            Some(table) => compare(table, QUARTER, &open, &questions),
            None => prop_assert!(open.iter().all(|&open| open)),
        }
    }
}

#[test]
fn a_calendar_recurs_without_end_but_a_zone_is_followed_for_a_century() {
    let shifts = json!({"open": ["Mon 08:00-09:00"]});
    let opens_after = |years: i64, keys: Value| {
        let time = Time::whole(years * 52 * 168).thousandths() as i64;
        Timetables::new(&layout(&shifts, keys)).of(0).unwrap().opens(time).checked_sub(time)
    };
    assert_eq!(opens_after(50_000, json!({"time_unit": "h", "begins": "2027-01-04"})), Some(8000));
    let in_berlin = json!({"time_unit": "h", "begins": "2027-01-04", "time_zone": "Europe/Berlin"});
    // 90 times 52 weeks on, it is September, when 08:00 comes an hour sooner.
    assert_eq!(opens_after(90, in_berlin.clone()), Some(7000));
    assert!(opens_after(110, in_berlin).unwrap() > NEVER / 2);
}
