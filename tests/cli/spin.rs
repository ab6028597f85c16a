//! `solve` through Spin: proofs, limits, and programs that are missing or fail.

use serde_json::json;

use crate::support::{Desk, Ran, interrupt_after, needs_waiting};

#[test]
fn proves_z2() {
    let desk = Desk::new();
    for (items, makespan) in [(2, 200), (3, 216), (4, 232), (5, 244)] {
        let found = desk.json(&format!("solve z2.json --engine spin --items {items} --time-limit 300"));
        let claim =
            [&found["makespan"], &found["lower_bound"], &found["status"], &found["stopped_by"], &found["engine"]];
        assert_eq!(json!(claim), json!([makespan, makespan, "optimal", "proof", "spin"]));
    }
    desk.assert_no_scratch_left();
}

#[test]
fn an_item_waits_where_that_pays_and_each_objective_has_its_own_optimum() {
    let desk = Desk::new();
    desk.save("wait.json", &needs_waiting());
    for (objective, key, value) in
        [("makespan", "makespan", 12), ("total", "total", 19), ("makespan-then-total", "total", 19)]
    {
        let found = desk.json(&format!("solve wait.json --engine spin --objective {objective}"));
        assert_eq!((&found[key], &found["status"]), (&json!(value), &json!("optimal")), "{objective}");
    }
}

#[test]
fn the_summary_tells_the_verdict_and_each_items_way() {
    let ran = Desk::new().run("solve first.json --engine spin").exits(0);
    ran.says("4 items: optimal").says("makespan    25.5 s").says("gap 0.0%").says("waiting").says("press > new");
}

#[test]
fn a_depth_limit_of_the_users_is_no_proof() {
    let found = Desk::new().json("solve z2.json --engine spin --items 5 -m 30");
    assert_eq!(json!([found["status"], found["stopped_by"], found["engine"]]), json!(["feasible", "depth", "serial"]));
}

#[test]
fn a_depth_or_vector_size_of_ours_is_raised() {
    // This compiler shrinks the first vector size that it is given, and its verifier the first depth.
    let desk = Desk::new();
    let here = desk.path("").display().to_string();
    desk.script("pan", &format!("mkdir {here}/ran 2> /dev/null && set -- \"$@\" -m20\nexec {here}/real \"$@\""));
    let compiler = format!(
        "mkdir {here}/built 2> /dev/null && exec gcc \"$@\" -UVECTORSZ -DVECTORSZ=200\n\
         gcc \"$@\" -o {here}/real || exit\n\
         while [ \"$1\" != -o ]; do shift; done; cp {here}/pan \"$2\""
    );
    let mut solve = desk.command("solve z2.json --engine spin --json --verbose");
    let ran = Ran::of(solve.env("CC", desk.script("cc", &compiler))).exits(0);
    assert_eq!(json!([ran.json()["makespan"], ran.json()["status"]]), json!([200, "optimal"]));
    for flag in ["'-DVECTORSZ=", "-m"] {
        let sizes: std::collections::BTreeSet<&str> =
            ran.err.split(' ').filter(|word| word.starts_with(flag) && *word != "-m100").collect();
        assert!(sizes.len() > 1, "{}", ran.err);
    }
}

#[test]
fn a_memory_limit_is_no_proof() {
    let found = Desk::new().json("solve z2.json --engine spin --items 10 --memory-limit 16 --time-limit 300");
    assert_eq!(json!([found["status"], found["stopped_by"], found["engine"]]), json!(["feasible", "memory", "spin"]));
}

#[test]
fn ctrl_c_keeps_the_best_schedule_and_leaves_nothing_behind() {
    let desk = Desk::new();
    let child = desk.command("solve z2.json --engine spin --items 20 --time-limit 600 -o plan.json").spawn().unwrap();
    interrupt_after(child, "makespan").exits(0).says("interrupt");
    assert_eq!(desk.load("plan.json")["engine"], "spin");
    desk.run("check z2.json plan.json").exits(0).says("legal: 20 items");
    desk.assert_no_scratch_left();
}

#[test]
fn with_no_time_the_items_go_one_at_a_time() {
    let found = Desk::new().json("solve z2.json --engine spin --items 4 --time-limit 0");
    assert_eq!(json!([found["engine"], found["stopped_by"], found["makespan"]]), json!(["serial", "time", 704]));
}

#[test]
fn a_missing_or_failing_program_is_exit_3_with_its_words_and_a_fix() {
    let desk = Desk::new();
    let broken = desk.script("broken", "echo 'my own complaint' >&2; exit 7");
    for (variable, fix) in [("SPIN", "install Spin"), ("CC", "install a C compiler")] {
        let solve = || desk.command("solve first.json --engine spin");
        Ran::of(solve().env(variable, "/no/such/program")).exits(3).says("/no/such/program").says(fix);
        Ran::of(solve().env(variable, &broken)).exits(3).says("my own complaint").says(fix);
        Ran::of(desk.command("doctor").env(variable, &broken)).exits(3).says("my own complaint");
    }
    assert_eq!(desk.json("doctor")["works"], true);
    desk.assert_no_scratch_left();
}

#[test]
fn verifiers_are_cached_and_a_damaged_one_is_built_again() {
    let desk = Desk::new();
    let compiles = || desk.run("solve first.json --engine spin --verbose").exits(0).err.contains("pan.c");
    assert!(compiles());
    assert!(!compiles());
    let cache = if cfg!(target_os = "macos") { "Library/Caches" } else { "cache" };
    for entry in std::fs::read_dir(desk.path(cache).join("flowspin/verifiers")).unwrap().flatten() {
        std::fs::write(entry.path(), &std::fs::read(entry.path()).unwrap()[..1000]).unwrap();
    }
    assert!(compiles());
}

#[test]
fn parallel_runs_share_a_cache() {
    let desk = Desk::new();
    let children: Vec<_> =
        (0..4).map(|_| desk.command("solve first.json --engine spin --json").spawn().unwrap()).collect();
    for child in children {
        assert_eq!(Ran::from(child.wait_with_output().unwrap()).exits(0).json()["makespan"], 25.5);
    }
}

#[test]
fn names_stay_text_in_promela_and_c() {
    let desk = Desk::new();
    let name = "*/ } \"%s\\\n#error Öfen {{ 1 }} ??/";
    let layout = json!({
        "name": name, "start": "init", "goal": name,
        "tracks": [{"id": name, "from": "init", "to": name, "time": 999999999.999, "actions": [name]}],
        "products": [{"id": name, "steps": [name]}], "orders": [{"product": name, "count": 3}]
    });
    desk.save("odd.json", &layout);
    let ran = desk.run("solve odd.json --engine spin --json").exits(0).says("\"makespan\": 2999999999.997");
    assert_eq!(ran.json()["moves"][0]["track"], name);
}

#[test]
fn breadth_first_search_proves_on_one_core_where_memory_is_too_small_for_workers() {
    let desk = Desk::new();
    let solve = "solve z2.json --search bfs --memory-limit 55 --time-limit 300 --json";
    let found = desk.run(solve).exits(0).says("on one core").json();
    assert_eq!(json!([found["makespan"], found["status"], found["engine"]]), json!([200, "optimal", "spin"]));
    for (limit, cause) in [("-m 20", "depth"), ("--items 9", "memory")] {
        let found = desk.run(&format!("{solve} {limit}")).exits(0).json();
        assert_eq!(json!([found["status"], found["stopped_by"]]), json!(["feasible", cause]));
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn breadth_first_search_goes_on_with_one_core_if_shared_memory_is_refused() {
    let desk = Desk::new();
    let body = "case \"$*\" in *-u[0-9]*) echo 'cpu00: no shared memory n=0'; exit 1; esac; exec $real \"$@\"";
    let ran = Ran::of(&mut crate::signals::with_verifier(
        &desk,
        "solve first.json --search bfs --time-limit 300 --json",
        body,
    ));
    let found = ran.exits(0).says("refuses").says("on one core").json();
    assert_eq!(json!([found["makespan"], found["status"]]), json!([25.5, "optimal"]));
}

#[test]
fn a_running_floor_is_solved_or_proved_locked() {
    let locked = crate::verify::running_ring(&["belt", "belt", "oven"]);
    let found = locked.run("solve ring.json --engine spin --json").exits(1).json();
    assert_eq!(found["status"], "infeasible");

    // The two tiles finish at 8 and 10. Only then is the one carrier free for the third, which needs 6.
    let desk = crate::verify::running_ring(&["belt", "belt"]);
    for mode in ["--keep kept", "--model lvt", "--search bfs"] {
        let found = desk.json(&format!("solve ring.json --engine spin --threads 1 {mode}"));
        let claim = serde_json::json!([found["status"], found["engine"], found["makespan"]]);
        assert_eq!(claim, serde_json::json!(["optimal", "spin", 16]), "{mode}");
    }
}
