//! The report's sums, on schedules that are small enough to work out by hand.

use flowspin_model::schedule::check;
use flowspin_model::{Layout, NoSchedule, Objective, Plant, Schedule, StoppedBy, Time};
use serde_json::{Value, json};

use crate::chain::chain;
use crate::late::{late_items, phrase};
use crate::run::Run;
use crate::usage::usage;
use crate::wording::Wording;

fn parsed(layout: &Value) -> Layout {
    Layout::parse("layout.json", &layout.to_string()).unwrap()
}

/// Each move is `TIME ITEM [TRACK [STEP]]`.
fn with_run(layout: &Value, moves: &str, test: impl FnOnce(&Run)) {
    let layout = parsed(layout);
    let one = |text: &str| {
        let words: Vec<&str> = text.split_whitespace().collect();
        let number = |index: usize| words[index].parse::<u64>().unwrap();
        json!({"time": number(0), "item": number(1), "track": words.get(2), "step": words.get(3)})
    };
    let text = json!({"moves": moves.split(',').map(one).collect::<Vec<_>>()}).to_string();
    let schedule = Schedule::parse("plan.json", &text).unwrap();
    let timeline = check(&layout, &schedule).unwrap();
    test(&Run::new(&layout, &schedule, &timeline));
}

/// A late item's waits in words. With its work and travel, they must fill the time from its release to its finish.
fn waits(run: &Run, item: usize) -> Vec<String> {
    let late = late_items(run).into_iter().find(|late| late.item == item).unwrap();
    let [travel, work, _] = run.timeline.travel_work_wait(item);
    let waited: Time = late.waits.iter().map(|wait| wait.time).sum();
    assert_eq!(run.release(item) + travel + work + waited, run.on_floor(item).until);
    let stations = run.layout.stations();
    late.waits
        .iter()
        .map(|wait| format!("{} {} {:?}", phrase(run, &stations, wait.cause), wait.time, wait.others))
        .collect()
}

fn links(run: &Run) -> Vec<String> {
    let text = |link: crate::chain::Link| {
        format!("{}-{} {}; {}", link.span.from, link.span.until, link.cause, link.delay.unwrap_or("work".into()))
    };
    chain(run).into_iter().map(text).collect()
}

/// A booth that is open for 20 of every 30, and takes 4 to set up.
fn booth() -> Value {
    json!({
        "start": "in", "goal": "out", "calendars": {"days": {"every": 30, "open": [[0, 20]]}},
        "tracks": [{"id": "booth", "from": "in", "to": "out", "time": 13, "actions": ["spray"], "setup": 4, "calendar": "days"}],
        "products": [{"id": "white", "steps": ["spray"]}, {"id": "black", "steps": ["spray"]}],
        "orders": [{"id": "A", "product": "white", "due": 16}, {"id": "B", "product": "black", "release": 2, "due": 17}],
    })
}

const TIGHT: &str = "4 0 booth spray, 17 0, 31 1 booth spray, 44 1";
/// A is held back and pauses overnight, and then blocks the booth for 2.
const LOOSE: &str = "10 0 booth spray, 35 0, 60 1 booth spray, 73 1";

#[test]
fn a_set_up_lies_in_the_last_open_time_before_its_work() {
    let setups = |run: &Run| -> Vec<String> {
        let spans = run.stays[0].iter().filter_map(|stay| run.open.setup_before(stay.visit));
        spans.map(|span| format!("{}-{}", span.from, span.until)).collect()
    };
    with_run(&booth(), TIGHT, |run| assert_eq!(setups(run), ["0-4", "17-31"]));
    with_run(&booth(), LOOSE, |run| assert_eq!(setups(run), ["6-10", "46-50"]));
    with_run(&booth(), "34 0 booth spray, 47 0, 61 1 booth spray, 74 1", |run| assert_eq!(setups(run)[0], "30-34"));
}

#[test]
fn work_set_up_blocked_closed_and_idle_time_add_up() {
    with_run(&booth(), LOOSE, |run| {
        let booth = &usage(run)[0];
        let parts = [booth.busy, booth.setup, booth.blocked, booth.closed, booth.idle];
        assert_eq!(parts, [26, 8, 2, 20, 17].map(Time::whole));
        assert_eq!(parts.into_iter().sum::<Time>(), run.schedule.makespan);
    });
}

#[test]
fn a_late_order_waits_for_work_set_ups_and_closed_time() {
    with_run(&booth(), TIGHT, |run| {
        assert_eq!(waits(run, 1), ["booth busy 13 [0]", "booth closed 10 []", "set-ups at booth 6 [0]"]);
    });
    with_run(&booth(), LOOSE, |run| {
        assert_eq!(
            waits(run, 0),
            ["booth closed 10 []", "held back though booth was free 8 []", "set-ups at booth 4 []"]
        );
    });
}

#[test]
fn only_an_order_that_no_plan_can_save_is_late_even_alone() {
    let mut layout = booth();
    let not_before = |run: &Run| late_items(run).iter().map(|late| late.not_before).collect::<Vec<_>>();
    with_run(&layout, TIGHT, |run| assert_eq!(not_before(run), [None, Some(Time::whole(17))]));
    // Released at 8, its work runs into the night.
    layout["orders"][1] = json!({"product": "black", "release": 8, "due": 30});
    with_run(&layout, TIGHT, |run| assert_eq!(not_before(run)[0], Some(Time::whole(31))));
}

#[test]
fn the_chain_runs_through_set_ups_and_closed_time() {
    let expected = [
        "0-4 the plan begins; waits: set-up of booth for white (4)",
        "4-17 booth is set up; work",
        "17-31 A leaves booth; waits: set-up of booth for black (4), booth closed (10)",
        "31-44 booth is set up; work",
    ];
    with_run(&booth(), TIGHT, |run| assert_eq!(links(run), expected));
}

/// A belt for two before an oven that cannot pause, and three items that are due at once.
fn oven() -> Value {
    json!({
        "start": "in", "goal": "out", "carriers": 2,
        "tracks": [
            {"id": "belt", "from": "in", "to": "on", "time": 1, "capacity": 2},
            {"id": "oven", "from": "on", "to": "out", "time": 6, "actions": ["bake"], "pauses": false, "closed": [[10, 20]]},
        ],
        "products": [{"id": "pot", "steps": ["bake"]}],
        "orders": [{"product": "pot", "count": 3, "due": 0}],
    })
}

const BAKED: &str = "0 0 belt, 0 1 belt, 1 0 oven bake, 7 0, 7 2 belt, 20 1 oven bake, 26 1, 26 2 oven bake, 32 2";

#[test]
fn a_late_item_waits_for_a_carrier_a_queue_and_a_long_enough_opening() {
    with_run(&oven(), BAKED, |run| {
        assert_eq!(waits(run, 1), ["oven closed 10 []", "oven busy 6 [0]", "oven closing too soon 3 []"]);
        assert_eq!(
            waits(run, 2),
            ["oven closed 10 []", "no free carrier 7 [0]", "oven busy 6 [1]", "queue on belt 2 [1]"]
        );
        assert_eq!(links(run)[1], "7-20 item 0 leaves oven; waits: oven closing too soon (3), oven closed (10)");
    });
    let mut layout = oven();
    layout["carriers"] = 3.into();
    with_run(&layout, BAKED, |run| assert!(waits(run, 2).contains(&"belt full 1 [0]".into())));
}

#[test]
fn times_read_as_the_layouts_clock_shows_them() {
    let mut layout = booth();
    layout["begins"] = "2027-03-27 12:00".into();
    layout["time_zone"] = "Europe/Berlin".into();
    layout["time_unit"] = "h".into();
    layout["orders"][1]["count"] = 2.into();
    let words = Wording::new(&parsed(&layout));
    assert_eq!(words.moment(Time::whole(24)), "Sun 2027-03-28 13:00");
    assert_eq!(words.length("26.333".parse().unwrap()), "1 d 2 h 20 min");
    assert_eq!([0, 1, 2].map(|item| words.item(item)), ["A", "B #1", "B #2"]);
}

#[test]
fn years_of_a_short_cycle_make_a_small_page() {
    let mut layout = booth();
    layout["orders"][1]["release"] = 900_000_000.into();
    with_run(&layout, "4 0 booth spray, 17 0, 900000000 1 booth spray, 900000013 1", |run| {
        assert_eq!(usage(run)[0].closed, Time::whole(300_000_000));
        assert!(crate::schedule_page(run.layout, run.schedule, run.timeline).len() < 100_000);
    });
}

/// Two items, each on the station that the other needs next.
fn crossed(nodes: [&str; 3]) -> Plant {
    let station =
        |id: &str, from: &str, to: &str| json!({"id": id, "from": from, "to": to, "time": 1, "actions": [id]});
    let mut layout = json!({
        "start": nodes[0], "goal": nodes[0],
        "tracks": [station("a", nodes[0], nodes[1]), station("b", nodes[2], nodes[0])],
        "products": [{"id": "ab", "ordered": true, "steps": ["a", "b"]}, {"id": "ba", "ordered": true, "steps": ["b", "a"]}],
        "orders": [],
        "state": {"items": [{"product": "ab", "track": "a", "step": "a", "order": "<b>"}, {"product": "ba", "track": "b", "step": "b"}]},
    });
    if nodes[0] != nodes[1] {
        layout["tracks"][1]["pass_time"] = 1.into();
    }
    Plant::new(parsed(&layout)).unwrap()
}

#[test]
fn a_lock_is_drawn_on_a_floor_and_as_a_circle_in_a_shop() {
    for (nodes, has_rails) in [(["m", "n", "n"], true), (["n", "n", "n"], false)] {
        let mut found = NoSchedule::new("crossed", "native", Objective::Makespan, StoppedBy::Proof);
        found.lift_off = Some(vec![0]);
        let page = crate::lock_page(&crossed(nodes), &found);
        assert_eq!(page.contains("<polyline"), has_rails);
        for part in ["data-wait=\"0 1\"", "data-wait=\"1 0\"", "<strong>&lt;b&gt;</strong>", "Fewer may do"] {
            assert!(page.contains(part), "{part}");
        }
    }
}

#[test]
fn a_search_that_a_limit_stopped_claims_no_proof() {
    let found = NoSchedule::new("crossed", "native", Objective::Makespan, StoppedBy::Time);
    let page = crate::lock_page(&crossed(["n", "n", "n"]), &found);
    assert!(page.contains("A limit came first (time)") && !page.contains("Proved"));
}

#[test]
fn a_running_floor_counts_from_now_and_clips_a_set_up() {
    let mut layout = booth();
    layout["orders"] = json!([{"id": "B", "product": "black", "due": 17}]);
    layout["state"] = json!({"now": 33, "stations": {"booth": {"set_for": "white", "since": 30}}});
    with_run(&layout, "34 0 booth spray, 47 0", |run| {
        assert_eq!(links(run)[0], "33-34 the plan begins; waits: set-up of booth for black (1)");
        assert_eq!(waits(run, 0), ["set-ups at booth 1 []"]);
        assert_eq!([usage(run)[0].setup, usage(run)[0].idle], [1, 0].map(Time::whole));
    });
    let item = json!({"track": "booth", "product": "white", "step": "spray", "left": 2, "order": "A"});
    layout["state"] = json!({"now": 30, "items": [item]});
    with_run(&layout, "32 0, 36 1 booth spray, 49 1", |run| {
        let expected = [
            "30-32 the plan begins; work",
            "32-36 A leaves booth; waits: set-up of booth for black (4)",
            "36-49 booth is set up; work",
        ];
        assert_eq!(links(run), expected);
        assert_eq!(waits(run, 1), ["set-ups at booth 4 []", "booth busy 2 [0]"]);
    });
}
