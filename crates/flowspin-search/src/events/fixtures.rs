//! Plants for unit tests that are small enough to work out by hand.

use flowspin_model::{Layout, Plant, Tick};

use super::state::State;

/// Three equal items each take 3 on a saw and then 5 on a drill, with no buffer between.
pub fn saw_and_drill(carriers: usize) -> Plant {
    let text = format!(
        r#"{{"version": 1, "start": "in", "goal": "out", "carriers": {carriers},
            "tracks": [{{"id": "saw", "from": "in", "to": "cut", "time": 3, "capacity": 1, "actions": ["saw"]}},
                       {{"id": "drill", "from": "cut", "to": "out", "time": 5, "capacity": 1, "actions": ["drill"]}}],
            "products": [{{"id": "part", "ordered": true, "steps": ["saw", "drill"]}}],
            "orders": [{{"product": "part", "count": 3}}]}}"#
    );
    Plant::new(Layout::parse("fixture", &text).unwrap()).unwrap()
}

/// A booth with some further `keys`, and an item for each colour, which takes 3 there.
pub fn booth(keys: &str, colours: &[&str]) -> Plant {
    let list = |entry: &dyn Fn(&&str) -> String| colours.iter().map(entry).collect::<Vec<_>>().join(",");
    let products = list(&|colour| format!(r#"{{"id": "{colour}", "steps": ["spray"]}}"#));
    let orders = list(&|colour| format!(r#"{{"product": "{colour}", "due": 4, "weight": {}}}"#, colour.len()));
    let text = format!(
        r#"{{"version": 1, "start": "in", "goal": "out", "products": [{products}], "orders": [{orders}],
            "tracks": [{{"id": "booth", "from": "in", "to": "out", "time": 3, "actions": ["spray"], {keys}}}]}}"#
    );
    Plant::new(Layout::parse("fixture", &text).unwrap()).unwrap()
}

/// An item takes its best hop at a time.
pub fn move_at(state: &mut State, item: usize, time: Tick) {
    state.clock = time;
    let hop = state.tables.plant.routes.hop_ids(state.items[item].place).start;
    assert!(state.make_move(item, Some(hop)));
}
