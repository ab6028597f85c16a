//! The folder of a cluster run, with a stand-in for Slurm that queues nothing. `tests/cluster` uses the real one.

use serde_json::{Value, json};

use crate::check::typed_plan;
use crate::support::{Desk, Ran};

/// A desk with a detached run in `run`, none of whose tasks has started.
fn detached(command: &str) -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("bin")).unwrap();
    desk.script("bin/sbatch", "echo 41");
    ["bin/squeue", "bin/scancel"].iter().for_each(|program| drop(desk.script(program, "")));
    Ran::of(desk.command(&format!("{command} --slurm run --detach")).env("PATH", desk.path("bin"))).exits(0);
    desk
}

/// Without Slurm, as on a laptop to which the folder was copied.
fn collect(desk: &Desk) -> Ran {
    Ran::of(desk.command("collect run --json").env("PATH", ""))
}

/// The typed plan of makespan 18.5 as a task's result, with some claims.
fn result(desk: &Desk, claims: Value) -> Value {
    desk.save("typed.json", &typed_plan());
    desk.run("report first.json typed.json -o full.json").exits(0);
    let mut schedule = desk.load("full.json");
    schedule.as_object_mut().unwrap().extend(claims.as_object().unwrap().clone());
    schedule
}

#[test]
fn without_sbatch_nothing_is_written() {
    let desk = Desk::new();
    Ran::of(desk.command("solve first.json --slurm run").env("PATH", ""))
        .exits(3)
        .says("sbatch was not found")
        .says("login node");
    assert!(!desk.path("run").exists());
    desk.run("collect scratch").exits(2).says("holds no run");
    desk.run("solve first.json --tasks 3").exits(2).says("--slurm");
}

#[test]
fn a_folder_of_other_files_is_refused() {
    let desk = detached("solve first.json --engine native");
    Ran::of(desk.command("solve first.json --slurm .").env("PATH", desk.path("bin"))).exits(2).says("is not empty");
}

#[test]
fn an_illegal_or_damaged_result_counts_as_missing() {
    let desk = detached("solve first.json --items 2 --engine native --tasks 3");
    let mut illegal = result(&desk, json!({"makespan": 14, "total": 25.5}));
    illegal["moves"][7]["time"] = 14.into();
    desk.save("run/results/0.json", &illegal);
    desk.write("run/results/1.json", "{\"moves\": [");
    desk.save("run/results/2.json", &result(&desk, json!({})));
    let ran = collect(&desk).exits(0).says("0.json: move 7").says("task 0 is missing").says("task 1 is missing");
    assert_eq!(ran.json()["makespan"], 18.5);
}

#[test]
fn one_tasks_bound_proves_anothers_schedule_but_a_refuted_claim_proves_nothing() {
    let desk = detached("solve first.json --items 2 --engine native --tasks 2");
    let mut best = desk.json("solve first.json --items 2 --engine native");
    best["status"] = "feasible".into();
    best["stopped_by"] = "time".into();
    best["lower_bound"] = 12.into();
    desk.save("run/results/0.json", &best);
    for (claims, status, bound) in [
        (json!({"lower_bound": 14}), "feasible", json!(14)),
        (json!({"lower_bound": 15.5}), "optimal", json!(15.5)),
        (json!({"lower_bound": 18.5, "status": "optimal"}), "feasible", json!(12)),
    ] {
        desk.save("run/results/1.json", &result(&desk, claims));
        let found = collect(&desk).exits(0).json();
        assert_eq!(json!([found["makespan"], found["status"], found["lower_bound"]]), json!([15.5, status, bound]));
    }
}

#[test]
fn a_bound_on_the_makespan_does_not_prove_the_total() {
    let desk = detached("solve first.json --items 2 --engine native --tasks 1 --objective makespan-then-total");
    desk.save("run/results/0.json", &result(&desk, json!({"objective": "makespan-then-total", "lower_bound": 18.5})));
    assert_eq!(collect(&desk).exits(0).json()["status"], "feasible");
}

#[test]
fn a_task_takes_up_anothers_schedule_but_not_an_illegal_one() {
    let desk = detached("solve z2.json --items 20 --engine native --tasks 2 --node-limit 1");
    let good = desk.json("solve z2.json --items 20 --engine agents");
    desk.save(&format!("run/best/{}_0_1.json", good["makespan"]), &good);
    desk.save("run/best/1_0_1.json", &result(&desk, json!({})));
    desk.run("task run 0").exits(0);
    let found = desk.load("run/results/0.json");
    assert_eq!(found["improvements"][0]["makespan"], good["makespan"]);
}

#[test]
fn a_queue_with_no_room_at_all_is_an_error() {
    let desk = detached("solve first.json --engine native");
    desk.script("bin/sbatch", "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1");
    Ran::of(desk.command("solve first.json --engine native --slurm run").env("PATH", desk.path("bin")))
        .exits(3)
        .says("QOSMaxSubmitJobPerUserLimit")
        .says("no room");
}

#[test]
fn a_result_that_appears_after_its_job_has_left_the_queue_is_awaited() {
    let solve = "solve first.json --items 2 --engine native --tasks 1";
    let desk = detached(solve);
    desk.save("hidden.json", &result(&desk, json!({})));
    // This squeue never knows the job. Its third call, the second after the submission, uncovers the result.
    desk.write("calls", "0\n");
    desk.script(
        "bin/squeue",
        "read -r calls < calls; echo $((calls + 1)) > calls; [ $calls != 2 ] || /bin/mv hidden.json run/results/0.json",
    );
    let ran = Ran::of(desk.command(&format!("{solve} --slurm run --json")).env("PATH", desk.path("bin")));
    assert_eq!(ran.exits(0).json()["makespan"], 18.5);
}
