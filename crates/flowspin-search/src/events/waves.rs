//! The rule `wave_bound`: the carriers' first items queue up for a group of stations, and so do their last.
//!
//! A carrier with two items or more is busy until the end, counting the waits of its first item from time 0 and
//! the time from the launch of its last. So those carriers share the items' trips and all that lost time.

use std::collections::BTreeMap;

use flowspin_model::Tick;
use flowspin_model::plant::{Demand, NEVER, Place};
use rustc_hash::FxHashMap;

use super::tables::Tables;

/// The orders of items that may be tried for one wave, over all groups: a few milliseconds.
const MOST_ORDERS: usize = 100_000;
/// With few kinds, that would allow a deep recursion, which gains nothing over the count by ranks.
const LONGEST_TRIED_WAVE: usize = 12;

/// The items that start from one place.
struct Kind {
    count: usize,
    trip: Tick,
    /// By each group that items visit once at most.
    demands: Vec<Demand>,
}

/// A bound on the makespan of an empty floor.
pub fn wave_bound(tables: &Tables) -> Tick {
    let Tables { plant, loads, .. } = tables;
    let carriers = plant.carriers;
    if !tables.rules.wave_bound || plant.items.len() <= carriers {
        return 0;
    }
    let groups = || (0..loads.capacity.len()).filter(|&group| loads.is_visited_once[group]);
    let capacities: Vec<usize> = groups().map(|group| loads.capacity[group]).collect();
    let mut counts: BTreeMap<Place, usize> = BTreeMap::new();
    plant.items.iter().for_each(|item| *counts.entry(item.origin).or_default() += 1);
    let kind = |(origin, count): (Place, usize)| Kind {
        count,
        trip: plant.routes.remaining(origin),
        demands: groups().map(|group| loads.demands(origin)[group]).collect(),
    };
    let mut kinds: Vec<Kind> = counts.into_iter().map(kind).collect();
    let first_losses = losses(&kinds, &capacities, carriers);
    // Seen from the end, the last wave is a first one.
    for demand in kinds.iter_mut().flat_map(|kind| &mut kind.demands) {
        std::mem::swap(&mut demand.head, &mut demand.tail);
    }
    let last_losses = losses(&kinds, &capacities, carriers);

    let mut trips: Vec<Tick> = (0..plant.items.len()).map(|item| plant.alone(item)).collect();
    trips.sort_unstable();
    let mut shared: i128 = trips.iter().map(|&trip| i128::from(trip)).sum();
    let mut bound = i128::from(Tick::MAX);
    // Each carrier that is not among the busy ones takes one item at most, at best the longest that is left.
    for (busy, &longest) in (1..=carriers).rev().zip(trips.iter().rev()) {
        let time = shared + i128::from(first_losses[busy]) + i128::from(last_losses[busy]);
        bound = bound.min((time + busy as i128 - 1) / busy as i128);
        shared -= i128::from(longest);
    }
    bound as Tick
}

/// By the number of items in a wave, up to `longest`: the least time that they lose in all, whichever they are.
fn losses(kinds: &[Kind], capacities: &[usize], longest: usize) -> Vec<Tick> {
    let is_affordable =
        |length: &usize| kinds.len().saturating_pow(*length as u32).saturating_mul(capacities.len()) <= MOST_ORDERS;
    let tried = (1..=longest.min(LONGEST_TRIED_WAVE)).take_while(is_affordable).count();
    let mut worst_groups: Vec<FxHashMap<u64, Tick>> = vec![FxHashMap::default(); tried];
    let mut last_waits = vec![0; longest];
    for (group, &capacity) in capacities.iter().enumerate() {
        let left = kinds.iter().map(|kind| kind.count).collect();
        let mut queue = Queue { kinds, group, left, free_from: vec![0; capacity.min(tried)] };
        let mut best_orders = vec![FxHashMap::default(); tried];
        queue.try_orders(0, 0, &mut best_orders);
        for (worst, best) in worst_groups.iter_mut().zip(best_orders) {
            for (wave, loss) in best {
                worst.entry(wave).and_modify(|other| *other = loss.max(*other)).or_insert(loss);
            }
        }
        raise_last_waits(&mut last_waits, kinds, group, capacity);
    }
    let mut losses = vec![0];
    for (length, wait) in last_waits.into_iter().enumerate() {
        let by_trial = worst_groups.get(length).and_then(|waves| waves.values().copied().min());
        losses.push((losses[length] + wait).max(by_trial.unwrap_or(0)).min(NEVER));
    }
    losses
}

/// A wave at one group.
struct Queue<'k> {
    kinds: &'k [Kind],
    group: usize,
    /// By kind: the items that are not in the wave yet.
    left: Vec<usize>,
    /// By station.
    free_from: Vec<Tick>,
}

impl Queue<'_> {
    /// Lets each kind come next, and notes in `least` what each wave loses at best, by its further length.
    /// A wave is known by a sum of random numbers, one for each kind. Should two share it, both get the lower loss, which is still a bound.
    fn try_orders(&mut self, wave: u64, lost: Tick, least: &mut [FxHashMap<u64, Tick>]) {
        let Some((next, further)) = least.split_first_mut() else { return };
        let station = (0..self.free_from.len()).min_by_key(|&station| self.free_from[station]).unwrap_or(0);
        let free_from = self.free_from[station];
        for (number, kind) in self.kinds.iter().enumerate() {
            if self.left[number] == 0 {
                continue;
            }
            let Demand { head, work, tail } = kind.demands[self.group];
            let end = (free_from.max(head) + work).min(NEVER);
            let loss = if work > 0 { (end + tail - kind.trip).max(0) } else { 0 };
            let lost = (lost + loss).min(NEVER);
            let wave = wave.wrapping_add(fastrand::Rng::with_seed(number as u64).u64(..));
            next.entry(wave).and_modify(|other| *other = lost.min(*other)).or_insert(lost);
            self.free_from[station] = if work > 0 { end } else { free_from };
            self.left[number] -= 1;
            self.try_orders(wave, lost, further);
            self.left[number] += 1;
        }
        self.free_from[station] = free_from;
    }
}

/// Raises `waits`, by the number of items ahead, to what any item loses that enters a group behind them.
fn raise_last_waits(waits: &mut [Tick], kinds: &[Kind], group: usize, capacity: usize) {
    let demands = || kinds.iter().map(|kind| kind.demands[group]);
    if demands().any(|demand| demand.work == 0) {
        return;
    }
    let mut works: Vec<Tick> = kinds.iter().flat_map(|kind| vec![kind.demands[group].work; kind.count]).collect();
    works.sort_unstable();
    // What lies between an item's entry and its finish can fall short of its trip by this much.
    let slack = demands().zip(kinds).map(|(demand, kind)| kind.trip - demand.work - demand.tail).max().unwrap_or(0);
    let mut entry = demands().map(|demand| demand.head).min().unwrap_or(0);
    for (ahead, wait) in waits.iter_mut().enumerate() {
        if ahead > 0 && ahead % capacity == 0 {
            entry = (entry + works[ahead / capacity - 1]).min(NEVER);
        }
        *wait = (entry - slack).max(*wait);
    }
}

#[cfg(test)]
mod tests {
    use flowspin_model::Objective;

    use super::*;
    use crate::events::fixtures::saw_and_drill;
    use crate::rules::Rules;

    fn bound(items: usize, carriers: usize, rules: Rules) -> Tick {
        let mut layout = saw_and_drill(carriers).layout;
        layout.set_items(items);
        wave_bound(&Tables::new(&flowspin_model::Plant::new(layout).unwrap(), Objective::Makespan, rules))
    }

    #[test]
    fn the_second_item_and_the_last_but_one_each_lose_a_turn_at_the_drill() {
        assert_eq!(bound(6, 2, Rules::ALL), (6 * 8 + 5 + 5) / 2);
        assert_eq!(bound(6, 2, Rules { wave_bound: false, ..Rules::ALL }), 0);
    }

    #[test]
    fn a_carrier_with_one_item_counts_no_loss() {
        assert_eq!(bound(3, 2, Rules::ALL), 2 * 8);
    }
}
