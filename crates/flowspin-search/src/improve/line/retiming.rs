//! Prices the positions for one item by timing the order anew from there, for any objective and any delays.
//!
//! A position is given up as soon as it looks worse than the best. That is a guess, but a cost that is given is exact.

use flowspin_model::{Cost, Key, Objective, Tick};

use super::flow::{Delays, FlowShop};
use super::heads::{fill_all_heads, fill_heads};

/// The items from some position on, as they finish without the new one.
#[derive(Clone, Copy, Default)]
struct Rest {
    cost: Cost,
    count: Tick,
    /// The weight of those that are late.
    late_weight: Tick,
}

pub struct Retiming {
    objective: Objective,
    /// Whether a delay of all moves of one item delays all later items by as much.
    passes_delays_on: bool,
    /// By position and move: the heads without the new item, and with it.
    heads: Vec<Tick>,
    new_heads: Vec<Tick>,
    /// By position.
    rests: Vec<Rest>,
    new_order: Vec<usize>,
}

impl Retiming {
    pub fn new(shop: &FlowShop, objective: Objective) -> Retiming {
        let has_no_slack = shop.wide_gates.is_empty() && shop.releases.iter().all(|&release| release == 0);
        Retiming {
            objective,
            passes_delays_on: has_no_slack && !matches!(shop.delays, Delays::Irregular),
            heads: vec![0; shop.size()],
            new_heads: vec![0; shop.size()],
            rests: Vec::new(),
            new_order: Vec::new(),
        }
    }

    /// Times an order into which an item is to be inserted.
    pub fn prepare(&mut self, shop: &FlowShop, order: &[usize]) {
        let plant = shop.plant;
        fill_all_heads(shop, order, &mut self.heads);
        self.new_heads.copy_from_slice(&self.heads);
        self.rests.clear();
        self.rests.resize(order.len() + 1, Rest::default());
        for (position, &item) in order.iter().enumerate().rev() {
            let finish = self.heads[(position + 1) * shop.moves - 1];
            let mut rest = self.rests[position + 1];
            plant.charge(&mut rest.cost, item, finish);
            rest.count += 1;
            if finish > plant.items[item].due {
                rest.late_weight += plant.items[item].weight;
            }
            self.rests[position] = rest;
        }
    }

    /// The key of the prepared `order` with `item` at `position`, unless that looks worse than `most`.
    pub fn price(&mut self, shop: &FlowShop, order: &[usize], item: usize, position: usize, most: Key) -> Option<Key> {
        let moves = shop.moves;
        self.new_order.clear();
        self.new_order.extend(order);
        self.new_order.insert(position, item);
        let whole = self.rests[0].cost;
        let behind = self.rests[position].cost;
        // Items finish in their order, so the makespan is the last finish that is charged.
        let mut cost =
            Cost { makespan: 0, total: whole.total - behind.total, tardiness: whole.tardiness - behind.tardiness };
        let mut timed = position;
        let mut is_hopeless = false;
        while timed <= order.len() && !is_hopeless {
            let (ahead, own) = self.new_heads.split_at_mut(timed * moves);
            fill_heads(shop, &self.new_order[..timed], self.new_order[timed], ahead, &mut own[..moves]);
            shop.plant.charge(&mut cost, self.new_order[timed], own[moves - 1]);
            is_hopeless = timed > position && self.forecast(cost, timed, moves).key(self.objective) > most;
            timed += 1;
        }
        let changed = position * moves..timed * moves;
        self.new_heads[changed.clone()].copy_from_slice(&self.heads[changed]);
        Some(cost.key(self.objective)).filter(|&key| !is_hopeless && key <= most)
    }

    /// The least cost to expect, given `cost` up to a `position` behind the new item.
    fn forecast(&self, cost: Cost, position: usize, moves: usize) -> Cost {
        let rest = self.rests[position];
        if rest.count == 0 {
            return cost;
        }
        let new = &self.new_heads[position * moves..][..moves];
        let old = &self.heads[(position - 1) * moves..][..moves];
        let least_delay = new.iter().zip(old).map(|(new, old)| new - old).min().unwrap_or(0);
        let delay = if self.passes_delays_on { least_delay } else { least_delay.min(0) };
        let delayed = |sum: Tick, weight: Tick| sum.saturating_add(delay.saturating_mul(weight)).max(0);
        Cost {
            makespan: cost.makespan.max(rest.cost.makespan + delay),
            total: cost.total.saturating_add(delayed(rest.cost.total, rest.count)),
            tardiness: cost.tardiness.saturating_add(delayed(rest.cost.tardiness, rest.late_weight)),
        }
    }
}
