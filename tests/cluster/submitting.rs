//! What is asked of Slurm, and which of its jobs are taken for ours.

use serde_json::json;

use crate::support::{Desk, Ran, interrupt_after};
use crate::{files, job_ids, queue, slurm, wait_until};

/// Its tasks end at once.
const QUICK: &str = "sweep first.json --engine native --slurm run";

fn cancel(ids: &str) {
    slurm(&format!("scancel {}", ids.replace(',', " ")));
    wait_until("the queue is empty", || queue().is_empty());
}

#[test]
fn the_users_memory_option_replaces_ours_and_an_inherited_allotment_is_not_believed() {
    let desk = Desk::new();
    let line = format!("{QUICK} --vary items=1 --memory-limit 400 --sbatch-arg=--mem-per-c --sbatch-arg=300");
    Ran::of(desk.command(&line).env("SLURM_MEM_PER_NODE", "100")).exits(0);
    let log = desk.read("run/logs/task-0.log");
    assert!(log.contains("keeping to 153 MB"), "{log}");
}

#[test]
fn a_memory_limit_overrides_sbatchs_variables() {
    let desk = Desk::new();
    let line = format!("{QUICK} --vary items=1 --memory-limit 400 --sbatch-arg=--hold --detach");
    Ran::of(desk.command(&line).env("SBATCH_MEM_PER_CPU", "100")).exits(0);
    let asked = slurm("squeue --noheader --format=%m");
    cancel(&job_ids(&desk, "run"));
    assert_eq!(asked, ["578M"]);
}

#[test]
fn a_throttle_holds_across_arrays() {
    let desk = Desk::new();
    let line = format!("{QUICK} --vary items=1..6 --sbatch-arg=-H --sbatch-arg=-a --sbatch-arg=0-99%2 --detach");
    let jobs = desk.json(&line)["jobs"].clone();
    let listed = slurm("squeue --noheader --sort=i --format=%K|%E");
    cancel(&job_ids(&desk, "run"));
    assert_eq!(listed, ["0-3%2|(null)".to_string(), format!("0-1%2|afterany:{}_*(unfulfilled)", jobs[0])]);
}

/// Slurm enforces `MaxSubmitJobs` only with an accounting database, so a wrapper of sbatch refuses in its words.
#[test]
fn a_sweep_larger_than_the_limit_on_queued_jobs_gets_through() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("bin")).unwrap();
    desk.script(
        "bin/sbatch",
        r#"for word; do case $word in --array=*) range=${word#*=} ;; esac; done
        if [ $((${range#*-} - ${range%-*} + 1 + $(squeue --noheader --array | wc -l))) -gt 2 ]; then
          echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
          exit 1
        fi
        PATH=${PATH#*:} exec sbatch "$@""#,
    );
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    let run =
        |more: &str| Ran::of(desk.command(&format!("{QUICK} --vary items=1..5 --json {more}")).env("PATH", &path));

    let detached = run("--detach --sbatch-arg=--hold").exits(0).says("no room for 3 of 5 tasks").json();
    assert_eq!(json!([detached["submitted"], detached["left_over"]]), json!([2, 3]));
    slurm(&format!("scontrol release {}", job_ids(&desk, "run")));
    assert_eq!(run("").exits(0).json()["rows"].as_array().unwrap().len(), 5);
    let tasks_of = |job: &String| desk.load(job)["tasks"].as_array().unwrap().len();
    assert_eq!(files(&desk, "run/jobs").iter().map(tasks_of).sum::<usize>(), 5);
}

#[test]
fn another_job_with_our_id_is_neither_awaited_nor_cancelled() {
    let desk = Desk::new();
    let solve = "solve first.json --engine native --slurm run --tasks 1 --sbatch-arg=--hold";
    desk.json(&format!("{solve} --detach"));
    cancel(&job_ids(&desk, "run"));
    let script = desk.script("other.sh", "true");
    let other =
        slurm(&format!("sbatch --parsable --hold --array=0 --job-name=flowspin {}", script.display())).remove(0);
    let record = json!({"id": other.parse::<u64>().unwrap(), "cluster": null, "first": 0, "tasks": [0]});
    desk.save(&format!("run/jobs/{other}.json"), &record);

    interrupt_after(desk.command(solve).spawn().unwrap(), "submitted job").exits(0);
    let left = queue();
    cancel(&other);
    assert_eq!(left, [format!("{other}_0")]);
}

#[test]
fn a_job_whose_record_names_no_script_is_still_ours() {
    let desk = Desk::new();
    let line = format!("{QUICK} --vary items=1 --sbatch-arg=--hold --detach");
    let id = desk.json(&line)["jobs"][0].clone();
    desk.save(&format!("run/jobs/{id}.json"), &json!({"id": id, "cluster": null, "first": 0, "tasks": [0]}));
    let again = desk.json(&line);
    cancel(&job_ids(&desk, "run"));
    assert_eq!(again["submitted"], 0);
}

#[test]
fn the_program_is_replaced_only_while_no_task_is_in_the_queue() {
    let desk = Desk::new();
    let line = format!("{QUICK} --vary items=1,2 --sbatch-arg=--hold --detach");
    let id = desk.json(&line)["jobs"][0].clone();
    let other_build = b"another build";
    let is_kept = || std::fs::read(desk.path("run/flowspin")).unwrap() == other_build;
    desk.write("run/flowspin", other_build);
    slurm(&format!("scancel {id}_1"));
    desk.run(&line).exits(0).says("with 1 of 2 tasks").says("another build");
    cancel(&job_ids(&desk, "run"));
    assert!(is_kept());

    desk.run(&line).exits(0).says("with 2 of 2 tasks");
    cancel(&job_ids(&desk, "run"));
    assert!(!is_kept());
}
