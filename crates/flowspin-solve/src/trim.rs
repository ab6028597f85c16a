//! The last pass over every engine's plan: it removes needless moves, such as an idle lap where waiting would do.
//!
//! One item at a time is taken out, and sent by the fewest moves through the room that all others leave. They keep
//! their times, and the item finishes no later than before, so no cost rises.

mod reroute;
mod transit;
mod windows;

use flowspin_model::{Plan, Plant, Turn};

pub use reroute::Finish;
use reroute::Router;
use transit::Transit;
use windows::Span;

/// The turns and windows that one call may look at, which is up to a second's work. A count, unlike the
/// clock, lets a seeded run repeat exactly.
const EFFORT: usize = 30_000_000;

/// Ends early, with what it has, once `is_late` holds.
pub fn trimmed(plant: &Plant, plan: &Plan, finish: Finish, is_late: &dyn Fn() -> bool) -> Plan {
    let mut router = Router::new(plant, finish, EFFORT);
    let mut turns = plan.turns.clone();
    // One item's lap may be all that made another's necessary.
    while sweep(plant, &mut router, &mut turns, is_late) {}
    Plan { turns }
}

/// Tries each item, in order of their first moves. Tells whether any move went.
fn sweep(plant: &Plant, router: &mut Router, turns: &mut Vec<Turn>, is_late: &dyn Fn() -> bool) -> bool {
    let before = turns.len();
    let mut moves = vec![0; plant.items.len()];
    turns.iter().for_each(|turn| moves[turn.item as usize] += 1);
    let mut transit = Transit::new(plant);
    let mut index = 0;
    while index < turns.len() && router.has_effort_left() {
        let item = turns[index].item as usize;
        if !transit.has_moved[item] && moves[item] > router.fewest_moves(item) {
            if is_late() {
                return false;
            }
            let span = Span::of_first_item(plant, &turns[index..], &transit);
            // Leaving a step out of a station's sequence can lengthen the set-up between its neighbours.
            let is_legal =
                |shorter: &Vec<Turn>| transit.clone().finds_setup_for(plant, shorter.iter().chain(span.aftermath));
            if let Some(shorter) = router.reroute(&span, moves[item]).filter(is_legal) {
                let length = span.turns.len();
                moves[item] -= length - shorter.len();
                turns.splice(index..index + length, shorter);
                continue;
            }
        }
        transit.apply(plant, &turns[index]);
        index += 1;
    }
    turns.len() < before
}
