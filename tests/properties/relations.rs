//! How the optimum must respond when a layout changes.

use flowspin_model::layout::Capacity;
use flowspin_model::{Layout, Time};
use flowspin_testkit::{Size, layouts, seeded};
use proptest::prelude::*;

use crate::support::{OBJECTIVES, native};

const SIZE: Size = Size { items: 4, ..Size::SMALL };

fn times(layout: &mut Layout) -> Vec<&mut Time> {
    let on_tracks = layout.tracks.iter_mut().flat_map(|track| track.time.iter_mut().chain(&mut track.pass_time));
    let steps = layout.products.iter_mut().flat_map(|product| &mut product.steps);
    let in_steps = steps.flat_map(|step| step.time.iter_mut().chain(step.at.iter_mut().flat_map(|at| at.values_mut())));
    on_tracks.chain(in_steps).chain(layout.orders.iter_mut().map(|order| &mut order.release.time)).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn an_easier_layout_is_never_worse(layout in layouts(SIZE), pick in 0..3usize, which: prop::sample::Index) {
        let mut easier = [(); 4].map(|()| layout.clone());
        let track = &mut easier[0].tracks[which.index(layout.tracks.len())];
        track.capacity = Capacity::Places(track.capacity.places().min(100) + 1);
        easier[1].carriers = layout.carriers.map(|carriers| carriers + 1);
        let mut all_times = times(&mut easier[2]);
        let time = all_times.swap_remove(which.index(all_times.len()));
        *time = Time::from_thousandths(time.thousandths() / 2);
        easier[3].set_items(layout.item_count() as usize);
        easier[3].orders.remove(which.index(layout.item_count() as usize));

        let objective = OBJECTIVES[pick];
        let optimum = native(&layout, objective).rank(objective);
        for (change, easier) in easier.iter().enumerate() {
            prop_assert!(native(easier, objective).rank(objective) <= optimum, "change {}\n{}", change, layout.to_json());
        }
    }

    #[test]
    fn names_and_the_order_of_tracks_do_not_matter(layout in layouts(SIZE), pick in 0..3usize, turn in 0..5usize) {
        let renamed = layout.to_json().replace("\"t0\"", "\"Öfen\"").replace("\"t1\"", "\"t0\"").replace("\"n0\"", "\"z\"");
        let mut other = Layout::parse("renamed", &renamed).unwrap();
        other.tracks.reverse();
        other.tracks.rotate_left(turn % layout.tracks.len());
        let objective = OBJECTIVES[pick];
        prop_assert_eq!(native(&other, objective).rank(objective), native(&layout, objective).rank(objective));
    }

    #[test]
    fn multiplying_all_times_multiplies_the_optimum(layout in layouts(SIZE), pick in 0..3usize, thousandths in 1..100_000_000_000i128) {
        let scale = |time: Time| Time::from_thousandths(time.thousandths() / 1000 * thousandths);
        let mut scaled = layout.clone();
        times(&mut scaled).into_iter().for_each(|time| *time = scale(*time));
        let objective = OBJECTIVES[pick];
        let (first, second) = native(&layout, objective).rank(objective);
        prop_assert_eq!(native(&scaled, objective).rank(objective), (scale(first), scale(second)));
    }
}
