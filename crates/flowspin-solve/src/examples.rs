//! The built-in layouts.

use flowspin_model::fault::{quoted, suggest};

use crate::error::Error;

pub struct Example {
    pub name: &'static str,
    pub about: &'static str,
    pub text: &'static str,
}

macro_rules! example {
    ($name:literal, $about:literal) => {
        Example { name: $name, about: $about, text: include_str!(concat!("../layouts/", $name, ".json")) }
    };
}

pub const EXAMPLES: &[Example] = &[
    example!("first", "a press, a belt and two welders: the one to start from"),
    example!("day", "a paint shop with colour changes, shifts and due dates"),
    example!("z2", "the paper's monorail with six stations; its times are our assumptions"),
    example!("monorail", "the same ring with five product variants"),
    example!("loop", "a conveyor loop with six pallets"),
    example!("line", "a flow line with parallel machines and small buffers"),
    example!("cell", "a ring of stations that some lots go round twice"),
    example!("grid", "a grid of lanes and cells with seven carriers"),
];

/// The example of that name, in any letter case and perhaps with `.json`.
pub fn find(name: &str) -> Result<&'static Example, Error> {
    let found = EXAMPLES.iter().find(|example| example.name.eq_ignore_ascii_case(name.trim_end_matches(".json")));
    let help = || suggest(name, EXAMPLES.iter().map(|example| example.name));
    found.ok_or_else(|| Error::usage(format!("there is no example {}", quoted(name)), help()))
}
