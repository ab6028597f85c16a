//! Signals that reach flowspin's children too, as those of Slurm and systemd do.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Desk, Ran};

const SOLVE: &str = "solve z2.json --engine spin --items 20 --threads 1 --memory-limit 200 --time-limit 600 --json";

/// A command whose verifiers are the shell script `body`, in which `$real` is the true verifier.
pub fn with_verifier(desk: &Desk, line: &str, body: &str) -> Command {
    let here = desk.path("").display().to_string();
    desk.script("body", body);
    let compiler = format!(
        "real={here}/real$$\n\
         gcc \"$@\" -o $real || exit\n\
         while [ \"$1\" != -o ]; do shift; done\n\
         printf '#!/bin/sh\\nhere={here} real=%s\\n. {here}/body\\n' $real > \"$2\"; chmod +x \"$2\""
    );
    // The compiler's date is part of the cache's key, so it is written once.
    if !desk.path("cc").exists() {
        desk.script("cc", &compiler);
    }
    let mut command = desk.command(line);
    command.env("CC", desk.path("cc"));
    command
}

/// Checks that the result is the last schedule that the stand-in has noted in `announced`.
#[track_caller]
fn assert_announced_schedule_survives(desk: &Desk, found: &Value) {
    let announced = desk.read("announced");
    let last = announced.lines().rfind(|line| line.starts_with("BEST")).unwrap();
    let trail = last.rsplit(' ').next().unwrap();
    assert_eq!(json!([found["engine"], found["stopped_by"]]), json!(["spin", "interrupt"]));
    assert_eq!(found["improvements"].as_array().unwrap().last().unwrap()["trail"], trail);
    desk.assert_no_scratch_left();
}

#[test]
fn the_best_schedule_survives_a_signal_to_pan_in_a_search_or_a_replay() {
    let desk = Desk::new();
    let search = r#"case "$*" in *-S*) ;; *)
        $real "$@" > $here/announced
        grep ^BEST $here/announced > $here/best || exec cat $here/announced
        tail -n 1 $here/best"#;
    for end in ["kill -TERM $$", "kill -HUP $$", "echo Interrupted; exit", "kill -TERM $PPID; exit 1"] {
        let body = format!("{search}; {end}\nesac\nexec $real \"$@\"");
        assert_announced_schedule_survives(&desk, &Ran::of(&mut with_verifier(&desk, SOLVE, &body)).exits(0).json());
    }
    for (number, end) in ["kill -TERM $$", "echo Interrupted; exit"].iter().enumerate() {
        let body = format!(
            "{search}; exec sleep 600\nesac\n\
             mkdir $here/cut{number} 2> /dev/null || exec $real \"$@\"\n\
             $real \"$@\" | head -n 9; kill -TERM $PPID; {end}"
        );
        assert_announced_schedule_survives(&desk, &Ran::of(&mut with_verifier(&desk, SOLVE, &body)).exits(0).json());
    }
}

#[test]
fn a_signal_to_spin_or_the_compiler_is_an_interrupt() {
    let desk = Desk::new();
    for variable in ["SPIN", "CC"] {
        for body in ["kill -TERM $$", "kill -TERM $PPID; exit 1"] {
            let program = desk.script("stopped", body);
            let solved = Ran::of(desk.command(SOLVE).env(variable, &program)).exits(0).json();
            assert_eq!(solved["stopped_by"], "interrupt");
            let verified = Ran::of(desk.command("verify z2.json --items 20 --json").env(variable, &program));
            assert_eq!(verified.exits(4).json()["stopped_by"], "interrupt");
        }
    }
}

#[test]
fn verify_keeps_its_jam_when_a_signal_ends_the_search_for_a_shorter_one() {
    let desk = crate::verify::ring(None);
    let verify = |body| Ran::of(&mut with_verifier(&desk, "verify ring.json --json", body));
    let found = verify("case \"$*\" in *-i*) kill -TERM $$; esac; exec $real \"$@\"").exits(1).json();
    assert_eq!(json!([found["verdict"], found["shortest"], found["stopped_by"]]), json!(["jam", false, "interrupt"]));
    let found = verify("kill -TERM $$").exits(4).json();
    assert_eq!(json!([found["verdict"], found["stopped_by"]]), json!(["unknown", "interrupt"]));
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn breadth_first_workers_end_with_a_killed_flowspin() {
    use std::fs;
    use std::time::{Duration, Instant};

    let desk = Desk::new();
    let scratch = desk.path("scratch").canonicalize().unwrap();
    let workers = || -> Vec<i32> {
        let is_worker = |process: &fs::DirEntry| {
            fs::read_link(process.path().join("cwd")).is_ok_and(|folder| folder.starts_with(&scratch))
                && fs::read_to_string(process.path().join("cmdline")).is_ok_and(|line| line.contains("-u3"))
        };
        let processes = fs::read_dir("/proc").unwrap().flatten().filter(is_worker);
        processes.filter_map(|process| process.file_name().to_str()?.parse().ok()).collect()
    };
    let comes_to = |count: usize, patience: Duration| {
        let started = Instant::now();
        while started.elapsed() < patience {
            if workers().len() == count {
                return true;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        false
    };
    let solve = "solve z2.json --items 9 --search bfs --threads 3 --memory-limit 300 --time-limit 600";
    let mut flowspin = desk.command(solve).spawn().unwrap();
    let have_started = comes_to(3, Duration::from_secs(120));
    flowspin.kill().unwrap();
    flowspin.wait().unwrap();
    let have_ended = comes_to(0, Duration::from_secs(20));
    for worker in workers() {
        // SAFETY: `kill` touches no memory, and the process works in this test's own folder.
        unsafe { libc::kill(worker, libc::SIGKILL) };
    }
    assert!(have_started);
    assert!(have_ended);
}
