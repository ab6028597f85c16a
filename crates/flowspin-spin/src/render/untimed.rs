//! The rows of `fs_routes.h`.

use flowspin_model::Plant;
use flowspin_model::plant::Place;
use serde_json::json;
use tera::Context;

use super::comment;
use super::tables::{entries, list};

pub fn describe(plant: &Plant, context: &mut Context) {
    let (routes, products) = (&plant.routes, &plant.layout.products);
    let words = products.iter().map(|product| product.steps.len().div_ceil(32)).max().unwrap_or(0).max(1);
    let with = |mut set: Vec<u32>, step: usize| {
        set[step / 32] |= 1 << (step % 32);
        set
    };
    let braced = |set: &[u32]| format!("{{{}}}", list(set.iter().map(|&word| word as usize)));

    let (mut steps, mut first_step) = (Vec::new(), Vec::new());
    for product in products {
        first_step.push(steps.len());
        for (bit, before) in product.predecessors().into_iter().enumerate() {
            steps.push(format!("{{{bit},{}}}", braced(&before.into_iter().fold(vec![0; words], with))));
        }
    }

    // The product and the finished steps of each place, found by walking the table. The model checks every hop by them.
    let mut known: Vec<Option<(usize, Vec<u32>)>> = vec![None; routes.place_count()];
    let mut open: Vec<(Place, usize, Vec<u32>)> =
        plant.items.iter().map(|item| (item.origin, item.product, vec![0; words])).collect();
    while let Some((place, product, done)) = open.pop() {
        if known[place as usize].is_none() {
            let after = |step: Option<usize>| step.into_iter().fold(done.clone(), with);
            open.extend(routes.hops(place).iter().map(|hop| (hop.next, product, after(hop.step()))));
            known[place as usize] = Some((product, done));
        }
    }
    let (mut places, mut hops) = (Vec::new(), Vec::new());
    for (place, (product, done)) in (0..).zip(known.into_iter().map(|known| known.expect("every place can be reached")))
    {
        places.push(format!("{{{},{},{}}}", hops.len(), u8::from(routes.finishes(place)), braced(&done)));
        for hop in routes.hops(place) {
            let step = hop.step().map_or(-1, |step| (first_step[product] + step) as i64);
            hops.push(format!("{{{},{},{step}}}", hop.track(), hop.next));
        }
    }
    places.push(format!("{{{}}}", hops.len()));

    let track = |(track, named): (&flowspin_model::plant::Track, &flowspin_model::layout::Track)| json!({"name": comment(&named.id), "capacity": if track.used { track.capacity } else { 1 }, "fifo": u8::from(track.fifo)});
    let queues = &plant.launch_queues;
    let queue_starts = (0..=queues.len()).map(|number| queues[..number].iter().map(Vec::len).sum());
    context.insert("tracks", &plant.tracks.iter().zip(&plant.layout.tracks).map(track).collect::<Vec<_>>());
    context.insert("item_count", &plant.items.len());
    context.insert("queue_count", &queues.len());
    context.insert("queue_starts", &list(queue_starts));
    context.insert("origins", &list(queues.iter().flatten().map(|&item| plant.items[item].origin as usize)));
    context.insert("step_words", &words);
    context.insert("places", &entries(places.into_iter(), 6));
    context.insert("hops", &entries(hops.into_iter(), 8));
    context.insert("steps", &entries(steps.into_iter(), 8));
}
