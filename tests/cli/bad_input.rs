//! Each kind of fault in a layout has its own message, with its line and a fix.

use serde_json::json;

use crate::support::Desk;

/// An edit of `first.json`, the line at fault, and words of the message.
const FAULTS: &[(&str, &str, usize, &[&str])] = &[
    ("\"capacity\"", "\"capacty\"", 9, &["`capacty` is unknown", "did you mean `capacity`?"]),
    ("\"time\": 9", "\"time\": 9, \"time\": 8", 10, &["`time` is given twice"]),
    ("\"id\": \"old\"", "\"id\": \"belt\"", 10, &["two tracks are called `belt`"]),
    ("\"product\": \"hinge\"", "\"product\": \"hinges\"", 17, &["`hinges` is unknown", "did you mean `hinge`?"]),
    ("{\"new\": 5}", "{\"neu\": 5}", 15, &["track `neu` is unknown", "did you mean `new`?"]),
    ("\"goal\": \"out\"", "\"goal\": \"Out\"", 6, &["node `Out` is unknown"]),
    ("[\"press\", \"weld\"]", "[\"press\", \"paint\"]", 14, &["no station offers `paint`"]),
    ("\"time\": 7}", "\"time\": 7, \"after\": [\"seam\"]}", 15, &["`press` comes after `seam` comes after `press`"]),
    ("[\"press\", \"weld\"]", "[\"weld\", \"press\"]", 14, &["cannot get past `press`, as it must do `weld` first"]),
    ("\"to\": \"b\"", "\"to\": \"c\"", 14, &["no way leads from `belt` to `old`, `new`"]),
    ("\"goal\": \"out\"", "\"goal\": \"a\"", 14, &["to the goal `a`"]),
    ("1.5", "-1.5", 9, &["the time of track `belt` is negative"]),
    ("1.5", "1000000001", 9, &["above the limit"]),
    ("\"time\": 1.5, ", "", 9, &["`belt` has no `time`"]),
    ("\"time\": 9, ", "", 10, &["station `old` has no `time`"]),
    ("\"capacity\": 2", "\"capacity\": 0", 9, &["capacity of track `belt` is 0"]),
    ("\"capacity\": 2", "\"capacity\": 2.5", 9, &["not a number of places"]),
    ("\"count\": 3", "\"count\": 1e12", 17, &["more items than the limit"]),
    ("\"version\": 1", "\"version\": 7, \"robots\": 1", 2, &["version 7 needs a newer flowspin"]),
    ("\"s\",", "\"s\"", 4, &["this is not JSON"]),
    ("10}]\n}", "10", 17, &["the file ends early"]),
];

#[test]
fn each_fault_is_named_with_its_line() {
    let desk = Desk::new();
    for &(from, to, line, words) in FAULTS {
        assert!(desk.read("first.json").contains(from), "{from}");
        desk.write("bad.json", desk.read("first.json").replace(from, to));
        for command in ["check", "solve --json"] {
            let ran =
                desk.run(&format!("{command} bad.json")).exits(2).says(&format!("bad.json:{line}:")).says("help:");
            assert_eq!(words.iter().fold(ran, |ran, words| ran.says(words)).out, "");
        }
    }
}

#[test]
fn all_faults_are_listed_at_once() {
    let desk = Desk::new();
    desk.write(
        "bad.json",
        desk.read("first.json")
            .replace("1.5", "-1")
            .replace("\"count\"", "\"cuont\"")
            .replace("\"new\": 5", "\"x\": 5"),
    );
    assert_eq!(desk.run("check bad.json").exits(2).err.matches("error:").count(), 3);
}

#[test]
fn files_with_nothing_to_work_on_are_told_apart() {
    let desk = Desk::new();
    let mut layout = desk.load("first.json");
    layout["orders"] = json!([]);
    desk.save("idle.json", &layout);
    desk.write("empty.json", " \n");
    desk.write("deep.json", "[".repeat(100_000));
    desk.run("check idle.json").exits(2).says("nothing to make");
    desk.run("check empty.json").exits(2).says("the file is empty");
    desk.run("check absent.json").exits(2).says("absent.json: cannot read");
    desk.run("check deep.json").exits(2).says("not JSON");
    desk.run("check first.json first.json").exits(2).says("a layout, not a schedule");
}

#[test]
fn a_layout_typed_in_notepad_reads_like_the_clean_one() {
    let desk = Desk::new();
    let typed = desk
        .read("first.json")
        .replace("\"time\": 4", "/* s */ \"time\": \"4\"")
        .replace("3}", "3.0,}")
        .replace('\n', " // Öl\r\n");
    desk.write("typed.json", format!("\u{feff}{typed}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    assert_eq!(
        desk.json("solve typed.json --engine agents")["moves"],
        desk.json("solve first.json --engine agents")["moves"]
    );
}

#[test]
fn what_is_legal_but_suspect_gets_a_warning() {
    let desk = Desk::new();
    let mut layout = desk.load("first.json");
    layout["tracks"][2]["actions"] = json!(["Weld "]);
    layout["products"].as_array_mut().unwrap().push(json!({"id": "tray", "steps": []}));
    desk.save("odd.json", &layout);
    desk.run("check odd.json").exits(0).says("no item can use track `old`").says("`tray` has no steps");
    desk.run("solve odd.json --engine native")
        .exits(0)
        .says("no step needs the action `Weld `")
        .says("did you mean `weld`?");
}

#[test]
fn the_schema_describes_each_key() {
    let schema = Desk::new().run("schema").exits(0).json();
    assert!(schema["properties"].as_object().unwrap().values().all(|key| key["description"].is_string()));
    assert_eq!(schema["definitions"]["Track"]["properties"]["capacity"]["anyOf"][1], json!({"const": "unlimited"}));
}
