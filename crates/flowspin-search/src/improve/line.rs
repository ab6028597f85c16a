//! For floors on which all items take the same tracks, so that only the launch order is left to choose.
//!
//! This is iterated greedy search for the makespan: take a few items out, put each back where the makespan grows
//! least, and then reinsert all items one by one for as long as that helps.

mod flow;
mod insertion;

use fastrand::Rng;
use flowspin_model::plant::Assumption;
use flowspin_model::{Board, Cost, Plan, Plant, Tick, Turn};

use super::method::Method;
use flow::FlowShop;
use insertion::HeadsAndTails;

/// Any order may be chosen. Tails are worked out backwards, so a stay must take the same time whenever it begins.
const ASSUMES: &[Assumption] = &[
    Assumption::FreeLaunchOrder,
    Assumption::NoSetups,
    Assumption::AlwaysOpen,
    Assumption::ExactHopTimes,
    Assumption::EmptyStart,
];

/// The exact search tries the orders of fewer items at once.
const FEWEST_ITEMS: usize = 3;
/// How many items are taken out at once, and the temperature as a share of the mean stay. Ruiz and Stützle (2007)
/// found these best.
const REMOVED: usize = 4;
const TEMPERATURE: f64 = 0.04;
/// About this many moves are priced in the millisecond that a slice should last.
const MOVES_PER_SLICE: usize = 200_000;
/// On a tiny line, the fixed cost of an insertion counts for more than its moves.
const MOST_INSERTIONS_PER_SLICE: usize = 1000;

#[derive(Clone)]
struct Solution {
    order: Vec<usize>,
    makespan: Tick,
}

pub struct Line<'a> {
    plant: &'a Plant,
    shop: FlowShop,
    table: HeadsAndTails,
    /// The order that is being built or improved.
    candidate: Solution,
    /// The local optimum that the next items are taken out of.
    accepted: Solution,
    /// The items that are to be put in, or moved, next. The last goes first.
    pending: Vec<usize>,
    /// The makespan before the present pass over all items.
    before_pass: Tick,
    temperature: f64,
    random: Rng,
}

impl<'a> Line<'a> {
    /// Nothing if the plant is not such a line.
    pub fn new(plant: &'a Plant, seed: u64) -> Option<Line<'a>> {
        if !plant.grants(ASSUMES) || plant.items.len() < FEWEST_ITEMS {
            return None;
        }
        let shop = FlowShop::of(plant)?;
        // The first order is that of the NEH heuristic, which inserts the longest items first.
        let mut pending: Vec<usize> = (0..plant.items.len()).collect();
        pending.sort_by_key(|&item| plant.alone(item));
        let empty = Solution { order: Vec::new(), makespan: Tick::MAX };
        Some(Line {
            plant,
            table: HeadsAndTails::new(&shop),
            candidate: empty.clone(),
            accepted: empty,
            pending,
            before_pass: Tick::MAX,
            temperature: TEMPERATURE * shop.mean_stay(),
            random: Rng::with_seed(seed),
            shop,
        })
    }

    /// Puts an item at a best position, drawn evenly from those that tie.
    fn reinsert(&mut self, item: usize) {
        self.candidate.order.retain(|&other| other != item);
        let makespans = self.table.price(&self.shop, &self.candidate.order, item);
        let mut least = Tick::MAX;
        let mut best_position = 0;
        let mut ties = 0;
        for (position, &makespan) in makespans.iter().enumerate().rev() {
            if makespan < least {
                least = makespan;
                ties = 0;
            }
            if makespan == least {
                ties += 1;
                if self.random.u32(..ties) == 0 {
                    best_position = position;
                }
            }
        }
        self.candidate.order.insert(best_position, item);
        self.candidate.makespan = least;
    }

    /// Posts the candidate if it beats the incumbent.
    fn offer(&mut self, board: &Board) {
        let limit = board.limit();
        if (Cost { makespan: self.candidate.makespan, ..Cost::default() }).key(board.objective) >= limit {
            return;
        }
        let order = &self.candidate.order;
        let heads = self.table.heads(&self.shop, order);
        let mut turns = Vec::with_capacity(heads.len());
        let mut cost = Cost::default();
        for (&item, times) in order.iter().zip(heads.chunks(self.shop.moves)) {
            let hops = self.shop.routes[item].iter().copied().map(Some).chain([None]);
            turns.extend(hops.zip(times).map(|(hop, &time)| Turn { time, item: item as u32, hop }));
            self.plant.charge(&mut cost, item, times[times.len() - 1]);
        }
        debug_assert_eq!(cost.makespan, self.candidate.makespan);
        if cost.key(board.objective) < limit {
            turns.sort_by_key(|turn| turn.time);
            board.offer(&Plan { turns }, None);
        }
    }

    /// With all items in place: makes another pass while passes help, and then starts afresh.
    fn end_pass(&mut self, board: &Board) {
        if self.candidate.makespan < self.before_pass {
            self.offer(board);
            self.before_pass = self.candidate.makespan;
            self.pending.clone_from(&self.candidate.order);
            self.random.shuffle(&mut self.pending);
        } else {
            self.accept_or_revert();
            self.take_items_out();
        }
    }

    /// The Metropolis rule, at a constant temperature.
    fn accept_or_revert(&mut self) {
        let loss = self.candidate.makespan - self.accepted.makespan;
        if loss as f64 <= -self.temperature * self.random.f64().ln() {
            self.accepted = self.candidate.clone();
        } else {
            self.candidate = self.accepted.clone();
        }
    }

    fn take_items_out(&mut self) {
        let order = &mut self.candidate.order;
        for _ in 0..REMOVED.min(order.len() - 1) {
            let position = self.random.usize(..order.len());
            self.pending.push(order.remove(position));
        }
        self.before_pass = Tick::MAX;
    }
}

impl Method for Line<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let insertions = (MOVES_PER_SLICE / self.shop.size()).clamp(1, MOST_INSERTIONS_PER_SLICE);
        for _ in 0..insertions {
            match self.pending.pop() {
                Some(item) => self.reinsert(item),
                None => self.end_pass(board),
            }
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
        let plan = samples::improve(&plant, Line::new(&plant, 1).unwrap(), 1);
        assert_eq!(plan.cost(&plant).makespan, 24);
    }

    #[test]
    fn a_floor_with_a_choice_of_tracks_is_no_line() {
        assert!(Line::new(&samples::twin_stations(4), 1).is_none());
    }

    #[test]
    fn it_is_built_only_for_a_plant_that_grants_its_assumptions() {
        assert_eq!(samples::needed(samples::line(&TIMES, 1), |plant| Line::new(plant, 1).is_some()), ASSUMES);
    }
}
