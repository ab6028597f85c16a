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
        "2 3\n1 1 9\n5 5 0\n",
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
    ] {
        desk.write("bad.txt", text);
        desk.run("import bad.txt").exits(2).says(&format!("bad.txt:{line}:")).says(words);
    }
}
