//! `import`, on small files in each spelling.

use serde_json::{Value, json};

use crate::support::Desk;

fn import(desk: &Desk, text: &str, options: &str) -> Value {
    desk.write("shop.txt", text);
    let ran = desk.run(&format!("import shop.txt {options}")).exits(0).says("jobs");
    desk.write("shop.json", &ran.out);
    ran.json()
}

fn optimum(desk: &Desk, text: &str, options: &str) -> Value {
    import(desk, text, options);
    let found = desk.json("solve shop.json --engine native");
    assert_eq!(found["status"], "optimal");
    found["makespan"].clone()
}

#[test]
fn every_spelling_of_a_flow_shop_gives_one_layout() {
    let desk = Desk::new();
    let clean = import(&desk, "3 2\n1 1 2 5\n1 1 2 5\n1 9 2 0\n", "");
    assert_eq!(clean["products"][2]["steps"], json!([{"id": "op1", "at": {"M1": 9}}, {"id": "op2", "at": {"M2": 0}}]));
    for spelling in [
        "number of jobs, number of machines, seed :\r\n  3  2  873654221  12  11\r\nprocessing times :\r\n 1 1 9\r\n 5 5 0",
        "3 2 873654221 12 11\n1 1 9\n5 5 0\n",
        "3 2\n\n1\t1\t9 \n5 5 0\n\n",
        "3 2\n1 5\n1 5\n9 0\n",
        "3\n2\n1\t5\n1\t5\n9\t0\n",
        "３　２\n１　１　９\n５　５　０\n",
        "3,2\n1,1,9\n5,5,0\n",
        "Number of machines\n2\nNumber of jobs\n3\n1 1 9\n5 5 0\n",
        "3 2\nThe work, in minutes\n1 1 9\n5 5 0\n",
        "   M1 M2\nJ1: 1 5\nJ2: 1 5\nJ3: 9 0\n",
        "Machine 1: 1 1 9\nMachine 2: 5 5 0\n",
        "3 2\n1 1 5\n2 1 5\n3 9 0\n",
        "2 3\n1 1 2 5\n1 1 2 5\n1 9 2 0\n",
        "3  2\n  1  1  2  5\n  1  1\n  2  5\n  1  9  2  0\n",
    ] {
        assert_eq!(import(&desk, spelling, ""), clean, "{spelling}");
    }
}

#[test]
fn buffers_change_the_problem() {
    let desk = Desk::new();
    let line = "4 2\n1 1 1 12\n5 5 5 1\n";
    assert_eq!(
        json!(["0", "1", "unlimited"].map(|n| optimum(&desk, line, &format!("--buffer {n}")))),
        json!([24, 19, 17])
    );
    let crossing = "2 2\n0 3 1 3\n1 3 0 3\n";
    assert_eq!(
        json!(["0", "1", "unlimited"].map(|n| optimum(&desk, crossing, &format!("--buffer {n}")))),
        json!([12, 6, 6])
    );
}

#[test]
fn every_spelling_of_a_job_shop_gives_one_layout() {
    let desk = Desk::new();
    let clean = import(&desk, "# two jobs\n2 3\n1 4 2 5 3 6 # the first\n3 7 1 8 2 9\n", "");
    assert_eq!(
        clean["tracks"][3],
        json!({"id": "store", "from": "shop", "to": "shop", "time": 0, "capacity": "unlimited", "discipline": "any"})
    );
    assert_eq!(
        import(&desk, "Nb of jobs, Nb of Machines\n2 3 1 1 20 19\nTimes\n4 5 6\n7 8 9\nMachines\n1 2 3\n3 1 2", ""),
        clean
    );
    for header in ["2 3", "2 3 1", "2\t3\t1.5"] {
        assert_eq!(import(&desk, &format!("{header}\n3 1 1 4 1 2 5 1 3 6 \n\n3 1 3 7 1 1 8 1 2 9\n"), ""), clean);
    }
}

#[test]
fn pairs_in_one_order_are_a_flow_shop_unless_told() {
    let desk = Desk::new();
    desk.write("shop.txt", "2 2\n0 1 1 2\n0 3 1 4\n");
    desk.run("import shop.txt").exits(0).says("flowshop, 2 jobs, 2 machines").says("--format jobshop");
    desk.run("import shop.txt --format jobshop").exits(0).says("jobshop, 2 jobs").says("store");
    desk.run("import shop.txt --format fjsp").exits(2);
}

#[test]
fn two_readings_that_differ_need_a_format() {
    let desk = Desk::new();
    desk.write("shop.txt", "2 2\n1 1 2 1\n1 1 2 2\n");
    desk.run("import shop.txt").exits(2).says("--format flowshop or --format fjsp");
    assert_eq!(optimum(&desk, "2 2\n1 1 2 1\n1 1 2 2\n", "--format fjsp"), 3);
    desk.write("shop.fjs", desk.read("shop.txt"));
    desk.run("import shop.fjs").exits(0).says("fjsp, 2 jobs");
}

#[test]
fn an_instance_is_chosen_by_name_or_number() {
    let desk = Desk::new();
    let library = "Each instance below has 2 jobs; see pages\n225-251.\n +++\n instance one\n +++\n Shop of 2 x 2, no. 7\n 2 2\n \
                   0 1 1 2\n 1 3 0 4\n +++\n instance reC02\n 1 2\n 0 5 1 6\n +++ EOF +++\n";
    assert_eq!(import(&desk, library, "--instance REC02")["name"], "reC02");
    assert_eq!(import(&desk, library, "--instance 1")["name"], "one");
    desk.run("import shop.txt").exits(2).says("1  one: jobshop, 2 jobs").says("2  reC02").says("--instance");
    desk.run("import shop.txt --instance rec03").exits(2).says("did you mean `reC02`?");
    assert_eq!(optimum(&desk, "3 1\n1 2 3\n3 1\n4 5 6\n", "--instance 2"), 15);
}

#[test]
fn a_broken_file_is_refused_at_its_line() {
    let desk = Desk::new();
    for (text, line, words) in [
        ("2 2\n0 3 1 2\n1 4 2 1\n", 3, "machines 0 and 2 both occur"),
        ("3 2 1\n1 1 1 4\n2 1 1 2 1 2 3\n", 1, "3 jobs are announced and 2 given"),
        ("4000000000 4000000000\n0 1\n", 1, "more than the limit"),
        ("2 3\n0 1 1 2 2 3\n0 1 1 2 2\n", 3, "job 2 has 5 numbers where 6 are expected"),
        ("2 3\n0 1 1 2 2 3\n0 1 1 2O 2 3\n", 3, "the time `2O` is not a number"),
        ("1 3\n0 1 1 2 2 3\n0 1 1 2 2 3\n", 3, "left over"),
        ("2 3\n0 1 1 2 2 3\n0 1 1 -2 2 3\n", 3, "is negative"),
        ("3 2\n0 1 1 2\n0 3 1 4\n0 5 1 6\n0 1 1\n1 0 1\n1 1 0\n", 1, "set-up times for 1 of 2 machines"),
        ("3 2\n2 1\n6 2\n4 3\n5 1\n", 1, "--format hybrid"),
        ("9 9 1 2\n1 2 9 9\n", 1, "--rows jobs or --rows machines"),
    ] {
        desk.write("bad.txt", text);
        desk.run("import bad.txt").exits(2).says(&format!("bad.txt:{line}:")).says(words);
    }
}

#[test]
fn rows_says_what_a_row_of_a_matrix_is() {
    let desk = Desk::new();
    let clean = import(&desk, "3 2\n1 1 9\n5 5 0\n", "");
    assert_eq!(import(&desk, "2 3\n1 1 9\n5 5 0\n", "--rows machines"), clean);
    assert_eq!(import(&desk, "2 3\n1 5\n1 5\n9 0\n", "--rows jobs"), clean);
    assert_eq!(import(&desk, "1 1 9\n5 5 0\n", "--rows machines"), clean);
    assert_eq!(import(&desk, "1 5\n1 5\n9 0\n", "--rows jobs"), clean);
    let square = "2 2\n6 7\n8 9\n";
    assert_eq!(import(&desk, square, "")["products"][0]["steps"][1]["at"], json!({"M2": 8}));
    desk.run("import shop.txt").exits(0).says("square").says("--rows jobs").says("--format openshop");
    assert_eq!(import(&desk, square, "--rows jobs")["products"][0]["steps"][1]["at"], json!({"M2": 7}));
}

#[test]
fn jobs_may_differ_in_length() {
    let desk = Desk::new();
    let clean = import(&desk, "2 2\n0 4 1 3 0 2\n1 5\n", "");
    desk.run("import shop.txt").exits(0).says("from 1 (job 2) to 3 steps");
    assert_eq!(clean["products"][0]["steps"][2]["at"], json!({"M0": 2}));
    assert_eq!(clean["products"][1]["steps"], json!([{"id": "op1", "at": {"M1": 5}}]));
    for spelling in [
        "2 2\n0 4 1 3 0 2 -1 -1\n1 5 -1 -1\n",
        "2 2\n0 4 1 3 0 2 -1\n1 5 -1\n",
        "2 2\n3 0 4 1 3 0 2\n1 1 5\n",
        "# jobs: 2\n# machines: 2\njob machine time\n--- ------- ----\n0 0 4 1 3 0 2\n1 1 5\n",
        "n = 2\nm = 2\nJob 1: (0,4) (1,3) (0,2)\nJob 2: (1,5)\n",
    ] {
        assert_eq!(import(&desk, spelling, ""), clean, "{spelling}");
    }
}

#[test]
fn an_open_shop_has_no_order_of_steps() {
    let desk = Desk::new();
    assert_eq!(optimum(&desk, "2 2\n3 3\n3 3\n", ""), 9);
    for spelling in ["2 2\n3 3\n3 3\n", "2 2 1 1 6 6\nprocessing times :\n3 3\n3 3\nmachines :\n1 2\n1 2\n"] {
        assert_eq!(optimum(&desk, spelling, "--format openshop"), 6);
    }
    let sparse = import(&desk, "2 3\n4 0 5\n1 2 3\n", "--format openshop");
    assert_eq!(sparse["products"][0]["steps"][1]["at"], json!({"M3": 5}));
}

#[test]
fn a_hybrid_shop_has_several_machines_to_a_stage() {
    let desk = Desk::new();
    for spelling in ["3 2\n3 1\n6 1\n6 1\n6 1\n", "3\n2\n3 1\n6 6 6\n1 1 1\n", "3 2\n3 1\n6 6 6 1\n6 9 9 1\n9 9 6 1\n"]
    {
        assert_eq!(optimum(&desk, spelling, "--format hybrid"), 9, "{spelling}");
    }
}

#[test]
fn further_matrices_are_set_ups_from_row_to_column() {
    let desk = Desk::new();
    let ruiz = import(&desk, "2 2\n1 4 2 3\n1 2 2 5\nSSD\nM0\n0 1\n7 0\nM1\n0 0\n4 0\n", "");
    assert_eq!(ruiz["tracks"][0]["setup"], json!({"from": {"job1": {"job2": 1}, "job2": {"job1": 7}}}));
    assert_eq!(ruiz["tracks"][2]["setup"], json!({"from": {"job2": {"job1": 4}}}));
    assert_eq!(import(&desk, "2\n2\n4 3\n2 5\n0 1\n7 0\n0 0\n4 0\n", "--rows jobs"), ruiz);
    let flexible = import(&desk, "2 1\n2 1 1 4 1 1 2\n1 1 1 6\n99 1 2\n99 99 3\n4 0 99\n", "");
    assert_eq!(flexible["products"][0]["steps"][1]["family"], "job1 op2");
    assert_eq!(
        flexible["tracks"][0]["setup"]["from"],
        json!({"job1 op1": {"job1 op2": 1, "job2 op1": 2}, "job1 op2": {"job2 op1": 3}, "job2 op1": {"job1 op1": 4}})
    );
}

#[test]
fn a_computed_time_is_rounded_and_a_repeated_machine_takes_its_shorter_time() {
    let desk = Desk::new();
    let layout = import(&desk, "1 2\n1 3 1 40 2 66.666667 1 33.333333\n", "");
    assert_eq!(layout["products"][0]["steps"][0]["at"], json!({"M1": 33.333, "M2": 66.667}));
    desk.run("import shop.txt").exits(0).says("machine 1 twice").says("`66.666667` are rounded");
}
