//! Taillard's speed-up: heads and tails price all positions for one item in a single pass.
//!
//! The head of a move is its earliest time. Its tail is the least time from it to the end of the schedule.
//! Tails are worked out backwards, so the delays of the line must not be [`Delays::Irregular`].

use std::collections::VecDeque;

use flowspin_model::Tick;

use super::flow::{Delays, FlowShop, Gate};
use super::heads::{fill_all_heads, fill_heads};

pub struct HeadsAndTails {
    /// By position and move.
    heads: Vec<Tick>,
    tails: Vec<Tick>,
    /// By move, for the item that is being priced.
    new_heads: Vec<Tick>,
    new_tails: Vec<Tick>,
    /// By position: the makespan with that item there.
    makespans: Vec<Tick>,
}

impl HeadsAndTails {
    pub fn new(shop: &FlowShop) -> HeadsAndTails {
        HeadsAndTails {
            heads: vec![0; shop.size()],
            tails: vec![0; shop.size()],
            new_heads: vec![0; shop.moves],
            new_tails: vec![0; shop.moves],
            makespans: Vec::new(),
        }
    }

    /// By position: the makespan if `item`, which is not in `order`, is inserted there.
    pub fn price(&mut self, shop: &FlowShop, order: &[usize], item: usize) -> &[Tick] {
        let moves = shop.moves;
        fill_all_heads(shop, order, &mut self.heads);
        self.makespans.clear();
        self.makespans.resize(order.len() + 1, 0);
        let tails = &mut self.tails[..order.len() * moves];
        // The longest path that starts at the release of an item behind the new one.
        let mut from_release = 0;
        for position in (0..=order.len()).rev() {
            if let Some(&other) = order.get(position) {
                let (own, behind) = tails[position * moves..].split_at_mut(moves);
                fill_tails(shop, other, order.get(position + 1), behind, own);
                from_release = from_release.max(shop.releases[other] + own[0]);
            }
            fill_heads(shop, &order[..position], item, &self.heads, &mut self.new_heads);
            fill_tails(shop, item, order.get(position), &tails[position * moves..], &mut self.new_tails);
            let through_item = self.new_heads.iter().zip(&self.new_tails).map(|(head, tail)| head + tail);
            self.makespans[position] = through_item.fold(from_release, Tick::max);
        }
        for &gate in &shop.wide_gates {
            self.add_paths_past_the_item(gate, moves, order.len());
        }
        &self.makespans
    }

    /// Where several items fit, one ahead of the new item makes room for one behind it. That path skips the new item.
    fn add_paths_past_the_item(&mut self, gate: Gate, moves: usize, count: usize) {
        struct Path {
            /// The position of the item that waits for room. The path counts if the new item goes ahead of it.
            waiter: usize,
            length: Tick,
        }
        // A sliding maximum: lengths fall from front to back.
        let mut paths: VecDeque<Path> = VecDeque::new();
        for position in 1..=count {
            let leaver = position - 1;
            let waiter = leaver + gate.capacity - 1;
            if waiter < count {
                let length = self.heads[leaver * moves + gate.exit] + self.tails[waiter * moves + gate.entry];
                while paths.back().is_some_and(|path| path.length <= length) {
                    paths.pop_back();
                }
                paths.push_back(Path { waiter, length });
            }
            if paths.front().is_some_and(|path| path.waiter < position) {
                paths.pop_front();
            }
            if let Some(longest) = paths.front() {
                self.makespans[position] = self.makespans[position].max(longest.length);
            }
        }
    }
}

/// The tails of an item, given those of all items behind it, nearest first. That one is `next`.
#[inline]
fn fill_tails(shop: &FlowShop, item: usize, next: Option<&usize>, behind: &[Tick], tails: &mut [Tick]) {
    match (&shop.delays, next) {
        (Delays::Changeovers(changeovers), Some(&next)) => {
            fill_tails_with(shop, item, behind, tails, changeovers.between(Some(item), next));
        }
        _ => fill_tails_with(shop, item, behind, tails, |_| 0),
    }
}

/// `setup` gives the set-up before each move of the next item.
#[inline]
fn fill_tails_with(shop: &FlowShop, item: usize, behind: &[Tick], tails: &mut [Tick], setup: impl Fn(usize) -> Tick) {
    let tail_behind = |places: usize, index: usize| behind.get((places - 1) * shop.moves + index).copied().unwrap_or(0);
    let mut tail = tail_behind(shop.carriers, 0);
    for (index, &stay) in shop.stays(item).iter().enumerate().rev() {
        tail = (tail + stay).max(tail_behind(1, index));
        if index > 0
            && let Some(capacity) = shop.capacities[index - 1]
        {
            tail = tail.max(tail_behind(capacity, index - 1) + setup(index - 1));
        }
        tails[index] = tail;
    }
}

#[cfg(test)]
mod tests {
    use flowspin_model::layout::Setup;
    use flowspin_model::{Layout, Plant, Time};

    use super::*;
    use crate::samples;

    fn add_setups(layout: &mut Layout, random: &mut fastrand::Rng) {
        let families = || layout.products.iter().map(|product| product.id.clone());
        let mut row = || families().map(|new| (new, Time::whole(random.i64(0..20)))).collect();
        for track in layout.tracks.iter_mut().filter(|track| track.id != "belt") {
            track.setup = Some(Setup { default: None, to: row(), from: families().map(|old| (old, row())).collect() });
        }
    }

    #[test]
    fn each_price_is_the_makespan_of_that_order() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let times: Vec<[u32; 2]> = (0..8).map(|_| [random.u32(1..20), random.u32(1..20)]).collect();
            let mut layout = samples::line(&times, random.u64(1..5)).layout;
            layout.carriers = Some(random.u64(1..9));
            if random.bool() {
                add_setups(&mut layout, &mut random);
            }
            let plant = Plant::new(layout).unwrap();
            let shop = FlowShop::of(&plant).unwrap();
            let mut table = HeadsAndTails::new(&shop);
            let order: Vec<usize> = (1..8).collect();
            for (position, price) in table.price(&shop, &order, 0).to_vec().into_iter().enumerate() {
                let mut whole = order.clone();
                whole.insert(position, 0);
                let mut heads = vec![0; shop.size()];
                fill_all_heads(&shop, &whole, &mut heads);
                assert_eq!(heads.last(), Some(&price));
            }
        }
    }
}
