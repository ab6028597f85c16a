//! Taillard's speed-up: heads and tails price all positions for one item in a single pass.
//!
//! The head of a move is its earliest time. Its tail is the least time from it to the end of the schedule.

use std::collections::VecDeque;

use flowspin_model::Tick;

use super::flow::{FlowShop, Gate};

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

    /// By position and move: the earliest times for a launch order.
    pub fn heads(&mut self, shop: &FlowShop, order: &[usize]) -> &[Tick] {
        for (position, &item) in order.iter().enumerate() {
            let (ahead, own) = self.heads.split_at_mut(position * shop.moves);
            fill_heads(shop, item, position, ahead, &mut own[..shop.moves]);
        }
        &self.heads[..order.len() * shop.moves]
    }

    /// By position: the makespan if `item`, which is not in `order`, is inserted there.
    pub fn price(&mut self, shop: &FlowShop, order: &[usize], item: usize) -> &[Tick] {
        let moves = shop.moves;
        self.heads(shop, order);
        self.makespans.clear();
        self.makespans.resize(order.len() + 1, 0);
        let tails = &mut self.tails[..order.len() * moves];
        // The longest path that starts at the release of an item behind the new one.
        let mut from_release = 0;
        for position in (0..=order.len()).rev() {
            if let Some(&other) = order.get(position) {
                let (own, behind) = tails[position * moves..].split_at_mut(moves);
                fill_tails(shop, other, behind, own);
                from_release = from_release.max(shop.releases[other] + own[0]);
            }
            fill_heads(shop, item, position, &self.heads, &mut self.new_heads);
            fill_tails(shop, item, &tails[position * moves..], &mut self.new_tails);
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

/// The heads of an item at `position`, given those of the positions before it.
#[inline]
fn fill_heads(shop: &FlowShop, item: usize, position: usize, ahead: &[Tick], heads: &mut [Tick]) {
    let moves = shop.moves;
    let head_ahead = |places: usize, index: usize| match position.checked_sub(places) {
        Some(other) => ahead[other * moves + index],
        None => 0,
    };
    let mut time = shop.releases[item].max(head_ahead(shop.carriers, moves - 1));
    for (index, (&capacity, &stay)) in shop.capacities.iter().zip(shop.stays(item)).enumerate() {
        time = time.max(head_ahead(1, index));
        if let Some(capacity) = capacity {
            time = time.max(head_ahead(capacity, index + 1));
        }
        heads[index] = time;
        time += stay;
    }
}

/// The tails of an item, given those of all items behind it, nearest first.
#[inline]
fn fill_tails(shop: &FlowShop, item: usize, behind: &[Tick], tails: &mut [Tick]) {
    let tail_behind = |places: usize, index: usize| behind.get((places - 1) * shop.moves + index).copied().unwrap_or(0);
    let mut tail = tail_behind(shop.carriers, 0);
    for (index, &stay) in shop.stays(item).iter().enumerate().rev() {
        tail = (tail + stay).max(tail_behind(1, index));
        if index > 0
            && let Some(capacity) = shop.capacities[index - 1]
        {
            tail = tail.max(tail_behind(capacity, index - 1));
        }
        tails[index] = tail;
    }
}

#[cfg(test)]
mod tests {
    use flowspin_model::Plant;

    use super::*;
    use crate::samples;

    #[test]
    fn each_price_is_the_makespan_of_that_order() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let times: Vec<[u32; 2]> = (0..8).map(|_| [random.u32(1..20), random.u32(1..20)]).collect();
            let mut layout = samples::line(&times, random.u64(1..5)).layout;
            layout.carriers = Some(random.u64(1..9));
            let plant = Plant::new(layout).unwrap();
            let shop = FlowShop::of(&plant).unwrap();
            let mut table = HeadsAndTails::new(&shop);
            let order: Vec<usize> = (1..8).collect();
            for (position, price) in table.price(&shop, &order, 0).to_vec().into_iter().enumerate() {
                let mut whole = order.clone();
                whole.insert(position, 0);
                assert_eq!(table.heads(&shop, &whole).last(), Some(&price));
            }
        }
    }
}
