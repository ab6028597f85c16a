//! Emptying a running floor, against the brute force.

use flowspin_model::jam::Standing;
use flowspin_model::{Layout, Objective, Plant, Schedule};
use flowspin_search::{Drain, Drainer, fewest_to_lift};
use flowspin_testkit::{Size, can_empty, crowded, layouts, on_a_working_day, running, seeded};
use proptest::prelude::*;

fn without(layout: &Layout, lifted: &[usize]) -> Layout {
    let mut layout = layout.clone();
    let mut ids = 0..;
    layout.state.as_mut().unwrap().items.retain(|_| !lifted.contains(&ids.next().unwrap()));
    layout
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_floor_is_emptied_legally_or_is_locked_and_the_fewest_are_lifted(
        layout in prop_oneof![running(on_a_working_day(layouts(Size::SMALL))), crowded()]
    ) {
        let plant = Plant::new(Layout::parse("running", &layout.to_json()).unwrap()).unwrap();
        let drainer = Drainer::new(&plant, usize::MAX, &|| None);
        let floor = Standing::new(&plant);
        match drainer.drain(&floor) {
            Drain::Emptied(moves) => {
                let plan = moves.then_the_rest(&plant).compacted(&plant);
                let checked = Schedule::checked(&layout, plan.to_moves(&plant), "test", Objective::Makespan);
                prop_assert!(checked.is_ok(), "{:?}\n{}", checked, layout.to_json());
            }
            Drain::Locked(_) => {
                prop_assert!(!can_empty(&layout), "{}", layout.to_json());
                let lift = fewest_to_lift(&drainer, &floor).unwrap();
                let subsets = (0..1u32 << plant.on_floor).map(|set| (0..plant.on_floor).filter(|item| set >> item & 1 == 1).collect::<Vec<_>>());
                let mut fewer = subsets.filter(|lifted| lifted.len() + 1 == lift.items.len());
                prop_assert!(lift.is_fewest && can_empty(&without(&layout, &lift.items)));
                prop_assert!(!fewer.any(|lifted| can_empty(&without(&layout, &lifted))), "{}", layout.to_json());
            }
            Drain::Stopped(why) => panic!("stopped by {why}"),
        }
    }
}

#[test]
fn crowded_floors_are_of_all_three_kinds() {
    let counts = std::cell::RefCell::new([0; 3]);
    let count = |layout: Layout| {
        let is_jammed = !Standing::new(&Plant::new(layout.clone()).unwrap()).jammed().is_empty();
        counts.borrow_mut()[if is_jammed { 0 } else { 1 + usize::from(can_empty(&layout)) }] += 1;
        Ok(())
    };
    proptest::test_runner::TestRunner::new(seeded(300)).run(&crowded(), count).unwrap();
    let [jammed, bound_to_lock, free] = counts.into_inner();
    assert!(jammed >= 10 && bound_to_lock >= 10 && free >= 10, "{jammed} {bound_to_lock} {free}");
}
