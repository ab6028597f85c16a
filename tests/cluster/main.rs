//! Tests on a real Slurm of two nodes with two cores each, and arrays of at most four tasks. `ci/cluster` provides it.

#[expect(dead_code, reason = "these tests need only part of it")]
#[path = "../cli/support.rs"]
mod support;

mod submitting;

use std::collections::BTreeSet;
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};
use support::{Desk, Ran, interrupt_after};

fn slurm(line: &str) -> Vec<String> {
    let words: Vec<&str> = line.split(' ').collect();
    Ran::of(Command::new(words[0]).args(&words[1..])).exits(0).out.lines().map(String::from).collect()
}

fn queue() -> Vec<String> {
    slurm("squeue --noheader --array --format=%i")
}

fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let came_true = (0..1200).any(|_| holds() || (std::thread::sleep(Duration::from_millis(100)), false).1);
    assert!(came_true, "gave up waiting until {what}");
}

fn files(desk: &Desk, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(desk.path(folder)).into_iter().flatten().flatten();
    let names: BTreeSet<String> =
        entries.map(|entry| entry.file_name().into_string().unwrap()).filter(|name| !name.starts_with('.')).collect();
    names.into_iter().map(|name| format!("{folder}/{name}")).collect()
}

fn job_ids(desk: &Desk, folder: &str) -> String {
    files(desk, &format!("{folder}/jobs"))
        .iter()
        .map(|job| desk.load(job)["id"].to_string())
        .collect::<Vec<_>>()
        .join(",")
}

fn values(sweep: &Value) -> Value {
    sweep["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| json!([row["values"], row["makespan"], row["lower_bound"], row["status"]]))
        .collect()
}

#[test]
fn a_sweep_on_two_nodes_proves_what_it_does_locally() {
    let (desk, folder) = (Desk::new(), "it's 100%a \"done\" $HOME");
    let sweep = "sweep z2.json --vary items=3,4 --vary carriers=1..3 --time-limit 200";
    let on_cluster = format!(
        "{sweep} --slurm {} --threads 2 --memory-limit 400 --sbatch-arg --partition=main",
        shlex::try_quote(folder).unwrap()
    );
    let found = desk.json(&on_cluster);
    assert_eq!(values(&found), values(&desk.json(&format!("{sweep} --engine native"))));
    assert!(found["rows"].as_array().unwrap().iter().all(|row| row["status"] == "optimal" && row["engine"] == "spin"));

    let jobs = slurm(&format!("squeue --noheader --states=all --format=%N|%C|%m|%l --jobs={}", job_ids(&desk, folder)));
    assert_eq!(jobs.len(), 6);
    assert_eq!(BTreeSet::from_iter(jobs), ["n1|2|578M|5:00", "n2|2|578M|5:00"].map(String::from).into());
    assert_eq!(files(&desk, &format!("{folder}/logs")).len(), 12);

    assert_eq!(desk.json(&on_cluster), found);
    assert_eq!(files(&desk, &format!("{folder}/jobs")).len(), 2);
    desk.run(&format!("{on_cluster} --seed 1")).exits(2).says("another run").says("--seed");
    desk.run(&on_cluster.replace("z2.json", "loop.json")).exits(2).says("the layout");
}

#[test]
fn a_spin_swarm_returns_the_best_of_its_tasks() {
    let desk = Desk::new();
    let compiler = desk.script("cc", &format!("echo >> {}; exec gcc \"$@\"", desk.path("compiled").display()));
    let mut solve = desk.command(
        "solve z2.json --items 12 --engine spin --search swarm --time-limit 6 --slurm run --tasks 4 -o best.json",
    );
    Ran::of(solve.env("CC", compiler)).exits(0);
    let (best, results) = (desk.load("best.json"), files(&desk, "run/results"));
    let of_tasks = |key: &str| results.iter().map(|file| desk.load(file)[key].as_u64().unwrap()).collect::<Vec<_>>();
    assert_eq!((results.len(), &best["engine"]), (4, &json!("spin")));
    assert_eq!(best["makespan"].as_u64(), of_tasks("makespan").into_iter().min());
    assert_eq!(best["lower_bound"].as_u64(), of_tasks("lower_bound").into_iter().max());
    desk.run("check z2.json best.json").exits(0).says("12 items");
    assert_eq!(desk.read("compiled"), "\n");
}

#[test]
fn a_cancelled_task_loses_only_its_own_row() {
    let desk = Desk::new();
    let sweep = "sweep z2.json --vary items=2,30,3 --engine native --time-limit 12 --slurm run --json";
    let waiting = desk.command(sweep).spawn().unwrap();
    wait_until("the long row runs alone", || {
        files(&desk, "run/results").len() == 2 && files(&desk, "run/best").iter().any(|file| file.ends_with("_1.json"))
    });
    slurm(&format!("scancel {}_1", job_ids(&desk, "run")));
    let first = Ran::from(waiting.wait_with_output().unwrap())
        .exits(3)
        .says("task 1 (items=30) is missing")
        .says("CANCELLED")
        .json();
    assert_eq!(values(&first), json!([[{"items": 2}, 200, 200, "optimal"], [{"items": 3}, 216, 216, "optimal"]]));
    assert_eq!(desk.run("collect run --json").exits(3).says("items=30").json(), first);

    let second = desk.run(sweep).exits(0).says("with 1 of 3 tasks").json();
    assert_eq!(json!([second["rows"][0], second["rows"][2]]), first["rows"]);
    assert_eq!(second["rows"][1]["values"], json!({"items": 30}));
}

#[test]
fn ctrl_c_leaves_no_job_and_keeps_the_best() {
    let desk = Desk::new();
    let solve = desk
        .command("solve z2.json --items 30 --engine native --time-limit 600 --slurm run --tasks 7 --json")
        .spawn()
        .unwrap();
    let found = interrupt_after(solve, "best so far").exits(0).json();
    assert_eq!(queue(), [""; 0]);
    assert_eq!(
        json!([found["engine"], found["stopped_by"], found["status"]]),
        json!(["native", "interrupt", "feasible"])
    );
    assert_eq!(desk.json("collect run")["moves"], found["moves"]);
}

#[test]
fn a_proof_ends_the_other_tasks_of_a_detached_run() {
    let desk = Desk::new();
    let submitted =
        desk.json("solve z2.json --items 5 --engine native --time-limit 600 --slurm 'back\\slash' --tasks 8 --detach");
    assert_eq!((&submitted["submitted"], submitted["jobs"].as_array().unwrap().len()), (&json!(8), 2));
    wait_until("the queue is empty", || queue().is_empty());
    assert!(files(&desk, "back\\slash/results").len() <= 4);
    let ran = desk.run("collect 'back\\slash' --json -o plan.html").exits(0);
    assert_eq!(
        (json!([ran.json()["makespan"], ran.json()["status"]]), ran.err.as_str()),
        (json!([244, "optimal"]), "wrote plan.html\n")
    );
}

#[test]
fn tasks_in_the_queue_are_not_submitted_again_and_a_requeued_one_goes_on() {
    let desk = Desk::new();
    let solve = "solve z2.json --items 30 --engine native --time-limit 5 --slurm run --tasks 2";
    let job = desk.json(&format!("{solve} --detach --sbatch-arg=--hold"))["jobs"][0].to_string();
    assert_eq!(desk.json(&format!("{solve} --detach"))["submitted"], 0);
    desk.run("collect run").exits(3).says("is PENDING").says("no task has written a schedule");
    slurm(&format!("scontrol release {job}"));
    wait_until("both run", || ["run/logs/task-0.log", "run/logs/task-1.log"].iter().all(|log| desk.path(log).exists()));
    slurm(&format!("scontrol requeue {job}_0"));
    // Slurm holds a requeued job back for two minutes, unless told otherwise. Its node refuses it in the same second.
    wait_until("it waits again", || slurm(&format!("squeue --noheader --format=%T --jobs={job}_0")) == ["PENDING"]);
    slurm(&format!("scontrol update JobId={job}_0 StartTime=now+3"));
    assert_eq!(desk.json(solve)["stopped_by"], "time");
    assert_eq!((files(&desk, "run/results").len(), files(&desk, "run/jobs").len()), (2, 1));
}

#[test]
fn a_refused_job_and_a_failed_task_come_with_slurms_words() {
    let desk = Desk::new();
    desk.run("solve first.json --engine native --slurm refused --sbatch-arg=--partition=none")
        .exits(3)
        .says("invalid partition specified: none");
    let failed = desk
        .run("sweep first.json --vary items=1 --engine spin --slurm failed --sbatch-arg=--export=ALL,SPIN=/no/spin")
        .exits(3);
    failed.says("task 0 (items=1) is missing").says("ended as FAILED (NonZeroExitCode)").says("Spin was not found");
    assert_eq!(queue(), [""; 0]);
}
