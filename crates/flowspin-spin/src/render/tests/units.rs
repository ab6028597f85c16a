//! Runs the C programs of `templates/spin/tests`, which hold values computed by hand.

use flowspin_model::Objective;

use super::scratch::{LINE, MERGE, Scratch, plant};
use crate::render::{MODEL_FILE, Variant, render};

fn passes(layout: &str, program: &str) {
    let variant = Variant { objective: Objective::MakespanThenTotal, ..Variant::default() };
    let scratch = Scratch::new(&render(&plant(layout), variant).unwrap());
    let model = scratch.read(MODEL_FILE);
    let includes = model.lines().filter_map(|line| line.strip_prefix('\\'));
    let headers: Vec<&str> = includes.filter(|line| !line.contains("fs_tables.h")).collect();
    scratch.write("model_headers.h", &(headers.join("\n") + "\n"));
    scratch.write("harness.h", include_str!("../../../templates/tests/harness.h"));
    scratch.write("test.c", program);
    scratch.run_c_file("gcc", "test.c");
}

#[test]
fn bounds_have_the_values_computed_by_hand() {
    passes(LINE, include_str!("../../../templates/tests/bounds.c"));
}

#[test]
fn dominance_and_waiting_decide_as_worked_out_by_hand() {
    passes(MERGE, include_str!("../../../templates/tests/dominance.c"));
}
