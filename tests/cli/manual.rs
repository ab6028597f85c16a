//! Runs the commands of the README and the tutorial, and compares what they print.
//!
//! A `console` block holds commands after `$ `, each followed by lines that it must print, in that order.
//! A line that ends in `…` gives only the start of one.
//! A block that opens with `jsonc NAME` is a file that the reader is asked to save.
//! One that opens with `diff NAME` is an edit of that file: each `-` line's text gives way to the `+` lines after it.

use std::process::Command;

use crate::support::{Desk, Ran};

fn matches(printed: &str, wanted: &str) -> bool {
    wanted.strip_suffix('…').map_or(printed == wanted, |start| printed.starts_with(start.trim_end()))
}

fn edited(text: String, changes: &str) -> String {
    format!("\n{changes}").split("\n- ").skip(1).fold(text, |text, change| {
        let (old, new) = change.split_once("\n+ ").unwrap();
        assert_eq!(text.matches(old).count(), 1, "{old:?} in {text}");
        text.replace(old, &new.replace("\n+ ", "\n"))
    })
}

fn follow(page: &str) {
    let (desk, mut commands) = (Desk::new(), 0);
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_flowspin"));
    let path = format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    for (kind, body) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if let Some(name) = kind.strip_prefix("jsonc ") {
            desk.write(name, body);
        }
        if let Some(name) = kind.strip_prefix("diff ") {
            desk.write(name, edited(desk.read(name), body));
        }
        for step in format!("\n{body}").split("\n$ ").skip(1).filter(|_| kind == "console") {
            let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
            let mut shell = Command::new("sh");
            shell
                .args(["-c", line])
                .current_dir(desk.path(""))
                .env("PATH", &path)
                .env("XDG_CACHE_HOME", desk.path("cache"));
            let ran = Ran::of(&mut shell).exits(i32::from(expected.contains("can jam")));
            let mut printed = ran.out.lines();
            for wanted in expected.lines().filter(|line| !line.is_empty() && line.trim() != "…") {
                assert!(printed.any(|line| matches(line, wanted)), "`{line}` did not print {wanted:?}:\n{}", ran.out);
            }
            commands += 1;
        }
    }
    assert!(commands >= 4);
}

#[test]
fn the_readme_is_true() {
    follow(include_str!("../../README.md"));
}

#[test]
fn the_tutorial_is_true() {
    follow(include_str!("../../docs/tutorial.md"));
}
