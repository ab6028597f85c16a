//! For floors on which all items take the same tracks, so that only the launch order is left to choose.
//!
//! This is iterated greedy search: take a few items out, put each back where the cost grows least, and then reinsert
//! all items one by one for as long as that helps.

mod changeovers;
mod flow;
mod heads;
mod insertion;
mod prefixes;
mod retiming;

use fastrand::Rng;
use flowspin_model::plant::{Assumption, Setup};
use flowspin_model::{Board, Cost, Key, Measure, Objective, Plan, Plant, Tick, Turn};

use super::method::Method;
use flow::{Delays, FlowShop};
use heads::fill_all_heads;
use insertion::HeadsAndTails;
use prefixes::Prefixes;
use retiming::Retiming;

/// Any order may be chosen, and the first item finds the line empty.
const ASSUMES: &[Assumption] = &[Assumption::FreeLaunchOrder, Assumption::EmptyStart];

/// The exact search tries the orders of fewer items at once.
const FEWEST_ITEMS: usize = 3;
/// How many items are taken out at once, and the temperature as a share of the mean stay. Ruiz and Stützle (2007)
/// found these best for the makespan.
const REMOVED: usize = 4;
const TEMPERATURE: f64 = 0.04;
/// A sum over all items has deeper local optima, and takes more items out to leave one.
const REMOVED_FOR_SUMS: usize = 8;
/// The share of the items that a change is taken to delay. It scales the temperature for such a sum.
const SHARE_DELAYED: f64 = 0.5;
/// Re-timing tries only so many positions on either side of the old one, since each may cost a pass over the line.
const REACH: usize = 50;
/// About this many moves are priced in the millisecond that a slice should last.
const MOVES_PER_SLICE: usize = 200_000;
/// Re-timing prices about this many times as many moves for an insertion as heads and tails do.
const RETIMING_EFFORT: usize = 10;
/// On a tiny line, the fixed cost of an insertion counts for more than its moves.
const MOST_INSERTIONS_PER_SLICE: usize = 1000;
const UNPRICED: Key = (Tick::MAX, 0);

#[derive(Clone)]
struct Solution {
    order: Vec<usize>,
    /// Heads and tails know only the makespan, and leave the second part at 0.
    key: Key,
}

enum Pricing {
    HeadsAndTails(HeadsAndTails),
    Retiming(Retiming),
}

/// The best position so far, drawn evenly from those that tie.
struct Choice {
    position: usize,
    key: Key,
    ties: u32,
}

impl Choice {
    #[inline]
    fn consider(&mut self, position: usize, key: Key, random: &mut Rng) {
        if key < self.key {
            self.key = key;
            self.ties = 0;
        }
        if key == self.key {
            self.ties += 1;
            if random.u32(..self.ties) == 0 {
                self.position = position;
            }
        }
    }
}

pub struct Line<'a> {
    objective: Objective,
    shop: FlowShop<'a>,
    pricing: Pricing,
    /// For a sum of finishes, it gets half of each slice.
    prefixes: Option<Prefixes>,
    /// The order that is being built or improved.
    candidate: Solution,
    /// The local optimum that the next items are taken out of.
    accepted: Solution,
    /// The items that are to be put in, or moved, next. The last goes first.
    pending: Vec<usize>,
    /// By item: the position that it was last taken from.
    taken_from: Vec<usize>,
    /// The key before the present pass over all items.
    before_pass: Key,
    random: Rng,
}

impl<'a> Line<'a> {
    /// Nothing if the plant is not such a line.
    pub fn new(plant: &'a Plant, objective: Objective, seed: u64) -> Option<Line<'a>> {
        // Its times count on stations that have done no work yet.
        let is_set_up = |station: &Setup| station.family != Setup::NOTHING || station.since > 0;
        if !plant.grants(ASSUMES) || plant.first_setups().iter().any(is_set_up) || plant.items.len() < FEWEST_ITEMS {
            return None;
        }
        let shop = FlowShop::of(plant)?;
        let empty = Solution { order: Vec::new(), key: UNPRICED };
        let mut candidate = empty.clone();
        let mut pending: Vec<usize> = (0..plant.items.len()).collect();
        pending.sort_by_key(|&item| plant.alone(item));
        let pricing = if objective.first() == Measure::Makespan && !matches!(shop.delays, Delays::Irregular) {
            // The first order is that of the NEH heuristic, which inserts the longest items first.
            Pricing::HeadsAndTails(HeadsAndTails::new(&shop))
        } else {
            // That would be slow here, so a sorted order comes first. Inserting its last item prices it.
            let due = |item: usize| objective.counts(Measure::Tardiness).then_some(plant.items[item].due);
            pending.sort_by_key(|&item| (plant.items[item].release, due(item)));
            candidate.order = pending.drain(..plant.items.len() - 1).collect();
            Pricing::Retiming(Retiming::new(&shop, objective))
        };
        Some(Line {
            objective,
            prefixes: Prefixes::new(&shop).filter(|_| objective.first() == Measure::Total),
            shop,
            pricing,
            candidate,
            accepted: empty,
            pending,
            taken_from: vec![plant.items.len(); plant.items.len()],
            before_pass: UNPRICED,
            random: Rng::with_seed(seed),
        })
    }

    fn take_out(&mut self, position: usize) -> usize {
        let item = self.candidate.order.remove(position);
        self.taken_from[item] = position;
        item
    }

    /// Puts an item at a best position.
    fn reinsert(&mut self, item: usize) {
        let mut best = Choice { position: 0, key: UNPRICED, ties: 0 };
        let old_position = self.candidate.order.iter().position(|&other| other == item);
        if let Some(position) = old_position {
            self.take_out(position);
        }
        let order = &mut self.candidate.order;
        match &mut self.pricing {
            Pricing::HeadsAndTails(table) => {
                for (position, &makespan) in table.price(&self.shop, order, item).iter().enumerate().rev() {
                    best.consider(position, (makespan, 0), &mut self.random);
                }
            }
            Pricing::Retiming(retiming) => {
                retiming.prepare(&self.shop, order);
                // The old position comes first, as it is good enough to cut most others short.
                let old = self.taken_from[item].min(order.len());
                let near = old.saturating_sub(REACH)..=order.len().min(old + REACH);
                for position in [old].into_iter().chain(near.rev().filter(|&position| position != old)) {
                    if let Some(key) = retiming.price(&self.shop, order, item, position, best.key) {
                        best.consider(position, key, &mut self.random);
                    }
                }
            }
        }
        order.insert(best.position, item);
        self.candidate.key = best.key;
    }

    /// Posts the candidate if it beats the incumbent.
    fn offer(&mut self, board: &Board) {
        let limit = board.limit();
        if self.candidate.key >= limit {
            return;
        }
        let order = &self.candidate.order;
        let mut heads = vec![0; self.shop.size()];
        fill_all_heads(&self.shop, order, &mut heads);
        let mut turns = Vec::with_capacity(heads.len());
        let mut cost = Cost::default();
        for (&item, times) in order.iter().zip(heads.chunks(self.shop.moves)) {
            let hops = self.shop.routes[item].iter().copied().map(Some).chain([None]);
            turns.extend(hops.zip(times).map(|(hop, &time)| Turn { time, item: item as u32, hop }));
            self.shop.plant.charge(&mut cost, item, times[times.len() - 1]);
        }
        debug_assert_eq!(cost.of(self.objective.first()), self.candidate.key.0);
        if cost.key(self.objective) < limit {
            turns.sort_by_key(|turn| turn.time);
            board.offer(&Plan { turns }, None);
        }
    }

    /// With all items in place: makes another pass while passes help, and then starts afresh.
    fn end_pass(&mut self, board: &Board) {
        if self.candidate.key < self.before_pass {
            self.offer(board);
            self.before_pass = self.candidate.key;
            self.pending.clone_from(&self.candidate.order);
            self.random.shuffle(&mut self.pending);
        } else {
            self.accept_or_revert();
            self.take_items_out();
        }
    }

    /// Carries on from the order of a beam search, if that is better than the accepted one.
    fn advance_prefixes(&mut self) {
        let Some(prefixes) = &mut self.prefixes else { return };
        let Some(mut order) = prefixes.advance(&self.shop, MOVES_PER_SLICE, &mut self.random) else { return };
        let mut heads = vec![0; self.shop.size()];
        fill_all_heads(&self.shop, &order, &mut heads);
        let total = heads.chunks(self.shop.moves).map(|times| times[times.len() - 1]).fold(0, Tick::saturating_add);
        if total < self.accepted.key.0 {
            // Inserting its last item prices it.
            self.pending = order.split_off(order.len() - 1);
            self.taken_from[self.pending[0]] = order.len();
            self.candidate = Solution { order, key: UNPRICED };
            self.before_pass = UNPRICED;
        }
    }

    fn temperature(&self, measure: Measure) -> f64 {
        let items = &self.shop.plant.items;
        let scale = match measure {
            Measure::Total => SHARE_DELAYED * items.len() as f64,
            Measure::Tardiness => SHARE_DELAYED * items.iter().map(|item| item.weight as f64).sum::<f64>(),
            _ => 1.0,
        };
        TEMPERATURE * self.shop.mean_stay * scale
    }

    /// The Metropolis rule, at a constant temperature. It goes by the second part once nothing is left of the first.
    fn accept_or_revert(&mut self) {
        let new = self.candidate.key;
        let old = self.accepted.key;
        let loss = match self.objective.second().filter(|_| old.0 == 0 && new.0 == 0) {
            Some(second) => (new.1 - old.1) as f64 / self.temperature(second),
            None => (new.0 - old.0) as f64 / self.temperature(self.objective.first()),
        };
        if loss > -self.random.f64().ln() {
            self.candidate = self.accepted.clone();
        } else {
            self.accepted = self.candidate.clone();
        }
    }

    fn take_items_out(&mut self) {
        let removed = if self.objective.first() == Measure::Makespan { REMOVED } else { REMOVED_FOR_SUMS };
        for _ in 0..removed.min(self.candidate.order.len() - 1) {
            let position = self.random.usize(..self.candidate.order.len());
            let item = self.take_out(position);
            self.pending.push(item);
        }
        self.before_pass = UNPRICED;
    }
}

impl Method for Line<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let effort = if matches!(self.pricing, Pricing::Retiming(_)) { RETIMING_EFFORT } else { 1 };
        let insertions = (MOVES_PER_SLICE / effort / self.shop.size()).clamp(1, MOST_INSERTIONS_PER_SLICE);
        self.advance_prefixes();
        for _ in 0..insertions {
            match self.pending.pop() {
                Some(item) => self.reinsert(item),
                None => self.end_pass(board),
            }
        }
        // A pass over a long line can outlast the time limit.
        if self.candidate.order.len() == self.taken_from.len() && self.candidate.order.len() > REACH {
            self.offer(board);
        }
        insertions as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    const TIMES: [[u32; 2]; 5] = [[3, 6], [5, 2], [1, 2], [6, 6], [7, 5]];

    #[test]
    fn it_matches_johnsons_rule_on_two_machines() {
        let plant = samples::line(&TIMES, 5);
        let plan = samples::improve(&plant, Line::new(&plant, Objective::Makespan, 1).unwrap(), 1);
        assert_eq!(plan.cost(&plant).makespan, 24);
    }

    #[test]
    fn a_floor_with_a_choice_of_tracks_is_no_line() {
        assert!(Line::new(&samples::twin_stations(4), Objective::Makespan, 1).is_none());
    }

    #[test]
    fn it_is_built_only_for_a_plant_that_grants_its_assumptions() {
        assert_eq!(
            samples::needed(samples::line(&TIMES, 1), |plant| Line::new(plant, Objective::Makespan, 1).is_some()),
            ASSUMES
        );
    }
}
