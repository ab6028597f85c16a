//! Output files and the terminal. `tests/browser` drives the HTML.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::check::typed_plan;
use crate::support::{Desk, Ran};

/// The text of each row of one of the report's tables.
fn table(html: &str, id: &str) -> Vec<String> {
    let body = html.split(&format!("<table id=\"{id}\">")).nth(1).unwrap().split("</table>").next().unwrap();
    let text = |row: &str| {
        row.split('<')
            .filter_map(|part| Some(part.split_once('>')?.1.trim()))
            .filter(|text| !text.is_empty())
            .collect::<Vec<_>>()
            .join(" | ")
    };
    body.split("<tr>").skip(2).map(text).collect()
}

#[test]
fn json_csv_and_html_give_the_same_times() {
    let desk = Desk::new();
    let schedule = desk.json("solve first.json --engine native -o plan.json -o plan.csv -o plan.html");
    assert_eq!(desk.load("plan.json"), schedule);
    let csv = desk.read("plan.csv");
    assert!(csv.starts_with("\u{feff}item,product,track,step,entered,ready,left,waited\r\n"));
    let html = desk.read("plan.html");
    let data: Value =
        serde_json::from_str(html.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap())
            .unwrap();
    let (moves, mut rows) = (schedule["moves"].as_array().unwrap(), csv.lines().skip(1));
    for (index, found) in moves.iter().enumerate().filter(|(_, found)| !found["track"].is_null()) {
        let next = moves[index + 1..].iter().find(|next| next["item"] == found["item"]).unwrap();
        let visits = data["items"][found["item"].as_u64().unwrap() as usize]["visits"].as_array().unwrap();
        let visit = visits.iter().find(|visit| visit[5] == index).unwrap();
        assert_eq!((&visit[2], &visit[4]), (&found["time"], &next["time"]));
        let cells: Vec<&str> = rows.next().unwrap().split(',').collect();
        assert_eq!(
            (cells[2], cells[4..7].join(" ")),
            (found["track"].as_str().unwrap(), format!("{} {} {}", visit[2], visit[3], visit[4]))
        );
    }
    assert_eq!(rows.next(), None);
    desk.run("report first.json plan.json -o again.html -o again.csv").exits(0);
    assert_eq!((desk.read("again.html"), desk.read("again.csv")), (html, csv));
}

#[test]
fn the_tables_tell_busy_blocked_and_idle_time_and_the_chain() {
    // The second hinge stays in the press for 1 s too long, and then waits on the belt for the new welder.
    let (desk, mut plan) = (Desk::new(), typed_plan());
    plan["moves"][4]["time"] = 9.into();
    plan["moves"][5] = json!({"time": 11.5, "item": 0, "track": null});
    plan["moves"][6] = json!({"time": 11.5, "item": 1, "track": "new", "step": "weld"});
    plan["moves"][7]["time"] = 17.5.into();
    desk.save("plan.json", &plan);
    desk.run("report first.json plan.json -o plan.html -o plan.csv").exits(0);
    let html = desk.read("plan.html");
    assert_eq!(table(&html, "stations")[0], "press | 2 | 8 | 45.7% | 1 | 5.7% | 8.5 | 48.6%");
    assert_eq!(table(&html, "queues")[1], "belt | 2 | 1 | 1 | 1");
    let first = "0 | 11.5 | 0 (hinge) | it is released | press at press (4), travel on belt (1.5), weld at new (6)";
    assert_eq!(table(&html, "chain"), [first, "11.5 | 17.5 | 1 (hinge) | item 0 leaves new | weld at new (6)"]);
    assert!(html.contains("The bottleneck is new: this station is in use 68.6% of the time."));
    assert!(desk.read("plan.csv").contains("1,hinge,belt,,9,10.5,11.5,1\r\n"));

    plan["moves"][4]["time"] = 7.into();
    desk.save("plan.json", &plan);
    desk.run("report first.json plan.json -o illegal.html").exits(1).says("move 4");
    assert!(!desk.path("illegal.html").exists());
}

#[test]
fn a_tiny_gap_is_rounded_up() {
    // The agents send the short job first, and end at 10002. The other order ends at 10001.
    let desk = Desk::new();
    let product = |id: &str, first: u32, second: u32| json!({"id": id, "ordered": true, "steps": [{"id": "a", "at": {"a": first}}, {"id": "b", "at": {"b": second}}]});
    let layout = json!({
        "start": "in", "goal": "out",
        "tracks": [{"id": "a", "from": "in", "to": "on"}, {"id": "b", "from": "on", "to": "out"}],
        "products": [product("short", 2, 1), product("long", 1, 9999)],
        "orders": [{"product": "short"}, {"product": "long"}],
    });
    desk.save("two.json", &layout);
    let schedule = desk.json("solve two.json --engine agents -o plan.html");
    assert_eq!(schedule["makespan"], 10002);
    assert!(desk.read("plan.html").contains(">Gap 0.1%<"));
    desk.run("sweep two.json --engine agents --vary carriers=2 -o sweep.html").exits(0);
    assert!(desk.read("sweep.html").contains("<td>0.1%</td>"));
}

#[test]
fn names_stay_text_in_csv() {
    let desk = Desk::new();
    desk.write(
        "odd.json",
        desk.read("first.json").replace("belt", "=1+1").replace("hinge", "Öfen \\\"A\\\"").replace("frame", "x;=2"),
    );
    desk.json("solve odd.json --engine native -o plan.csv");
    let csv = desk.read("plan.csv");
    assert!(csv.contains("0,\"Öfen \"\"A\"\"\",'=1+1,,") && csv.contains("3,\"x;=2\","), "{csv}");
}

#[test]
fn a_bad_output_is_refused_before_the_search() {
    let desk = Desk::new();
    std::os::unix::fs::symlink("first.json", desk.path("link.json")).unwrap();
    let before = desk.read("first.json");
    for (output, code, words) in [
        ("no/such/plan.json", 3, "cannot write"),
        ("plan.txt", 2, ".json, .csv or .html"),
        ("link.json", 2, "is an input"),
    ] {
        let ran = desk.run(&format!("solve first.json --verbose -o {output}")).exits(code).says(words);
        assert!(!ran.err.contains("$ "), "{}", ran.err);
    }
    assert_eq!(desk.read("first.json"), before);
}

#[test]
fn a_closed_pipe_ends_quietly_and_the_files_are_written() {
    let desk = Desk::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut solve = desk.command("solve first.json --engine native -o plan.json");
    Ran::of(solve.stdout(writer.try_clone().unwrap()).stderr(writer.try_clone().unwrap())).exits(0);
    assert_eq!(desk.load("plan.json")["makespan"], 25.5);
    assert_eq!(Ran::of(desk.command("schema").stdout(Stdio::from(writer))).exits(0).err, "");
}

#[test]
fn piped_progress_is_plain_lines() {
    let ran = Desk::new().run("solve first.json --engine native").exits(0);
    assert!(ran.err.contains("makespan 25.5") && ran.err.contains("gap"), "{}", ran.err);
    assert!(!ran.err.contains(['\u{1b}', '\r']));
}

#[test]
fn help_completions_and_the_manual_come_from_the_commands() {
    let desk = Desk::new();
    desk.run("solve --help").exits(0).says("Examples:\n  flowspin solve");
    desk.run("completions bash").exits(0).says("--time-limit");
    desk.run("man").exits(0).says(".TH flowspin");
    desk.run("man --out pages").exits(0);
    assert!(desk.read("pages/flowspin-sweep.1").contains("vary"));
}
