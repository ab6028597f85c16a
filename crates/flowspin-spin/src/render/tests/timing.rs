//! Every timed model follows set-ups, calendars and lots. The finish times are worked out by hand.

use flowspin_model::{Layout, Objective, Plant};
use serde_json::{Value, json};

use super::scratch::{LINE, Scratch};
use crate::render::{Model, Variant, render};

/// Solves `line.json` after a change. Its items take a lane (2 ticks), a press (5) and an exit (3).
fn check(change: impl FnOnce(&mut Value), finishes: [i64; 3]) {
    let mut layout = serde_json::from_str(LINE).unwrap();
    change(&mut layout);
    let plant = Plant::with_shared_routes(Layout::parse("test", &layout.to_string()).unwrap()).unwrap();
    for model in [Model::Des, Model::Lvt] {
        for plain in [false, true] {
            let variant = Variant { objective: Objective::MakespanThenTotal, model, plain };
            let scratch = Scratch::new(&render(&plant, variant).unwrap());
            scratch.build_pan();
            // The paper's set-up stops at its first schedule without `-i`.
            let outcome = scratch.search(if plain { &["-i"] } else { &[] }, &[]);
            assert_eq!(scratch.finishes(&outcome.trail), finishes, "{variant:?}");
        }
    }
}

fn open_from_3_to_10_in_every_11(layout: &mut Value) {
    layout["calendars"] = json!({"shift": {"every": 11, "open": [[3, 10]]}});
    layout["tracks"][1]["calendar"] = json!("shift");
}

#[test]
fn the_clock_stops_where_a_track_opens_and_work_pauses_while_it_is_closed() {
    check(open_from_3_to_10_in_every_11, [8 + 3, 17 + 3, 26 + 3]);
}

#[test]
fn an_unbroken_stay_waits_for_a_period_that_holds_it() {
    let change = |layout: &mut Value| {
        open_from_3_to_10_in_every_11(layout);
        layout["tracks"][1]["pauses"] = json!(false);
        layout["tracks"][1]["closed"] = json!([[17, 18]]);
    };
    check(change, [8 + 3, 30 + 3, 41 + 3]);
}

#[test]
fn the_clock_stops_where_a_set_up_ends() {
    let setup = json!({"default": 4, "from": {"part": {"part": 1}}});
    check(|layout| layout["tracks"][1]["setup"] = setup, [9 + 3, 15 + 3, 21 + 3]);
}

#[test]
fn lots_that_share_their_routes_have_stays_of_their_own() {
    let change = |layout: &mut Value| {
        layout["launch"] = json!("listed");
        layout["orders"] = json!([1.4, 1.0, 1.2].map(|pieces| json!({"product": "part", "pieces": pieces})));
    };
    check(change, [9 + 3, 14 + 3, 20 + 3]);
}
