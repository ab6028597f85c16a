//! The checker against each kind of broken move, made by editing a legal schedule or the layout under it.

use std::collections::BTreeSet;

use flowspin::{Objective, Schedule, Time};
use flowspin_model::Layout;
use flowspin_model::layout::{Capacity, Discipline, Launch};
use flowspin_model::schedule::{Timeline, check};
use flowspin_testkit::{Size, layouts, seeded};
use proptest::test_runner::TestRunner;

use crate::support::native;

/// A legal pair to break.
#[derive(Clone)]
struct Case {
    layout: Layout,
    schedule: Schedule,
    timeline: Timeline,
}

/// Breaks a case at one move, or gives nothing if it does not suit. Returns the index of the first move at fault.
type Edit = fn(&mut Case, usize) -> Option<usize>;

const INSTANT: Time = Time::from_thousandths(1);

impl Case {
    /// The visit that a move begins, and the one that it ends.
    fn visits(&self, index: usize) -> [Option<flowspin_model::schedule::Visit>; 2] {
        let visits = &self.timeline.visits[self.schedule.moves[index].item];
        [visits.iter().find(|visit| visit.rank == index), visits.iter().rfind(|visit| visit.rank < index)]
            .map(|visit| visit.copied())
    }

    fn first_move(&self, is_at_fault: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.schedule.moves.len()).find(|&index| is_at_fault(index))
    }

    fn afloat_before(&self, index: usize) -> usize {
        let items = self.schedule.moves[..index].iter();
        items.clone().map(|found| found.item).collect::<BTreeSet<_>>().len()
            - items.filter(|found| found.track.is_none()).count()
    }
}

const EDITS: &[(&str, Edit)] = &[
    ("there is no item", |case, index| {
        case.schedule.moves[index].item = 99;
        Some(index)
    }),
    ("has finished already", |case, index| {
        let finish = Some(case.schedule.moves[index].clone()).filter(|found| found.track.is_none())?;
        case.schedule.moves.insert(index, finish);
        Some(index + 1)
    }),
    ("time runs backwards", |case, index| {
        case.schedule.moves[index].time = case.schedule.moves[index.checked_sub(1)?].time - INSTANT;
        Some(index)
    }),
    ("is not ready until", |case, index| {
        let early = case.visits(index)[1]?.ready - INSTANT;
        case.schedule.moves[index].time = Some(early).filter(|&early| early >= case.schedule.moves[index - 1].time)?;
        Some(index)
    }),
    ("is not released until", |case, index| {
        case.layout.set_items(case.schedule.items.len());
        let found = &case.schedule.moves[index];
        case.layout.orders[found.item].release = (found.time + INSTANT).into();
        case.visits(index)[1].is_none().then_some(index)
    }),
    ("comes first", |case, _| {
        case.layout.launch = Launch::Listed;
        (case.schedule.moves[0].item != 0).then_some(0)
    }),
    ("no carrier is free", |case, _| {
        case.layout.carriers = Some(1);
        case.first_move(|index| case.visits(index)[1].is_none() && case.afloat_before(index) > 0)
    }),
    ("would overtake", |case, _| {
        case.layout.tracks.iter_mut().for_each(|track| track.discipline = Discipline::Fifo);
        case.first_move(|index| {
            let Some(left) = case.visits(index)[1] else { return false };
            let others =
                case.timeline.visits.iter().filter_map(|visits| visits.iter().rfind(|visit| visit.rank < index));
            let stays = |visit: &flowspin_model::schedule::Visit| {
                let item = case.schedule.moves[visit.rank].item;
                case.schedule.moves[index..].iter().any(|found| found.item == item)
            };
            others.into_iter().any(|other| other.track == left.track && other.rank < left.rank && stays(other))
        })
    }),
    ("there is no track", |case, index| {
        case.schedule.moves[index].track = Some("nowhere".into());
        Some(index)
    }),
    ("does not begin at", |case, index| {
        let node = &case.layout.tracks[case.visits(index)[0]?.track].from;
        case.schedule.moves[index].track =
            Some(case.layout.tracks.iter().find(|track| track.from != *node)?.id.clone());
        Some(index)
    }),
    ("is forbidden", |case, index| {
        let turn = |index| case.visits(index).map(|visit| visit.map(|visit| visit.track));
        let ([to, from], first) = (turn(index), case.first_move(|other| turn(other) == turn(index)));
        case.layout.forbidden_turns.push([from?, to?].map(|track| case.layout.tracks[track].id.clone()));
        first
    }),
    ("is full", |case, _| {
        case.layout.tracks.iter_mut().for_each(|track| track.capacity = Capacity::Places(1));
        case.first_move(|index| case.schedule.moves[index].position > Some(0))
    }),
    ("position is wrong", |case, index| {
        *case.schedule.moves[index].position.as_mut()? += 1;
        Some(index)
    }),
    ("needs a step", |case, index| {
        case.schedule.moves[index].step.take()?;
        case.layout.tracks[case.visits(index)[0]?.track].pass_time.is_none().then_some(index)
    }),
    ("has no step", |case, index| {
        *case.schedule.moves[index].step.as_mut()? = "polish".into();
        Some(index)
    }),
    ("is done already", |case, index| {
        let before = case.visits(index)[0].and(case.visits(index)[1])?.rank;
        case.schedule.moves[index].step = Some(case.schedule.moves[before].step.clone()?);
        Some(index)
    }),
    ("must come after", |case, index| {
        let (item, step) = (case.schedule.moves[index].item, case.visits(index)[0]?.step?);
        let later =
            case.timeline.visits[item].iter().filter(|visit| visit.rank > index).find_map(|visit| visit.step)?;
        let product = case.timeline.products[item];
        let steps = &mut case.layout.products[product].steps;
        let (id, later) = (Some(steps[step].id.clone()), steps[later].id.clone());
        steps[step].after.push(later);
        let first = case.first_move(|other| {
            let found = &case.schedule.moves[other];
            found.step == id && case.timeline.products[found.item] == product
        });
        first.filter(|&first| first == index)
    }),
    ("cannot do", |case, index| {
        let (visit, item) = (case.visits(index)[0]?, case.schedule.moves[index].item);
        let product = &case.layout.products[case.timeline.products[item]];
        let first_visit = case.visits(index)[1].is_none();
        let elsewhere = product.steps.iter().zip(product.predecessors()).find(|(step, before)| {
            first_visit && before.is_empty() && step.time_on(&case.layout.tracks[visit.track]).is_none()
        });
        case.schedule.moves[index].step = Some(elsewhere?.0.id.clone());
        Some(index)
    }),
    ("not on a track that ends at the goal", |case, index| {
        case.schedule.moves[index].track = None;
        case.visits(index)[1]
            .is_none_or(|visit| case.layout.tracks[visit.track].to != case.layout.goal)
            .then_some(index)
    }),
    ("it has not done", |case, index| {
        let at_goal = case.layout.tracks[case.visits(index)[1]?.track].to == case.layout.goal;
        case.schedule.moves[index].track = None;
        case.schedule.moves[index].step.take().filter(|_| at_goal).map(|_| index)
    }),
];

#[test]
fn each_kind_of_broken_move_is_rejected_at_its_place() {
    let tried = std::cell::RefCell::new(BTreeSet::new());
    let property = |layout: Layout| {
        let schedule = native(&layout, Objective::Total);
        assert_eq!(Schedule::parse("stored", &schedule.to_json()).unwrap(), schedule);
        let legal = Case { timeline: check(&layout, &schedule).unwrap(), layout, schedule };
        for index in 0..legal.schedule.moves.len() {
            for &(words, edit) in EDITS {
                let mut case = legal.clone();
                if let Some(at_fault) = edit(&mut case, index) {
                    let violation = check(&case.layout, &case.schedule).expect_err(words);
                    assert!(violation.message.contains(words), "{words}: {violation}");
                    assert_eq!(violation.move_index, Some(at_fault), "{violation}");
                    tried.borrow_mut().insert(words);
                }
            }
        }
        Ok(())
    };
    TestRunner::new(seeded(150)).run(&layouts(Size { items: 4, ..Size::SMALL }), property).unwrap();
    assert_eq!(tried.into_inner(), EDITS.iter().map(|edit| edit.0).collect());
}
