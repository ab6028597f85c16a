//! `generate`, `--keep` and `trail`.

use std::process::Command;

use crate::support::{Desk, Ran};

/// Runs the commands that `generate` prints.
pub fn search_by_hand(desk: &Desk, options: &str) {
    let printed = desk.run(&format!("generate {options}")).exits(0).out;
    let commands: Vec<&str> = printed.lines().filter_map(|line| line.strip_prefix("  ")).collect();
    Ran::of(Command::new("sh").args(["-ec", &commands.join("\n")]).current_dir(desk.path(""))).exits(0);
}

#[test]
fn the_printed_commands_write_trails_that_read_back() {
    let desk = Desk::new();
    search_by_hand(&desk, "z2.json --items 3 --out 'my model'");
    let found = desk.json("trail 'my model' cost_216.trail -o plan.json");
    assert_eq!((&found["makespan"], &found["status"]), (&216.into(), &"feasible".into()));
    desk.run("check z2.json plan.json").exits(0);
    assert!(desk.read("my model/model.pml").contains("chan track0 = [3] of { byte };\t/* \"switch5-switch4\" */"));
}

#[test]
fn keep_holds_a_trail_for_each_improvement() {
    let desk = Desk::new();
    let solved = desk.json("solve z2.json --items 4 --engine spin --keep kept");
    let improvements = solved["improvements"].as_array().unwrap();
    assert!(improvements.len() > 1);
    let replay = |improvement: &serde_json::Value| desk.json(&format!("trail kept {}", improvement["trail"]));
    improvements.iter().for_each(|improvement| assert_eq!(replay(improvement)["makespan"], improvement["makespan"]));
    assert_eq!(replay(improvements.last().unwrap())["moves"], solved["moves"]);
}

#[test]
fn a_cut_off_or_foreign_trail_is_refused() {
    let desk = Desk::new();
    desk.json("solve z2.json --engine spin --keep z2");
    desk.json("solve first.json --engine spin --keep first");
    let whole = desk.read("z2/cost_200.trail");
    let lines: Vec<&str> = whole.lines().collect();
    desk.write("half.trail", lines[..lines.len() / 2].join("\n"));
    desk.run("trail z2 half.trail").exits(2).says("cut off");
    desk.write("torn.trail", "-4:-4:-4\n1:1:");
    desk.run("trail z2 torn.trail").exits(2).says("line 2");
    desk.run("trail first z2/cost_200.trail").exits(2).says("another model");
    desk.write("unmarked.trail", lines[..lines.len() - 1].join("\n"));
    desk.run("trail first unmarked.trail").exits(2).says("another model");
    desk.run("trail scratch half.trail").exits(2).says("holds no model");
}
