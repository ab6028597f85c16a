//! Puts items on the floor of a layout, anywhere that they could finish from alone. Some such floors are locked.

use flowspin_model::layout::{Capacity, Discipline, FloorItem, Order, Product, State, StationState, Step, Track};
use flowspin_model::{Layout, Plant, Time};
use proptest::prelude::*;

use crate::dice::Dice;

const LONGEST_TIME: usize = 4;
/// Most places that are drawn are dead ends or full, so an item gets several tries.
const TRIES: usize = 6;

/// Sound layouts with a state, and as many items in all as they had before.
pub fn running(layouts: impl Strategy<Value = Layout>) -> impl Strategy<Value = Layout> {
    (layouts, proptest::collection::vec(any::<u8>(), 400)).prop_map(|(layout, tape)| {
        let mut tape = tape.into_iter();
        with_state(layout, &mut |choices| usize::from(tape.next().unwrap_or(0)) % choices)
    })
}

/// Small shops with no store and few free places. Many are locked, or bound to lock.
pub fn crowded() -> impl Strategy<Value = Layout> {
    proptest::collection::vec(any::<u8>(), 200).prop_map(|tape| {
        let mut tape = tape.into_iter();
        crowded_floor(&mut |choices| usize::from(tape.next().unwrap_or(0)) % choices)
    })
}

/// `roll` picks a number below its argument.
pub fn crowded_floor(roll: &mut dyn FnMut(usize) -> usize) -> Layout {
    let mut dice = Dice { roll, longest_time: 2 };
    let machine = |number: usize| Track {
        id: format!("m{number}"),
        from: "shop".into(),
        to: "shop".into(),
        time: Some(dice.time()),
        capacity: Capacity::Places(if dice.one_in(5) { 2 } else { 1 }),
        discipline: if dice.one_in(2) { Discipline::Any } else { Discipline::Fifo },
        actions: vec![format!("m{number}")],
        ..Track::default()
    };
    let tracks: Vec<Track> = (0..4).map(machine).collect();
    let mut products = Vec::new();
    let mut items = Vec::new();
    for (number, track) in tracks.iter().enumerate() {
        for place in 0..track.capacity.places() - u64::from(dice.one_in(4)) {
            let mut machine = number;
            let step = |step: usize| {
                let action = Some(format!("m{machine}"));
                machine = (machine + 1 + dice.below(tracks.len() - 1)) % tracks.len();
                Step { id: format!("s{step}"), action, ..Step::default() }
            };
            let id = format!("p{number}{place}");
            products.push(Product { id: id.clone(), family: None, ordered: true, steps: (0..3).map(step).collect() });
            let step = Some("s0".into());
            items.push(FloorItem {
                order: Order::of(id, 1),
                track: track.id.clone(),
                done: Vec::new(),
                step,
                left: dice.time(),
            });
        }
    }
    products.push(Product {
        id: "new".into(),
        steps: vec![Step { id: "m0".into(), ..Step::default() }],
        ..Product::default()
    });
    Layout {
        name: "crowded".into(),
        start: "shop".into(),
        goal: "shop".into(),
        orders: vec![Order::of("new", u64::from(items.is_empty() || dice.one_in(3)))],
        carriers: dice.one_in(3).then_some(2),
        state: Some(State { now: dice.time().into(), items, ..State::default() }),
        tracks,
        products,
        ..Layout::default()
    }
}

/// `roll` picks a number below its argument.
pub fn with_state(mut layout: Layout, roll: &mut dyn FnMut(usize) -> usize) -> Layout {
    let mut dice = Dice { roll, longest_time: LONGEST_TIME };
    let now = dice.time() + dice.time();
    let mut state = State { now: now.into(), ..State::default() };
    let families: Vec<&str> = layout
        .products
        .iter()
        .flat_map(|product| (0..product.steps.len()).map(|step| product.family_of(step)))
        .collect();
    for track in layout.tracks.iter().filter(|track| track.setup.is_some() && !families.is_empty()) {
        let set_for = dice.one_in(2).then(|| families[dice.below(families.len())].into());
        let since = dice
            .one_in(2)
            .then(|| if dice.one_in(3) { now + dice.time() + dice.time() } else { now - dice.time() }.into());
        state.stations.insert(track.id.clone(), StationState { set_for, since });
    }
    layout.set_items(layout.item_count() as usize);
    layout.state = Some(state);
    // A crowded floor is likelier to lock.
    let count = layout.orders.len();
    for _ in 0..count - dice.below(count).min(dice.below(count)) {
        if let Some(moved) = (0..TRIES).find_map(|_| with_one_more(&layout, &mut dice)) {
            layout = moved;
        }
    }
    layout
}

/// The layout with its last ordered item on the floor, if it can be where it was drawn.
fn with_one_more(layout: &Layout, dice: &mut Dice) -> Option<Layout> {
    let mut layout = layout.clone();
    let order = Order { release: Time::ZERO.into(), ..layout.orders.pop()? };
    let product = layout.products.iter().find(|product| product.id == order.product)?;
    let track = &layout.tracks[dice.below(layout.tracks.len())];
    let mut done = some_steps(product, dice);
    let step = done.pop_if(|&mut last| product.steps[last].time_on(track).is_some() && !dice.one_in(4));
    let name = |step: usize| product.steps[step].id.clone();
    let item = FloorItem {
        track: track.id.clone(),
        done: done.into_iter().map(name).collect(),
        step: step.map(name),
        left: if dice.one_in(3) { Time::ZERO } else { dice.time() },
        order,
    };
    layout.state.as_mut()?.items.push(item);
    Plant::new(layout).ok().map(|plant| plant.layout)
}

/// The first few steps of a product, in an order that it allows.
fn some_steps(product: &Product, dice: &mut Dice) -> Vec<usize> {
    let before = product.predecessors();
    let mut settled = vec![false; before.len()];
    let mut made = Vec::new();
    for _ in 0..dice.below(before.len() + 1) {
        let is_open = |&step: &usize| !settled[step] && before[step].iter().all(|&first| settled[first]);
        let open: Vec<usize> = (0..before.len()).filter(is_open).collect();
        if let Some(&step) = open.get(dice.below(open.len().max(1))) {
            product.ruled_out_by(step).chain([step]).for_each(|step| settled[step] = true);
            made.push(step);
        }
    }
    made
}
