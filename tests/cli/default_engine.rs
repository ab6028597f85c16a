//! Plain `solve`: Spin first, and the native engine where Spin has no proof.

use crate::support::{Desk, Ran};

#[test]
fn spin_solves_and_proves_a_small_batch_alone() {
    let ran = Desk::new().run("solve z2.json --items 2 --time-limit 300 --json").exits(0);
    assert_eq!([&ran.json()["engine"], &ran.json()["status"]], ["spin", "optimal"]);
    assert!(!ran.err.contains("native"), "{}", ran.err);
}

#[test]
fn a_large_batch_goes_to_the_native_engine_at_once() {
    let ran = Desk::new().run("solve z2.json --items 200 --time-limit 1 --json --verbose").exits(0);
    assert_eq!(ran.json()["engine"], "native");
    assert_eq!(ran.err.matches("too large for Spin").count(), 1);
    assert!(!ran.err.contains("$ "), "a program was run: {}", ran.err);
}

#[test]
fn the_native_engine_carries_on_when_spin_has_used_its_share() {
    let desk = Desk::new();
    let mut solve = desk.command("solve first.json --time-limit 6 --json");
    let ran = Ran::of(solve.env("CC", desk.script("cc", "exec sleep 60"))).exits(0);
    assert_eq!(ran.err.matches("the native engine carries on").count(), 1);
    assert_eq!([&ran.json()["engine"], &ran.json()["status"]], ["native", "optimal"]);
    desk.assert_no_scratch_left();
}

#[test]
fn spin_is_not_helped_when_it_or_one_of_its_options_is_named() {
    let desk = Desk::new();
    let slow = desk.script("cc", "exec sleep 60");
    for option in ["--engine spin", "--max-depth 9000"] {
        let mut solve = desk.command(&format!("solve z2.json --items 20 --time-limit 0.5 --json {option}"));
        assert_eq!(Ran::of(solve.env("CC", &slow)).exits(0).json()["engine"], "serial");
    }
}

#[test]
fn progress_never_shows_a_rate_of_zero() {
    let ran = Desk::new().run("solve z2.json --items 30 --engine native --threads 1 --node-limit 20000").exits(0);
    assert!(ran.err.contains(" states/s"), "{}", ran.err);
    assert!(!ran.err.contains(" 0 states/s"), "{}", ran.err);
}
