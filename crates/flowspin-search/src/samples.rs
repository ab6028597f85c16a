//! Small plants, and ways to run an improver on them, for unit tests.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::plant::Assumption;
use flowspin_model::schedule::replay;
use flowspin_model::{Board, Layout, Objective, Plan, Plant, StoppedBy};

use crate::improve::Method;
use crate::{Rules, Settings};

/// The least makespan of [`job_shop`].
pub const JOB_SHOP_OPTIMUM: i64 = 11;

fn plant(start: &str, goal: &str, tracks: &str, steps: &[String], count: usize) -> Plant {
    let list = |entry: &dyn Fn(usize) -> String| (0..steps.len()).map(entry).collect::<Vec<_>>().join(",");
    let products = list(&|id| format!(r#"{{"id": "p{id}", "ordered": true, "steps": [{}]}}"#, steps[id]));
    let orders = list(&|id| format!(r#"{{"product": "p{id}", "count": {count}}}"#));
    let text = format!(
        r#"{{"start": "{start}", "goal": "{goal}", "tracks": [{tracks}], "products": [{products}], "orders": [{orders}]}}"#
    );
    Plant::new(Layout::parse("sample.json", &text).unwrap()).unwrap()
}

/// A step for each pair of a station's number and a time.
fn steps(visits: &[(usize, u32)]) -> String {
    let step = |(station, time): &(usize, u32)| format!(r#"{{"id": "s{station}", "at": {{"m{station}": {time}}}}}"#);
    visits.iter().map(step).collect::<Vec<_>>().join(",")
}

/// Two stations in a row with a belt of `places` between them, and an item for each pair of times.
pub fn line(times: &[[u32; 2]], places: u64) -> Plant {
    let tracks = format!(
        r#"{{"id": "m0", "from": "in", "to": "a"}},
           {{"id": "belt", "from": "a", "to": "b", "time": 0, "capacity": {places}}},
           {{"id": "m1", "from": "b", "to": "out"}}"#
    );
    let products: Vec<String> = times.iter().map(|times| steps(&[(0, times[0]), (1, times[1])])).collect();
    plant("in", "out", &tracks, &products, 1)
}

/// `count` items with one step, which either of two equal stations can do.
pub fn twin_stations(count: usize) -> Plant {
    let tracks = r#"{"id": "m0", "from": "in", "to": "out"}, {"id": "m1", "from": "in", "to": "out"}"#;
    plant("in", "out", tracks, &[r#"{"id": "work", "at": {"m0": 4, "m1": 4}}"#.into()], count)
}

const STATIONS: &str = r#"{"id": "m0", "from": "shop", "to": "shop"}, {"id": "m1", "from": "shop", "to": "shop"},
    {"id": "m2", "from": "shop", "to": "shop"}"#;

fn jobs() -> [String; 3] {
    [steps(&[(0, 3), (1, 2), (2, 2)]), steps(&[(0, 2), (2, 1), (1, 4)]), steps(&[(1, 4), (2, 3)])]
}

/// Three jobs on three stations around a store.
pub fn job_shop() -> Plant {
    let store =
        r#"{"id": "store", "from": "shop", "to": "shop", "time": 0, "capacity": "unlimited", "discipline": "any"}"#;
    plant("shop", "shop", &format!("{STATIONS}, {store}"), &jobs(), 1)
}

/// The same stations with no store, where jobs can lock each other in, and `count` of each job.
pub fn blocking_shop(count: usize) -> Plant {
    plant("shop", "shop", STATIONS, &jobs(), count)
}

/// The best plan that `work` posts within `limit`, which has passed the checker.
pub fn posted(plant: &Plant, limit: Duration, work: impl FnOnce(&Board)) -> Option<Plan> {
    let watch = Watch { started: Instant::now(), limit, interrupt: &AtomicBool::new(false), report: &|_| () };
    let board = Board::new(plant, Objective::Makespan, watch);
    work(&board);
    let plan = board.best()?;
    replay(&plant.layout, &plan.to_moves(plant)).unwrap();
    Some(Plan::clone(&plan))
}

/// The least makespan, as the exact search proves it.
pub fn optimum(plant: &Plant) -> i64 {
    let settings =
        Settings { memory_mb: 100, threads: 1, seed: 0, node_limit: None, rules: Rules::ALL, improvers: false };
    let prove = |board: &Board| assert_eq!(crate::solve(board, &settings, None), StoppedBy::Proof);
    posted(plant, Duration::MAX, prove).unwrap().cost(plant).makespan
}

/// The best plan after some slices of a method.
pub fn improve(plant: &Plant, mut method: impl Method, slices: usize) -> Plan {
    let work = |board: &Board| {
        for _ in 0..slices {
            method.slice(board);
        }
    };
    posted(plant, Duration::MAX, work).unwrap()
}

/// The assumptions without which `works` is false.
pub fn needed(plant: Plant, works: impl Fn(&Plant) -> bool) -> Vec<Assumption> {
    assert!(works(&plant));
    Assumption::ALL.into_iter().filter(|&assumption| !works(&plant.clone().withholding(assumption))).collect()
}
