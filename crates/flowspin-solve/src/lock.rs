//! Explains a locked floor: who waits for whom, and which items to lift off.

use flowspin_model::board::Watch;
use flowspin_model::fault::quoted;
use flowspin_model::jam::{Standing, Wait};
use flowspin_model::{NoSchedule, Plant};
use flowspin_search::{Drain, Drainer, fewest_to_lift};

use crate::error::Error;

/// Adds to a proof that no schedule exists what can be found out within the limits.
pub fn explain(plant: &Plant, found: &mut NoSchedule, memory_mb: u64, watch: Watch) -> Result<(), Error> {
    let stopped = || watch.expired();
    let drainer = Drainer::new(plant, (memory_mb as usize).saturating_mul(1_000_000) / 2, &stopped);
    let floor = Standing::new(plant);
    match drainer.drain(&floor) {
        Drain::Locked(way) => {
            let locked = Standing::after(plant, &way);
            found.moves_to_lock = way.compacted(plant).to_moves(plant);
            found.jammed = locked.jammed().into_iter().map(|(item, _)| item).collect();
            found.waits = waits(plant, &locked);
        }
        Drain::Emptied(_) => {
            let message = format!("{} proved that no schedule exists, but the floor can be emptied", found.engine);
            return Err(Error::system(message, "this is a fault in flowspin: please report it with the layout"));
        }
        Drain::Stopped(_) => {}
    }
    if let Some(lift) = fewest_to_lift(&drainer, &floor) {
        found.lift_off = Some(lift.items);
        found.lift_off_is_fewest = lift.is_fewest;
    }
    Ok(())
}

/// An item for a message, with its order number if it has one.
pub fn called(layout: &flowspin_model::Layout, item: usize) -> String {
    let number = layout.items().nth(item).and_then(|order| order.id.as_ref());
    format!("item {item}{}", number.map(|number| format!(" (order {})", quoted(number))).unwrap_or_default())
}

/// A line for each item of a jam.
pub fn waits(plant: &Plant, standing: &Standing) -> Vec<String> {
    standing.jammed().iter().map(|(item, wait)| waiting(plant, standing, *item, wait)).collect()
}

fn waiting(plant: &Plant, standing: &Standing, item: usize, wait: &Wait) -> String {
    let name = |track: usize| quoted(&plant.layout.tracks[track].id);
    let filled = |&track: &usize| {
        let items: Vec<String> = standing.queues[track].iter().map(usize::to_string).collect();
        format!(
            "{}, which is full with item{} {}",
            name(track),
            if items.len() == 1 { "" } else { "s" },
            items.join(", ")
        )
    };
    let cause = match wait {
        Wait::Behind(other) => format!("is behind item {other}"),
        Wait::ForRoom(tracks) => format!("waits for {}", tracks.iter().map(filled).collect::<Vec<_>>().join(", or ")),
    };
    format!("{} on {} {cause}", called(&plant.layout, item), standing.on[item].map(name).unwrap_or_default())
}
