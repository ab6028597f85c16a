//! Puts the wished moves of all items into an order that the floor allows. Times play no part in that.

use std::collections::BTreeSet;

use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::{Plan, Plant, Turn};
use flowspin_search::{Drain, Drainer};

use super::routes::Wish;

/// As near to the old order as can be, with the old times. Nothing if no way was found to empty the floor.
pub fn legal_sequence(plant: &Plant, wishes: &[Vec<Wish>], memory_mb: u64, watch: Watch) -> Option<Plan> {
    if let Some(plan) = follow(plant, wishes, Plan::default()) {
        return Some(plan);
    }
    // From where the items really stand, the old order jams. Once they have left, it may still serve the others.
    let stopped = || watch.expired().filter(|_| plant.on_floor > 0);
    let drainer = Drainer::new(plant, (memory_mb as usize).saturating_mul(1_000_000) / 2, &stopped);
    let Drain::Emptied(way_out) = drainer.drain(&Standing::new(plant)) else { return None };
    follow(plant, wishes, way_out.clone()).or_else(|| Some(way_out.then_the_rest(plant)))
}

/// After the moves of `plan`, which leave no item half-way, always makes the first wish that can be made.
/// Nothing if that ends in a jam.
fn follow(plant: &Plant, wishes: &[Vec<Wish>], mut plan: Plan) -> Option<Plan> {
    let mut standing = Standing::after(plant, &plan);
    let mut made = vec![0; wishes.len()];
    let unfinished = (0..wishes.len()).filter(|&item| standing.on[item].is_some() || standing.is_outside(item));
    let mut next: BTreeSet<(usize, usize)> = unfinished.map(|item| (wishes[item][0].turn, item)).collect();
    let mut next_listed = plant.on_floor;
    while !next.is_empty() {
        let is_possible = |&&(_, item): &&(usize, usize)| {
            let may_launch = || standing.afloat < plant.carriers && (!plant.listed || item == next_listed);
            let has_room =
                wishes[item][made[item]].hop.is_none_or(|hop| standing.has_room(item, plant.routes.hop(hop).track()));
            has_room && if standing.on[item].is_some() { standing.leads(item) } else { may_launch() }
        };
        let (turn, item) = *next.iter().find(is_possible)?;
        next.remove(&(turn, item));
        let Wish { hop, time, .. } = wishes[item][made[item]];
        next_listed += usize::from(standing.on[item].is_none());
        standing.apply(item, hop);
        plan.turns.push(Turn { time, item: item as u32, hop });
        made[item] += 1;
        next.extend(wishes[item].get(made[item]).map(|wish| (wish.turn, item)));
    }
    Some(plan)
}
