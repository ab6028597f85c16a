//! Gives `fs_timing.h` other answers, and checks that every timed model follows them with no other change.

use flowspin_model::Objective;
use flowspin_model::plant::Assumption;

use super::scratch::{LINE, Scratch, plant};
use crate::render::{Model, Variant, render};

/// Replaces some text of `fs_timing.h` in a way that breaks an assumption, and solves `line.json`.
fn check(broken: Assumption, old: &str, new: &str, finishes: [i64; 3]) {
    let plant = plant(LINE).withholding(broken);
    for model in [Model::Des, Model::Lvt] {
        for plain in [false, true] {
            let variant = Variant { objective: Objective::MakespanThenTotal, model, plain };
            let scratch = Scratch::new(&render(&plant, variant).unwrap());
            // The serial schedule that sets the first limit knows nothing of the change.
            let settings = [("FS_LIMIT", "100".to_string())];
            scratch.write("fs_timing.h", &scratch.read("fs_timing.h").replace(old, new));
            scratch.build_pan();
            // The paper's set-up stops at its first schedule without `-i`.
            let outcome = scratch.search(if plain { &["-i"] } else { &[] }, &settings);
            assert_eq!(scratch.finishes(&outcome.trail), finishes, "{variant:?}");
        }
    }
}

#[test]
fn the_clock_stops_where_a_track_opens() {
    // The press takes items from 6 to 8, and from 14 on. No stay ends at 6.
    let closed = "return fs_hop[hop].track != 1 ? wanted : wanted < 8 ? FS_MAX(wanted, 6) : FS_MAX(wanted, 14);";
    check(Assumption::AlwaysOpen, "return wanted;", closed, [6 + 8, 14 + 8, 19 + 8]);
}

#[test]
fn a_stay_may_last_longer_than_the_table_says() {
    // The press takes 5, 6 and 7.
    let by_item = "fs_hop[hop].time + (fs_hop[hop].track == 1 ? item : 0)";
    check(Assumption::ExactHopTimes, "fs_hop[hop].time", by_item, [7 + 3, 13 + 3, 20 + 3]);
}
