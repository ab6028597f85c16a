//! From the moves that the untimed model prints to a plan with items and times.

use flowspin_model::jam::Standing;
use flowspin_model::plant::HopId;
use flowspin_model::{Objective, Plan, Plant, Turn};

/// A `MOVE` line of the untimed model, which knows items by their place alone.
pub struct UntimedMove {
    /// The track that the item leaves, or nothing for a launch.
    from: Option<usize>,
    /// The item's position on that track, or its launch queue.
    slot: usize,
    /// Nothing for a finish.
    hop: Option<HopId>,
}

impl From<[i64; 3]> for UntimedMove {
    fn from([from, slot, hop]: [i64; 3]) -> UntimedMove {
        UntimedMove { from: from.try_into().ok(), slot: slot as usize, hop: hop.try_into().ok() }
    }
}

impl UntimedMove {
    fn item(&self, plant: &Plant, standing: &Standing) -> Option<usize> {
        let Some(track) = self.from else {
            let queue = plant.kinds(Objective::Makespan).launch_queues.get(self.slot)?;
            return queue.iter().copied().find(|&item| standing.is_outside(item));
        };
        let mut items = Vec::from(standing.queues.get(track)?.clone());
        // The model sorts a track by place where order does not matter.
        if !plant.tracks[track].fifo {
            items.sort_by_key(|&item| standing.places[item]);
        }
        items.get(self.slot).copied()
    }
}

/// The moves, each as early as the one before it allows. Nothing if one names no item.
pub fn plan_of(plant: &Plant, moves: &[UntimedMove]) -> Option<Plan> {
    let mut standing = Standing::new(plant);
    let mut plan = Plan::default();
    let mut ready: Vec<_> = plant.items.iter().map(|item| item.release).collect();
    let mut clock = plant.now;
    let mut stations = plant.first_setups();
    for printed in moves {
        let item = printed.item(plant, &standing)?;
        clock = ready[item].max(clock);
        let hop = printed.hop.map(|hop| plant.routes.hop(hop));
        if let Some(hop) = hop {
            clock = plant.earliest_entry(item, hop, clock, stations[hop.track()]);
            ready[item] = plant.ready(item, hop, clock);
        }
        standing.on[item].into_iter().for_each(|from| stations[from].leave(clock));
        hop.into_iter().for_each(|hop| stations[hop.track()].enter(hop, ready[item]));
        standing.apply(item, printed.hop);
        plan.turns.push(Turn { time: clock, item: item as u32, hop: printed.hop });
    }
    Some(plan)
}
