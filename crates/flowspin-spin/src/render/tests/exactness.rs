//! pan against a brute force, with each rule on and off.

use flowspin_model::plant::Assumption;
use flowspin_model::{Layout, Measure, Objective, Plant};
use flowspin_testkit::{Size, crowded, layouts, on_a_working_day, optima, running, seeded};
use proptest::prelude::*;
use serde_json::json;

use super::scratch::{LINE, Scratch, plant};
use crate::render::rules::{RULES, Rules};
use crate::render::{Model, Question, Variant, render, render_untimed};

/// The brute force gets through this many in a fraction of a second.
const MOST_STATES: usize = 30_000;
const OBJECTIVES: [Objective; 5] = [
    Objective::Makespan,
    Objective::Total,
    Objective::MakespanThenTotal,
    Objective::Tardiness,
    Objective::TardinessThenMakespan,
];

/// An `fs_rules.h` that reads its switches from the environment, so that one verifier serves all sets of rules.
fn switchable_rules() -> String {
    let mut header = String::from("static const char *test_rules;\n");
    header += "static int test_rule(int number)\n{\n\tif (!test_rules)\n\t\ttest_rules = getenv(\"TEST_RULES\");\n";
    header += "\treturn test_rules[number] == '1';\n}\n";
    for (number, rule) in RULES.iter().enumerate() {
        header += &format!("#define {} test_rule({number})\n", rule.switch);
    }
    header
}

fn setting(rules: &Rules) -> (&'static str, String) {
    ("TEST_RULES", RULES.iter().map(|rule| if rules.on.contains(&rule.switch) { '1' } else { '0' }).collect())
}

/// All rules, none, each alone, all but each, and those left by each assumption withheld.
fn rule_sets(plant: &Plant) -> Vec<Rules> {
    let all = Rules::granted_by(plant);
    let mut sets = vec![all.clone(), Rules { on: Vec::new() }];
    for &switch in &all.on {
        sets.push(Rules { on: vec![switch] });
        sets.push(Rules { on: all.on.iter().copied().filter(|&other| other != switch).collect() });
    }
    for assumption in Assumption::ALL {
        let rules = Rules::granted_by(&plant.clone().withholding(assumption));
        if !sets.contains(&rules) {
            sets.push(rules);
        }
    }
    sets
}

/// With fewer items, few rules ever apply.
fn busy_floors() -> impl Strategy<Value = Layout> {
    layouts(Size::TINY).prop_filter("too few items", |layout| layout.item_count() == Size::TINY.items as u64)
}

/// Three jobs cross two machines and a store. There the order matters, so a rule that cuts too much loses optima.
fn small_shops() -> impl Strategy<Value = Layout> {
    let job = (any::<bool>(), 1..6, 1..6, 0..4);
    proptest::collection::vec(job, 3).prop_map(|jobs| {
        let mut products = Vec::new();
        let mut orders = Vec::new();
        for (number, (is_reversed, first_time, second_time, release)) in jobs.into_iter().enumerate() {
            let id = format!("job{number}");
            let actions = if is_reversed { ["b", "a"] } else { ["a", "b"] };
            let steps = json!([{"id": actions[0], "time": first_time}, {"id": actions[1], "time": second_time}]);
            products.push(json!({"id": id, "ordered": true, "steps": steps}));
            orders.push(json!({"product": id, "release": release}));
        }
        let machine = |id| json!({"id": id, "from": "hub", "to": "hub", "capacity": 1, "actions": [id]});
        let store = json!({"id": "store", "from": "hub", "to": "hub", "time": 0, "capacity": 3, "discipline": "any"});
        let tracks = [machine("a"), machine("b"), store];
        let shop = json!({"start": "hub", "goal": "hub", "tracks": tracks, "products": products, "orders": orders});
        Layout::parse("shop", &shop.to_string()).unwrap()
    })
}

/// The same tables with an earlier horizon.
fn with_horizon(tables: &str, horizon: i64) -> String {
    tables.replace("#define FS_SERIAL", &format!("#undef FS_HORIZON\n#define FS_HORIZON {horizon}\n#define FS_SERIAL"))
}

fn has_way_out(plant: &Plant) -> bool {
    let scratch = Scratch::new(&render_untimed(plant, Question::WayOut).unwrap());
    scratch.build_pan();
    scratch.violates("is_empty")
}

fn check(plant: &Plant, objective: Objective, model: Model) -> Result<(), TestCaseError> {
    let Some(optima) = optima(&plant.layout, MOST_STATES) else { return Err(TestCaseError::reject("too many states")) };
    if plant.on_floor > 0 {
        prop_assert_eq!(has_way_out(plant), optima.is_feasible(), "{}", plant.layout.to_json());
    }
    if !optima.is_feasible() {
        return Ok(());
    }
    let optimum = optima.rank(objective);
    let scratch = Scratch::new(&render(plant, Variant { objective, model, plain: false }).unwrap());
    let search_with = |sets: Vec<Rules>| {
        scratch.build_pan();
        for rules in sets {
            let outcome = scratch.search(&[], &[setting(&rules)]);
            let key = outcome.best.key(objective);
            prop_assert_eq!((plant.time(key.0), plant.time(key.1)), optimum, "{:?}\n{}", rules, plant.layout.to_json());
            prop_assert!(plant.time(outcome.bound) <= optimum.0, "{:?}\n{}", rules, plant.layout.to_json());
        }
        Ok(())
    };
    scratch.write("fs_rules.h", &switchable_rules());
    if plant.on_floor > 0 && !objective.counts(Measure::Tardiness) {
        // The driver would give a first limit. A loose horizon takes its place.
        let horizon = plant.ticks(optimum.0).max(plant.one_by_one.makespan);
        scratch.write("fs_tables.h", &with_horizon(&scratch.read("fs_tables.h"), horizon));
    }
    if objective.counts(Measure::Tardiness) {
        search_with(vec![Rules::granted_by(plant)])?;
        // Only dominance keeps an item that is never late from circling for ever. A horizon takes its place.
        let makespan = plant.ticks(optima.rank(Objective::TardinessThenMakespan).1).max(plant.one_by_one.makespan);
        let horizon = plant.horizon(objective).map_or(makespan, |horizon| horizon.min(makespan));
        scratch.write("fs_tables.h", &with_horizon(&scratch.read("fs_tables.h"), horizon));
    }
    search_with(rule_sets(plant))
}

fn models() -> impl Strategy<Value = Model> {
    prop_oneof![3 => Just(Model::Des), 1 => Just(Model::Lvt)]
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn spin_matches_brute_force_with_each_rule_on_and_off(
        layout in prop_oneof![busy_floors(), small_shops()],
        objective in proptest::sample::select(&OBJECTIVES[..3]),
        model in models(),
    ) {
        check(&Plant::new(layout).unwrap(), objective, model)?;
    }

    #[test]
    fn spin_matches_brute_force_on_a_working_day_with_each_rule_on_and_off(
        layout in on_a_working_day(prop_oneof![busy_floors(), small_shops()]),
        shares_routes in any::<bool>(),
        objective in proptest::sample::select(&OBJECTIVES[..]),
        model in models(),
    ) {
        let plant = if shares_routes { Plant::with_shared_routes(layout) } else { Plant::new(layout) };
        check(&plant.unwrap(), objective, model)?;
    }

    #[test]
    fn spin_matches_brute_force_on_a_running_floor_with_each_rule_on_and_off(
        layout in prop_oneof![running(on_a_working_day(prop_oneof![busy_floors(), small_shops()])), crowded()],
        shares_routes in any::<bool>(),
        objective in proptest::sample::select(&OBJECTIVES[..]),
        model in models(),
    ) {
        let plant = if shares_routes { Plant::with_shared_routes(layout) } else { Plant::new(layout) };
        check(&plant.unwrap(), objective, model)?;
    }
}

#[test]
fn a_plant_that_grants_nothing_gets_fewer_rules_and_a_trail_that_replays() {
    let withholding = Assumption::ALL.into_iter().fold(plant(LINE), Plant::withholding);
    assert!(!Rules::granted_by(&withholding).on.contains(&"FS_USE_PROMPT_ENTRY"));
    let scratch = Scratch::new(&render(&withholding, Variant::default()).unwrap());
    scratch.build_pan();
    assert_eq!(scratch.finishes(&scratch.search(&[], &[]).trail), [10, 15, 20]);
}

#[test]
fn the_rules_shorten_the_search() {
    let plant = plant(LINE);
    let scratch = Scratch::new(&render(&plant, Variant::default()).unwrap());
    scratch.write("fs_rules.h", &switchable_rules());
    scratch.build_pan();
    let states = |rules: Rules| scratch.search(&[], &[setting(&rules)]).states;
    assert!(states(Rules::granted_by(&plant)) < states(Rules { on: Vec::new() }));
}

#[test]
fn every_switch_is_on_for_a_plain_layout_and_is_read_by_the_c() {
    let plant = plant(LINE);
    let files = render(&plant, Variant::default()).unwrap().files;
    assert_eq!(Rules::granted_by(&plant).on.len(), RULES.len());
    for rule in RULES {
        let is_read = files.iter().any(|(name, text)| name != "fs_rules.h" && text.contains(rule.switch));
        assert!(is_read, "{}", rule.switch);
    }
}
