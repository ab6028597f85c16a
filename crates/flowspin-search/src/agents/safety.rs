//! Holds back moves that could jam the floor.
//!
//! A move is allowed only if the items on the floor could then all leave by a simple rule. That way out is kept,
//! so there always is one.

use std::collections::VecDeque;

use flowspin_model::jam::Standing;
use flowspin_model::plant::HopId;
use flowspin_model::{Plant, Tick};

pub struct Safety<'a> {
    plant: &'a Plant,
    /// By place: the fewest hops to the finish.
    hops_left: Vec<Tick>,
    /// Moves that empty the floor from where it stands.
    way_out: VecDeque<(usize, Option<HopId>)>,
    /// With no circle of tracks there is no jam, and nothing to hold back.
    has_circle: bool,
}

fn has_circle(plant: &Plant) -> bool {
    let mut left: Vec<_> = plant.tracks.iter().filter(|track| track.used).collect();
    loop {
        let mut has_exit = vec![false; plant.node_count];
        left.iter().for_each(|track| has_exit[track.from] = true);
        let before = left.len();
        left.retain(|track| has_exit[track.to]);
        if left.len() == before {
            return before > 0;
        }
    }
}

impl<'a> Safety<'a> {
    pub fn new(plant: &'a Plant) -> Safety<'a> {
        let hops_left = plant.routes.reversed().to_finish(|_| 1);
        Safety { plant, hops_left, way_out: VecDeque::new(), has_circle: has_circle(plant) }
    }

    /// Whether a move is safe. If so, the caller must make it.
    pub fn allows(&mut self, standing: &Standing, item: usize, hop: HopId) -> bool {
        if !self.has_circle || self.is_early_part_of_way_out(item, hop) {
            return true;
        }
        let mut after = standing.clone();
        after.apply(item, Some(hop));
        self.drain(after).map(|way_out| self.way_out = way_out).is_some()
    }

    /// A move of the way out can be made early if no other item was to enter that track first.
    fn is_early_part_of_way_out(&mut self, item: usize, hop: HopId) -> bool {
        let track = |hop: HopId| self.plant.routes.hop(hop).track();
        let first = self.way_out.iter().position(|&(other, next)| other == item || next.map(track) == Some(track(hop)));
        first
            .filter(|&first| self.way_out[first] == (item, Some(hop)))
            .and_then(|first| self.way_out.remove(first))
            .is_some()
    }

    /// An item that leaves the floor is in nobody's way.
    pub fn finish(&mut self, item: usize) {
        self.way_out.retain(|&(other, _)| other != item);
    }

    /// The next move of the way out, which the caller must make.
    pub fn next_way_out(&mut self) -> (usize, Option<HopId>) {
        self.way_out.pop_front().expect("items that stand still are on a floor with a circle, which has a way out")
    }

    /// Each item in turn goes as far as it can along a route of fewest hops.
    fn drain(&self, mut standing: Standing) -> Option<VecDeque<(usize, Option<HopId>)>> {
        let (routes, mut moves) = (&self.plant.routes, VecDeque::new());
        let mut afloat: Vec<usize> = standing.queues.iter().flatten().copied().collect();
        afloat.sort_by_key(|&item| self.hops_left[standing.places[item] as usize]);
        while !afloat.is_empty() {
            let before = moves.len();
            for &item in &afloat {
                while standing.leads(item) {
                    let place = standing.places[item];
                    let onward = |&id: &HopId| {
                        let hop = routes.hop(id);
                        self.hops_left[hop.next as usize] < self.hops_left[place as usize]
                            && standing.has_room(item, hop.track())
                    };
                    let hop = routes.hop_ids(place).find(onward);
                    if hop.is_none() && !routes.finishes(place) {
                        break;
                    }
                    standing.apply(item, hop);
                    moves.push_back((item, hop));
                }
            }
            if moves.len() == before {
                return None;
            }
            afloat.retain(|&item| standing.on[item].is_some());
        }
        Some(moves)
    }
}
