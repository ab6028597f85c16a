//! What a run of the local search follows; see `templates/spin/fs_guide.h`.
//!
//! pan's deviations seldom change the order of the launches, which decides much of the tardiness and the set-ups.
//! So the guide itself can be varied. It then need not be a legal schedule: pan follows it as far as it can.

use std::fmt;

use fastrand::Rng;
use flowspin_model::plant::{HopId, Kinds, Place};
use flowspin_model::{Plant, Tick};

use crate::trail::Trail;

/// Two items that swap their launches are at most this many launches apart, so that little else has to change.
const FARTHEST_SWAP: usize = 4;

struct Move {
    item: usize,
    place: Place,
    hop: HopId,
    time: Tick,
    was_put_off: bool,
}

pub struct Guide<'a> {
    plant: &'a Plant,
    /// In order of time.
    moves: Vec<Move>,
    /// By item, in the trail.
    finishes: Vec<Tick>,
}

impl<'a> Guide<'a> {
    pub fn new(plant: &'a Plant, trail: &Trail) -> Guide<'a> {
        let mut guide = Guide { plant, moves: Vec::new(), finishes: vec![0; plant.items.len()] };
        let mut places: Vec<_> = plant.items.iter().map(|item| item.origin).collect();
        for (turn, &was_put_off) in trail.plan.turns.iter().zip(&trail.put_off) {
            let item = turn.item as usize;
            guide.finishes[item] = turn.time;
            if let Some(hop) = turn.hop {
                let place = std::mem::replace(&mut places[item], plant.routes.hop(hop).next);
                guide.moves.push(Move { item, place, hop, time: turn.time, was_put_off });
            }
        }
        guide
    }

    /// The index of each move that is a launch.
    fn launches(&self) -> Vec<usize> {
        let mut is_launched: Vec<bool> = self.plant.items.iter().map(|item| item.start.is_some()).collect();
        (0..self.moves.len()).filter(|&at| !std::mem::replace(&mut is_launched[self.moves[at].item], true)).collect()
    }

    /// Lets equal lots of one product trade their trips where that lowers the tardiness, and tells whether any did.
    pub fn match_due_dates(&mut self, kinds: &Kinds) -> bool {
        let plant = self.plant;
        let launches: Vec<&Move> = self.launches().into_iter().map(|at| &self.moves[at]).collect();
        // By the item that made a trip: the item that is to make it.
        let mut names: Vec<usize> = (0..plant.items.len()).collect();
        let mut has_traded = false;
        for (rank, later) in launches.iter().enumerate() {
            for earlier in &launches[..rank] {
                let tardiness = |first: usize, second: usize| {
                    plant.tardiness(first, self.finishes[earlier.item])
                        + plant.tardiness(second, self.finishes[later.item])
                };
                let first = names[earlier.item];
                let second = names[later.item];
                let lot = |item: usize| (plant.items[item].origin, plant.items[item].pieces);
                let can_trade = lot(first) == lot(second) && plant.items[second].release <= earlier.time;
                if can_trade && tardiness(second, first) < tardiness(first, second) {
                    names.swap(earlier.item, later.item);
                    has_traded = true;
                }
            }
        }
        if has_traded {
            self.moves.iter_mut().for_each(|each| each.item = names[each.item]);
            self.keep_launch_queues(kinds);
        }
        has_traded
    }

    /// Lets two items of different kinds swap their launches, and tells whether it found two.
    pub fn swap_launches(&mut self, kinds: &Kinds, random: &mut Rng) -> bool {
        let launches = self.launches();
        let Some(rank) = random.choice(0..launches.len()) else { return false };
        let Some(&later) = launches.get(rank + random.usize(1..=FARTHEST_SWAP)) else { return false };
        let earlier = launches[rank];
        let Move { item: first, time: first_time, was_put_off: first_was_put_off, .. } = self.moves[earlier];
        let Move { item: second, time: second_time, was_put_off: second_was_put_off, .. } = self.moves[later];
        if kinds.of_item[first] == kinds.of_item[second] {
            return false;
        }
        self.moves[earlier].was_put_off = second_was_put_off;
        self.moves[later].was_put_off = first_was_put_off;
        self.moves.swap(earlier, later);
        for each in &mut self.moves {
            if each.item == first {
                each.time += second_time - first_time;
            } else if each.item == second {
                each.time -= second_time - first_time;
            }
        }
        self.moves.sort_by_key(|each| each.time);
        self.keep_launch_queues(kinds);
        true
    }

    /// Renames items so that those of one kind launch in the order that the model fixes.
    fn keep_launch_queues(&mut self, kinds: &Kinds) {
        let mut launched = vec![0; kinds.launch_queues.len()];
        let mut names = vec![0; self.plant.items.len()];
        for at in self.launches() {
            let item = self.moves[at].item;
            let queue = kinds.queue_of[item];
            names[item] = kinds.launch_queues[queue][launched[queue]];
            launched[queue] += 1;
        }
        self.moves.iter_mut().for_each(|each| each.item = names[each.item]);
    }
}

/// The form that `FS_GUIDE` takes.
impl fmt::Display for Guide<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        writeln!(formatter, "{}", self.moves.len())?;
        self.moves.iter().try_for_each(|Move { item, place, hop, time, was_put_off }| {
            writeln!(formatter, "{item} {place} {hop} {time} {}", u8::from(*was_put_off))
        })
    }
}

#[cfg(test)]
mod tests {
    use flowspin_model::{Layout, Objective, Plan};

    use super::*;

    #[test]
    fn the_item_that_is_due_first_gets_the_first_trip_that_it_is_released_for() {
        let layout = r#"{"start": "in", "goal": "out", "products": [{"id": "p", "steps": ["a"]}],
            "tracks": [{"id": "t", "from": "in", "to": "out", "time": 5, "actions": ["a"]}],
            "orders": [{"product": "p", "count": 2}, {"product": "p", "due": 5, "release": 5}]}"#;
        let plant = Plant::new(Layout::parse("test", layout).unwrap()).unwrap();
        let plan = Plan::serial(&plant).unwrap();
        let trail = Trail { put_off: vec![false; plan.turns.len()], plan, ..Trail::default() };
        let mut guide = Guide::new(&plant, &trail);
        assert!(guide.match_due_dates(plant.kinds(Objective::Tardiness)));
        assert_eq!(guide.to_string(), "3\n0 0 0 0 0\n2 0 0 1 0\n1 0 0 2 0\n", "one tick is 5");
    }
}
