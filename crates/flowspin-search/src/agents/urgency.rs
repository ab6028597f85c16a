//! Who goes first where tardiness counts.

use flowspin_model::plant::{NEVER, Place};
use flowspin_model::{Plant, Tick};

/// A set-up delays all who wait for the station, so it counts several times against the item that needs it.
const SETUP_WEIGHT: Tick = 8;

/// The weighted modified due date: the time that an item has or else needs, per weight. The least is most urgent.
/// `setup` is the set-up time that its next step would cause.
pub fn leeway(plant: &Plant, item: usize, place: Place, clock: Tick, setup: Tick) -> Tick {
    let details = &plant.items[item];
    if details.weight == 0 {
        return NEVER + setup;
    }
    let time = (details.due - clock).max(plant.routes.remaining(place));
    time.saturating_add(setup.saturating_mul(SETUP_WEIGHT)) / details.weight
}
