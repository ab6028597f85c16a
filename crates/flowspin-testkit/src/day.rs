//! Adds the keys of a working day to a layout: set-ups, calendars, due dates, lots and alternative routes.

use flowspin_model::layout::{Calendar, Capacity, Opening, Setup};
use flowspin_model::{Layout, Moment, Pieces, Plant, Time};
use proptest::prelude::*;

use crate::dice::Dice;

const FAMILIES: [&str; 3] = ["x", "y", "z"];
/// Set-ups and closures last about as long as a step, so that they change the best order.
const LONGEST_TIME: usize = 5;

/// Sound layouts with some of those keys, and whole times.
pub fn on_a_working_day(layouts: impl Strategy<Value = Layout>) -> impl Strategy<Value = Layout> {
    (layouts, proptest::collection::vec(any::<u8>(), 300)).prop_filter_map("no way through", |(layout, tape)| {
        let mut tape = tape.into_iter();
        with_day(layout, &mut |choices| usize::from(tape.next().unwrap_or(0)) % choices)
    })
}

/// `roll` picks a number below its argument. Nothing if the result is not sound.
pub fn with_day(mut layout: Layout, roll: &mut dyn FnMut(usize) -> usize) -> Option<Layout> {
    let mut dice = Dice { roll, longest_time: LONGEST_TIME };
    // Each feature is often absent, since a rule that is off for one hides its faults with the others.
    for add in [add_setups, add_calendars, add_due_dates, add_lots, add_routes] {
        if dice.one_in(2) {
            add(&mut layout, &mut dice);
        }
    }
    Plant::new(layout).ok().map(|plant| plant.layout)
}

/// Whether a track differs from the one before it in name alone. Such twins often stay twins.
fn twins(layout: &Layout) -> Vec<Option<usize>> {
    let nameless = |track: usize| flowspin_model::layout::Track { id: String::new(), ..layout.tracks[track].clone() };
    (0..layout.tracks.len()).map(|track| (0..track).find(|&other| nameless(other) == nameless(track))).collect()
}

fn add_setups(layout: &mut Layout, dice: &mut Dice) {
    let family = |dice: &mut Dice| dice.one_in(2).then(|| FAMILIES[dice.below(FAMILIES.len())].to_string());
    let mut families = Vec::new();
    for product in &mut layout.products {
        product.family = family(dice);
        product.steps.iter_mut().for_each(|step| step.family = family(dice));
        families.extend((0..product.steps.len()).map(|step| product.family_of(step).to_string()));
    }
    families.sort();
    families.dedup();
    let twins = twins(layout);
    for (track, is_station) in layout.stations().into_iter().enumerate() {
        if !is_station || layout.tracks[track].capacity != Capacity::Places(1) || dice.one_in(4) {
            continue;
        }
        let some =
            |dice: &mut Dice, rarity| families.iter().filter(|_| dice.one_in(rarity)).cloned().collect::<Vec<_>>();
        let row = |dice: &mut Dice, rarity| some(dice, rarity).into_iter().map(|new| (new, dice.time())).collect();
        let own = Setup {
            default: dice.one_in(2).then(|| dice.time()),
            to: row(dice, 4),
            from: some(dice, 2).into_iter().map(|old| (old, row(dice, 2))).collect(),
        };
        let of_twin = twins[track].filter(|_| !dice.one_in(3)).and_then(|twin| layout.tracks[twin].setup.clone());
        layout.tracks[track].setup = of_twin.or(Some(own));
    }
}

fn closure(dice: &mut Dice) -> [Moment; 2] {
    let from = Time::whole(dice.below(4 * LONGEST_TIME) as i64 - 2);
    [from, from + dice.time() + dice.time()].map(Moment::from)
}

fn add_calendars(layout: &mut Layout, dice: &mut Dice) {
    let opens = dice.below(3) as i64;
    let closes = opens + 2 + dice.below(7) as i64;
    let reopens = closes + 1 + dice.below(3) as i64;
    let every = reopens + dice.below(3) as i64;
    let open = [[opens, closes], [reopens, every]].map(|period| Opening::Period(period.map(Time::whole)));
    let closed = dice.one_in(3).then(|| closure(dice)).into_iter().collect();
    layout
        .calendars
        .insert("shift".into(), Calendar { every: Some(Time::whole(every)), open: Some(open.into()), closed });
    layout.calendars.insert("holiday".into(), Calendar { closed: vec![closure(dice)], ..Calendar::default() });
    let name = |dice: &mut Dice| ["shift", "shift", "holiday"][dice.below(3)].to_string();
    layout.calendar = dice.one_in(5).then(|| name(dice));
    for (track, twin) in twins(layout).into_iter().enumerate() {
        let twin = twin.filter(|_| !dice.one_in(3)).map(|twin| layout.tracks[twin].clone());
        let track = &mut layout.tracks[track];
        track.calendar = dice.one_in(3).then(|| name(dice));
        track.closed = (0..[0, 0, 0, 0, 1, 1, 2][dice.below(7)]).map(|_| closure(dice)).collect();
        track.pauses = dice.one_in(4).then_some(false);
        if let Some(twin) = twin {
            *track = flowspin_model::layout::Track { id: track.id.clone(), setup: track.setup.take(), ..twin };
        }
    }
}

fn add_due_dates(layout: &mut Layout, dice: &mut Dice) {
    let all = !dice.one_in(3);
    for (number, order) in layout.orders.iter_mut().enumerate() {
        order.id = dice.one_in(2).then(|| format!("SO-{}", number / 2));
        order.due = (all || dice.one_in(2)).then(|| Time::whole(dice.below(4 * LONGEST_TIME) as i64 - 2).into());
        order.weight = dice.one_in(2).then(|| 1 + dice.below(4) as u64);
    }
}

fn add_lots(layout: &mut Layout, dice: &mut Dice) {
    for order in &mut layout.orders {
        order.pieces = Pieces::parse(["1", "2", "3"][dice.below(3)]).filter(|_| !dice.one_in(3));
    }
    layout.products.iter_mut().flat_map(|product| &mut product.steps).for_each(|step| step.fixed = dice.one_in(3));
}

fn add_routes(layout: &mut Layout, dice: &mut Dice) {
    for step in layout.products.iter_mut().flat_map(|product| &mut product.steps) {
        step.route = [None, Some("u"), Some("v")][dice.below(3)].map(String::from);
    }
}
