//! Small lines and job shops, which random floors seldom are, and which have methods and rules of their own.

use flowspin_model::layout::{Capacity, Discipline, Order, Product, Step, Track};
use flowspin_model::{Layout, Time};
use proptest::collection::vec;
use proptest::prelude::*;

const MACHINES: usize = 3;

fn track(id: String, [from, to]: [usize; 2]) -> Track {
    Track { id, from: format!("n{from}"), to: format!("n{to}"), ..Track::default() }
}

/// Four jobs of three steps, with releases and times of 0 among them.
pub fn shops() -> impl Strategy<Value = Layout> {
    let step = (0..MACHINES, 0..MACHINES, 0..7i64);
    let jobs = vec((vec(step, MACHINES), prop_oneof![3 => Just(0), 1 => 0..12i64]), 4);
    (any::<bool>(), vec(1..5u64, MACHINES), prop_oneof![2 => Just(None), 1 => (2..4u64).prop_map(Some)], jobs).prop_map(
        |(is_line, buffers, carriers, jobs)| {
            let mut tracks = Vec::new();
            for (machine, &places) in buffers.iter().enumerate() {
                let ends =
                    |offset: usize| if is_line { [2 * machine + offset, 2 * machine + offset + 1] } else { [0, 0] };
                tracks.push(track(format!("m{machine}"), ends(0)));
                let capacity = if is_line && places < 4 { Capacity::Places(places) } else { Capacity::Unlimited };
                let (discipline, time) =
                    if is_line { (Discipline::Fifo, places as i64 % 2) } else { (Discipline::Any, 0) };
                let buffer = Track {
                    capacity,
                    discipline,
                    time: Some(Time::whole(time)),
                    ..track(format!("b{machine}"), ends(1))
                };
                tracks.extend((is_line || machine == 0).then_some(buffer));
            }
            let used: Vec<usize> = jobs.iter().flat_map(|job| &job.0).flat_map(|step| [step.0, step.1]).collect();
            tracks.retain(|track| {
                is_line || !(0..MACHINES).any(|machine| track.id == format!("m{machine}") && !used.contains(&machine))
            });
            let step = |(number, &(first, second, time)): (usize, &(usize, usize, i64))| {
                let machines = if is_line { [number; 2] } else { [first, second] };
                let at = machines.into_iter().map(|machine| (format!("m{machine}"), Time::whole(time))).collect();
                Step { id: format!("s{number}"), at: Some(at), ..Step::default() }
            };
            let (products, orders) = (jobs.iter().enumerate())
                .map(|(job, (steps, release))| {
                    let product = Product {
                        id: format!("j{job}"),
                        family: None,
                        ordered: true,
                        steps: steps.iter().enumerate().map(step).collect(),
                    };
                    (product, Order { release: Time::whole(*release).into(), ..Order::of(format!("j{job}"), 1) })
                })
                .unzip();
            let goal = format!("n{}", if is_line { 2 * MACHINES } else { 0 });
            Layout {
                name: "shop".into(),
                start: "n0".into(),
                goal,
                tracks,
                products,
                orders,
                carriers,
                ..Layout::default()
            }
        },
    )
}

/// Job shops with a store and twelve items, in which stations may have several places and steps may be in free order.
pub fn workshops() -> impl Strategy<Value = Layout> {
    let has_store = |layout: &Layout| layout.start == layout.goal;
    let room = (prop_oneof![4 => Just(1), 3 => 2..4u64, 1 => Just(20)], any::<bool>());
    let free_order = proptest::bool::weighted(0.2);
    (shops().prop_filter("a line", has_store), vec(room, MACHINES), free_order).prop_map(
        |(mut layout, rooms, is_free)| {
            let stations = layout.tracks.iter_mut().filter(|track| track.id.starts_with('m'));
            for (station, (places, is_fifo)) in stations.zip(rooms) {
                station.capacity = Capacity::Places(places);
                station.discipline = if is_fifo { Discipline::Fifo } else { Discipline::Any };
            }
            layout.products[0].ordered = !is_free;
            layout.orders = [&layout.orders[..]; 3].concat();
            Layout { carriers: None, ..layout }
        },
    )
}
