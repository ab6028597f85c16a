//! Deadlock avoidance, in the manner of the banker's algorithm.
//!
//! A move is allowed only if the items on the floor could then all leave by a simple rule. That way out is kept,
//! so there always is one.

use std::collections::VecDeque;

use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::plant::{HopId, Place, Reach};
use flowspin_model::{Plan, Plant, Tick};

/// An item takes a hop, or finishes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Move {
    pub item: usize,
    pub hop: Option<HopId>,
}

pub struct Safety<'a> {
    plant: &'a Plant,
    watch: Watch<'a>,
    /// By place: the fewest hops to the finish.
    hops_left: Vec<Tick>,
    /// Moves that empty the floor from where it stands.
    way_out: VecDeque<Move>,
    /// If not, there is nothing to hold back.
    can_jam: bool,
}

/// Strips off the tracks that lead to a dead end, and tells whether any are left.
fn has_cycle(plant: &Plant) -> bool {
    let mut left: Vec<_> = plant.tracks.iter().filter(|track| track.used).collect();
    loop {
        let mut has_exit = vec![false; plant.node_count];
        for track in &left {
            has_exit[track.from] = true;
        }
        let before = left.len();
        left.retain(|track| has_exit[track.to]);
        if left.len() == before {
            return before > 0;
        }
    }
}

/// Whether a blocked item can step aside into a store, wherever it is.
fn can_always_park(plant: &Plant, reach: &Reach) -> bool {
    let mut places = 0..plant.routes.place_count() as Place;
    places.all(|place| plant.routes.finishes(place) || reach.parking(place).is_some())
}

impl<'a> Safety<'a> {
    pub fn new(plant: &'a Plant, reach: &Reach, watch: Watch<'a>, way_out: &Plan) -> Safety<'a> {
        let hops_left = plant.routes.reversed().to_finish(|_| 1);
        let can_jam = has_cycle(plant) && !can_always_park(plant, reach);
        let way_out = way_out.turns.iter().map(|turn| Move { item: turn.item as usize, hop: turn.hop }).collect();
        Safety { plant, watch, hops_left, way_out, can_jam }
    }

    /// Whether a move is known to be safe. If so, the caller must make it.
    pub fn allows(&mut self, standing: &Standing, item: usize, hop: HopId) -> bool {
        if !self.can_jam || self.take_from_way_out(item, hop) {
            return true;
        }
        let mut after = standing.clone();
        after.apply(item, Some(hop));
        let Some(way_out) = self.find_way_out(after) else { return false };
        self.way_out = way_out;
        true
    }

    /// An item's next move of the way out can be made early if no other item was to enter that track first.
    fn take_from_way_out(&mut self, item: usize, hop: HopId) -> bool {
        let track = |hop: HopId| self.plant.routes.hop(hop).track();
        let conflicts = |planned: &Move| planned.item == item || planned.hop.map(track) == Some(track(hop));
        let Some(first) = self.way_out.iter().position(conflicts) else { return false };
        let is_this_move = self.way_out[first] == Move { item, hop: Some(hop) };
        if is_this_move {
            self.way_out.remove(first);
        }
        is_this_move
    }

    /// An item that leaves the floor is in nobody's way.
    pub fn finish(&mut self, item: usize) {
        self.way_out.retain(|planned| planned.item != item);
    }

    /// The next move of the way out, which the caller must make.
    pub fn next_of_way_out(&mut self) -> Move {
        self.way_out.pop_front().expect("items stand still only on a floor that can jam, where a way out is kept")
    }

    /// Each item in turn goes as far as it can along a route of fewest hops. Gives up when the time is over.
    fn find_way_out(&self, mut standing: Standing) -> Option<VecDeque<Move>> {
        let mut moves = VecDeque::new();
        let mut on_floor: Vec<usize> = standing.queues.iter().flatten().copied().collect();
        on_floor.sort_by_key(|&item| self.hops_left[standing.places[item] as usize]);
        while !on_floor.is_empty() {
            let before = moves.len();
            for &item in &on_floor {
                while let Some(next) = self.move_onward(&standing, item) {
                    standing.apply(item, next.hop);
                    moves.push_back(next);
                }
            }
            if moves.len() == before || self.watch.expired().is_some() {
                return None;
            }
            on_floor.retain(|&item| standing.on[item].is_some());
        }
        Some(moves)
    }

    /// A move that brings an item nearer to the finish, if it can make one.
    fn move_onward(&self, standing: &Standing, item: usize) -> Option<Move> {
        if !standing.leads(item) {
            return None;
        }
        let routes = &self.plant.routes;
        let place = standing.places[item];
        let leads_onward = |&id: &HopId| {
            let hop = routes.hop(id);
            self.hops_left[hop.next as usize] < self.hops_left[place as usize] && standing.has_room(item, hop.track())
        };
        let hop = routes.hop_ids(place).find(leads_onward);
        (hop.is_some() || routes.finishes(place)).then_some(Move { item, hop })
    }
}
