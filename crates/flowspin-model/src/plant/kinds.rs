//! Which items are equal, and the order of launch that this allows a search to fix.

use rustc_hash::FxHashMap;

use super::parts::Item;

#[derive(Clone, Debug, Default)]
pub struct Kinds {
    /// By item: a number from 0 that it shares with those that can trade names with it once they are launched.
    pub of_item: Vec<u32>,
    pub count: usize,
    /// Whether items with the same origin are always of one kind, so that a place tells the kind.
    pub follow_places: bool,
    /// Items that launch in a fixed order: all of them if the launch is listed, or else those of one kind by release.
    /// That order loses no schedule's cost. Due dates give no such order, since a later item may overtake.
    pub launch_queues: Vec<Vec<usize>>,
    /// By item: its launch queue.
    pub queue_of: Vec<usize>,
}

impl Kinds {
    /// With `dated`, due dates and weights tell items apart.
    pub(super) fn new(items: &[Item], listed: bool, dated: bool) -> Kinds {
        let mut numbers = FxHashMap::default();
        let kind = |item: &Item| {
            let next = numbers.len() as u32;
            *numbers.entry((item.origin, item.pieces, dated.then_some((item.due, item.weight)))).or_insert(next)
        };
        let of_item: Vec<u32> = items.iter().map(kind).collect();
        let count = numbers.len();
        let origins: rustc_hash::FxHashSet<_> = items.iter().map(|item| item.origin).collect();
        let queue_of: Vec<usize> = of_item.iter().map(|&kind| if listed { 0 } else { kind as usize }).collect();
        let mut launch_queues = vec![Vec::new(); if listed { 1 } else { count }];
        queue_of.iter().enumerate().for_each(|(item, &queue)| launch_queues[queue].push(item));
        if !listed {
            launch_queues.iter_mut().for_each(|queue| queue.sort_by_key(|&item| items[item].release));
        }
        Kinds { of_item, count, follow_places: origins.len() == count, launch_queues, queue_of }
    }
}
