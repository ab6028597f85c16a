//! Which items are equal, and the order of launch that this allows a search to fix.

use rustc_hash::FxHashMap;

use super::parts::Item;

#[derive(Clone, Debug, Default)]
pub struct Kinds {
    /// By item: a number from 0 that it shares with those that can trade names with it once they are launched.
    pub of_item: Vec<u32>,
    pub count: usize,
    /// Whether items at the same place are always of one kind, so that a place tells the kind.
    pub follow_places: bool,
    /// The items outside that launch in a fixed order: all of them if the launch is listed, or else those of one kind by release.
    /// That order loses no schedule's cost. Due dates give no such order, since a later item may overtake.
    pub launch_queues: Vec<Vec<usize>>,
    /// By item: its launch queue.
    pub queue_of: Vec<usize>,
}

impl Kinds {
    /// The queue of an item that is on the floor at the start.
    pub const NO_QUEUE: usize = usize::MAX;

    /// With `dated`, due dates and weights tell items apart. `graph_count` is that of the route table.
    pub(super) fn new(items: &[Item], listed: bool, dated: bool, graph_count: usize) -> Kinds {
        let mut numbers = FxHashMap::default();
        let kind = |item: &Item| {
            let next = numbers.len() as u32;
            *numbers.entry((item.product, item.pieces, dated.then_some((item.due, item.weight)))).or_insert(next)
        };
        let of_item: Vec<u32> = items.iter().map(kind).collect();
        let count = numbers.len();
        let mut queue_numbers = FxHashMap::default();
        let mut launch_queues: Vec<Vec<usize>> = Vec::new();
        let mut queue_of = vec![Kinds::NO_QUEUE; items.len()];
        for item in (0..items.len()).filter(|&item| items[item].start.is_none()) {
            queue_of[item] =
                *queue_numbers.entry(if listed { 0 } else { of_item[item] }).or_insert(launch_queues.len());
            launch_queues.resize(queue_numbers.len(), Vec::new());
            launch_queues[queue_of[item]].push(item);
        }
        if !listed {
            launch_queues.iter_mut().for_each(|queue| queue.sort_by_key(|&item| items[item].release));
        }
        Kinds { of_item, count, follow_places: graph_count == count, launch_queues, queue_of }
    }
}
