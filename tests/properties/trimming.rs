//! The last pass, on plans that wander.

use flowspin_model::jam::Standing;
use flowspin_model::{Layout, Objective, Plan, Plant, Schedule, Turn};
use flowspin_solve::trim::{Finish, trimmed};
use flowspin_testkit::{Size, layouts, on_a_working_day, running, seeded};
use proptest::prelude::*;

/// Makes the possible moves that `tape` picks, each as early as the one before allows. Nothing if that gets stuck.
fn wander(plant: &Plant, tape: &[usize]) -> Option<Plan> {
    let mut standing = Standing::new(plant);
    let mut ready: Vec<_> = plant.items.iter().map(|item| item.release).collect();
    let mut stations = plant.first_setups();
    let mut turns: Vec<Turn> = Vec::new();
    let mut unfinished: Vec<usize> = (0..plant.items.len()).collect();
    for pick in tape {
        let outside = unfinished.iter().copied().find(|&item| standing.is_outside(item));
        let has_carrier = standing.on.iter().flatten().count() < plant.carriers;
        let mut possible = Vec::new();
        for &item in unfinished.iter().filter(|&&item| standing.leads(item) || (Some(item) == outside && has_carrier)) {
            let place = standing.places[item];
            let hops =
                plant.routes.hop_ids(place).filter(|&hop| standing.has_room(item, plant.routes.hop(hop).track()));
            possible.extend(hops.map(|hop| (item, Some(hop))));
            possible.extend(plant.routes.finishes(place).then_some((item, None)));
        }
        let &(item, hop) = possible.get(pick % possible.len().max(1))?;
        let mut time = turns.last().map_or(0, |turn| turn.time).max(ready[item]);
        let entered = hop.map(|hop| plant.routes.hop(hop));
        if let Some(hop) = entered {
            time = plant.earliest_entry(item, hop, time, stations[hop.track()]);
            ready[item] = plant.ready(item, hop, time);
        }
        standing.on[item].into_iter().for_each(|from| stations[from].leave(time));
        entered.into_iter().for_each(|hop| stations[hop.track()].enter(hop, ready[item]));
        turns.push(Turn { time, item: item as u32, hop });
        standing.apply(item, hop);
        unfinished.retain(|&other| other != item || hop.is_some());
        if unfinished.is_empty() {
            return Some(Plan { turns });
        }
    }
    None
}

fn checked(plant: &Plant, plan: &Plan) -> Schedule {
    let schedule = Schedule::checked(&plant.layout, plan.to_moves(plant), "test", Objective::Makespan);
    schedule.unwrap_or_else(|violation| panic!("{violation}\n{}", plant.layout.to_json()))
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn trimming_is_legal_and_delays_no_item(layout in prop_oneof![layouts(Size::SMALL), on_a_working_day(layouts(Size::SMALL)), running(on_a_working_day(layouts(Size::SMALL)))], tape in prop::collection::vec(0..840usize, 200)) {
        let plant = Plant::new(layout).unwrap();
        let Some(plan) = wander(&plant, &tape) else { return Ok(()) };
        let before = checked(&plant, &plan);
        for finish in [Finish::NoLater, Finish::Same] {
            let after = checked(&plant, &trimmed(&plant, &plan, finish, &|| false));
            prop_assert!(after.moves.len() <= before.moves.len());
            for (new, old) in after.items.iter().zip(&before.items) {
                prop_assert!(new.finish == old.finish || (new.finish < old.finish && finish == Finish::NoLater));
            }
        }
    }

    #[test]
    fn an_item_that_is_alone_makes_the_fewest_moves(mut layout in layouts(Size::SMALL), tape in prop::collection::vec(0..840usize, 200)) {
        layout.set_items(1);
        let plant = Plant::new(layout).unwrap();
        let Some(plan) = wander(&plant, &tape) else { return Ok(()) };
        let mut places = std::collections::HashSet::new();
        for hop in trimmed(&plant, &plan, Finish::NoLater, &|| false).turns.iter().filter_map(|turn| turn.hop) {
            prop_assert!(places.insert(plant.routes.hop(hop).next), "a lap is left\n{}", plant.layout.to_json());
        }
    }
}

#[test]
fn a_later_launch_replaces_a_lap() {
    let layout = r#"{"start": "a", "goal": "out", "launch": "any",
        "tracks": [{"id": "in", "from": "a", "to": "b", "time": 1}, {"id": "back", "from": "b", "to": "a", "time": 1},
                   {"id": "mill", "from": "b", "to": "out", "time": 5, "actions": ["cut"]}],
        "products": [{"id": "p", "steps": ["cut"]}], "orders": [{"product": "p", "count": 2}]}"#;
    // Item 1 goes round to let item 0 reach the mill first, so it cannot simply wait on `in`.
    let moves = r#"{"moves": [{"time": 0, "item": 1, "track": "in"}, {"time": 1, "item": 1, "track": "back"},
        {"time": 1, "item": 0, "track": "in"}, {"time": 2, "item": 0, "track": "mill", "step": "cut"},
        {"time": 2, "item": 1, "track": "in"}, {"time": 7, "item": 0},
        {"time": 7, "item": 1, "track": "mill", "step": "cut"}, {"time": 12, "item": 1}]}"#;
    let plant = Plant::new(Layout::parse("ring", layout).unwrap()).unwrap();
    let plan = Plan::from_moves(&plant, &Schedule::parse("plan", moves).unwrap().moves).unwrap();
    let after = checked(&plant, &trimmed(&plant, &plan, Finish::Same, &|| false));
    assert_eq!(
        (after.moves.len(), after.items[1].start.to_string(), after.makespan.to_string()),
        (6, "2".into(), "12".into())
    );
}
