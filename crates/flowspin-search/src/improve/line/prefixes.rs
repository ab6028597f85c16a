//! Beam search for the sum of finish times on a line. It builds launch orders from the front, in ever wider beams.
//!
//! A short prefix is judged by the time for which it leaves stations idle, and a long one by its finishes. That guide
//! is from Libralesso, Focke, Secardin and Jost (2022).

use fastrand::Rng;
use flowspin_model::Tick;

use super::flow::{Delays, FlowShop};
use super::heads::fill_heads;

/// The most steps that all beams of one pass may hold together. A pass then takes some 50 MB.
const MOST_STEPS: usize = 1 << 21;
/// Each pass is this many times as wide as the last, so the earlier ones cost half as much again.
const GROWTH: usize = 3;
/// The best weight of idle time varies from line to line, so each pass draws one from this up to the authors' 1.
const LEAST_IDLE_WEIGHT: f64 = 0.4;

/// An item after a prefix of the beam before.
#[derive(Clone, Copy)]
struct Step {
    parent: u32,
    item: u32,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    finishes: f64,
    /// The stations' idle time. It weighs more early on the line, as more stations starve from it.
    idle: f64,
}

struct Child {
    guide: f64,
    step: Step,
    sums: Sums,
}

/// Prefixes of one length.
#[derive(Default)]
struct Beam {
    sums: Vec<Sums>,
    /// By prefix and move: the heads of its last item.
    heads: Vec<Tick>,
    /// By prefix: the items that it lacks.
    missing: Vec<u32>,
}

pub struct Prefixes {
    /// The moves into tracks that hold one item.
    stations: Vec<usize>,
    width: usize,
    idle_weight: f64,
    /// By length less one: how each prefix came about.
    steps: Vec<Vec<Step>>,
    beam: Beam,
    /// How many prefixes of the beam have been extended, and the best of their children.
    extended: usize,
    children: Vec<Child>,
    /// No child with a worse guide can get into the next beam.
    cutoff: f64,
    scratch: Vec<Tick>,
}

impl Prefixes {
    /// Nothing unless an item's times follow from those of the item just ahead.
    pub fn new(shop: &FlowShop) -> Option<Prefixes> {
        let items = shop.routes.len();
        let is_regular = shop.wide_gates.is_empty() && !matches!(shop.delays, Delays::Irregular);
        (is_regular && items * items <= MOST_STEPS).then(|| Prefixes::of_width(shop, 1, 1.0))
    }

    fn of_width(shop: &FlowShop, width: usize, idle_weight: f64) -> Prefixes {
        let missing = (0..shop.routes.len() as u32).collect();
        Prefixes {
            stations: (0..shop.moves).filter(|&index| shop.capacities[index].is_some()).collect(),
            width,
            idle_weight,
            steps: Vec::new(),
            beam: Beam { sums: vec![Sums::default()], heads: vec![0; shop.moves], missing },
            extended: 0,
            children: Vec::new(),
            cutoff: f64::MAX,
            scratch: vec![0; shop.moves],
        }
    }

    /// Works for about `effort` moves. At the end of a pass, it returns the best order and begins a wider one.
    pub fn advance(&mut self, shop: &FlowShop, effort: usize, random: &mut Rng) -> Option<Vec<usize>> {
        let items = shop.routes.len();
        let mut spent = 0;
        while spent < effort && self.steps.len() < items {
            spent += (items - self.steps.len()) * shop.moves;
            self.extend(shop, self.extended);
            self.extended += 1;
            if self.extended == self.beam.sums.len() {
                self.next_beam(shop);
            }
        }
        if self.steps.len() < items {
            return None;
        }
        let order = self.best_order();
        let width = (GROWTH * self.width).min(MOST_STEPS / (items + shop.moves)).max(1);
        *self = Prefixes::of_width(shop, width, LEAST_IDLE_WEIGHT.powf(random.f64()));
        Some(order)
    }

    fn last_item(&self, prefix: usize) -> Option<usize> {
        self.steps.last().map(|steps| steps[prefix].item as usize)
    }

    /// Tries each missing item after one prefix.
    fn extend(&mut self, shop: &FlowShop, parent: usize) {
        let items = shop.routes.len();
        let lacking = items - self.steps.len();
        let done = (self.steps.len() + 1) as f64 / items as f64;
        let before = self.last_item(parent);
        let ahead = &self.beam.heads[parent * shop.moves..][..shop.moves];
        let stations = self.stations.len() as f64;
        for &item in &self.beam.missing[parent * lacking..][..lacking] {
            fill_heads(shop, before.as_slice(), item as usize, ahead, &mut self.scratch);
            let mut idle = 0;
            let mut starved = 0;
            for &index in &self.stations {
                let free_from = before.map_or(0, |before| ahead[index] + shop.stays(before)[index]);
                idle += self.scratch[index] - free_from;
                starved = idle.saturating_add(starved);
            }
            let mut sums = self.beam.sums[parent];
            sums.finishes += self.scratch[shop.moves - 1] as f64;
            sums.idle += ((1.0 + done) * starved as f64 + stations * idle as f64) / 2.0;
            let guide = done * sums.finishes + (1.0 - done) * self.idle_weight * sums.idle;
            if guide < self.cutoff {
                self.children.push(Child { guide, step: Step { parent: parent as u32, item }, sums });
            }
        }
        if self.children.len() >= 2 * self.width {
            self.keep_best_children();
        }
    }

    fn keep_best_children(&mut self) {
        if self.children.len() > self.width {
            self.cutoff = self.children.select_nth_unstable_by(self.width, |a, b| a.guide.total_cmp(&b.guide)).1.guide;
            self.children.truncate(self.width);
        }
    }

    fn next_beam(&mut self, shop: &FlowShop) {
        self.keep_best_children();
        let lacking = shop.routes.len() - self.steps.len();
        let mut next = Beam { heads: vec![0; self.children.len() * shop.moves], ..Beam::default() };
        for (child, heads) in self.children.iter().zip(next.heads.chunks_mut(shop.moves)) {
            let parent = child.step.parent as usize;
            let ahead = &self.beam.heads[parent * shop.moves..][..shop.moves];
            fill_heads(shop, self.last_item(parent).as_slice(), child.step.item as usize, ahead, heads);
            let missing = &self.beam.missing[parent * lacking..][..lacking];
            next.missing.extend(missing.iter().filter(|&&item| item != child.step.item));
            next.sums.push(child.sums);
        }
        self.steps.push(self.children.drain(..).map(|child| child.step).collect());
        self.beam = next;
        self.extended = 0;
        self.cutoff = f64::MAX;
    }

    fn best_order(&self) -> Vec<usize> {
        let sums = &self.beam.sums;
        let best = (0..sums.len()).min_by(|&a, &b| sums[a].finishes.total_cmp(&sums[b].finishes));
        let mut prefix = best.expect("a beam is never empty");
        let mut order = Vec::new();
        for steps in self.steps.iter().rev() {
            order.push(steps[prefix].item as usize);
            prefix = steps[prefix].parent as usize;
        }
        order.reverse();
        order
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    #[test]
    fn with_one_busy_station_the_shortest_items_go_first() {
        let plant = samples::line(&[[9, 0], [2, 0], [7, 0], [4, 0]], 4);
        let shop = FlowShop::of(&plant).unwrap();
        let order = Prefixes::new(&shop).unwrap().advance(&shop, usize::MAX, &mut Rng::with_seed(1));
        assert_eq!(order, Some(vec![1, 3, 2, 0]));
    }

    #[test]
    fn it_is_not_built_where_an_item_may_wait_for_one_further_ahead() {
        let plant = samples::line(&[[9, 1], [2, 1], [7, 1], [4, 1]], 2);
        assert!(Prefixes::new(&FlowShop::of(&plant).unwrap()).is_none());
    }
}
