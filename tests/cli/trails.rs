//! `generate`, `--keep` and `trail`.

use std::process::Command;

use serde_json::json;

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
fn a_working_day_shows_in_the_promela_and_its_trails_are_named_by_tardiness() {
    let desk = Desk::new();
    let product = |id| json!({"id": id, "steps": ["spray"]});
    let layout = json!({
        "start": "in", "goal": "out", "objective": "tardiness-then-makespan",
        "tracks": [{"id": "booth", "from": "in", "to": "out", "time": 4, "actions": ["spray"], "setup": 3, "closed": [[5, 7]]}],
        "products": [product("black"), product("white")],
        "orders": [{"product": "black", "count": 2}, {"product": "white", "due": 8, "weight": 2}]
    });
    desk.save("day.json", &layout);
    search_by_hand(&desk, "day.json --objective tardiness-then-makespan --out day");
    let model = desk.read("day/model.pml");
    assert!(model.contains("int set_for0 = -1;") && model.contains("is_open(0) && is_set_up(0)"), "{model}");
    // White is set up for by 3 and done at 9, which is 1 late. Black follows from 12 to 20.
    let found = desk.json("trail day cost_2_20.trail");
    assert_eq!(json!([found["tardiness"], found["makespan"]]), json!([2, 20]));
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
fn trails_from_runs_on_neighbourhoods_replay_with_no_settings() {
    let desk = Desk::new();
    let solve = desk
        .command("solve loop.json --items 14 --engine spin --threads 2 --keep kept --time-limit 600 --json --verbose")
        .spawn()
        .unwrap();
    let (mut walks, mut is_walking) = (0, false);
    // Runs by score and along a guide take turns. Stop when there have been some of both.
    let solved = crate::support::interrupt_when(solve, |line| {
        walks += usize::from(line.contains("FS_GUIDE") && is_walking);
        is_walking |= line.contains("FS_WIDTH");
        walks > 60
    });
    let solved = solved.exits(0).json();
    let improvements = solved["improvements"].as_array().unwrap();
    // The last has the costs that the last pass left, which may be lower than its trail's.
    for improvement in improvements.iter().rev().skip(1).take(8) {
        assert_eq!(desk.json(&format!("trail kept {}", improvement["trail"]))["total"], improvement["total"]);
    }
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
