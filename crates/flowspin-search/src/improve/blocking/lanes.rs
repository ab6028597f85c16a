//! A plant read as lanes that hold one item each, where an item crosses at most one track between two steps.

use std::ops::Range;

use flowspin_model::Plant;
use flowspin_model::plant::{HopId, Place};

/// A track whose items may overtake counts as one lane for each place, up to this many.
const MOST_LANES: usize = 6;
/// A move's number within its item must fit a byte.
const MOST_MOVES: usize = 250;
/// Each insertion fills a table of moves by items. A larger one would take longer than a slice.
const LARGEST_TABLE: usize = 2_000_000;
/// With steps in free order the places grow exponentially, and so would the ways to insert an item.
const MOST_HOPS_PER_ITEM: usize = 2_000;

pub struct Lanes<'a> {
    pub plant: &'a Plant,
    /// By track.
    pub of_track: Vec<Range<usize>>,
    /// The most moves that an item makes, its finish included.
    pub most_moves: usize,
    pub mean_stay: f64,
}

impl<'a> Lanes<'a> {
    /// Nothing if the plant is no such shop.
    pub fn of(plant: &'a Plant) -> Option<Lanes<'a>> {
        let routes = &plant.routes;
        let steps = || plant.items.iter().map(|item| plant.layout.products[item.product].steps.len());
        let crosses = routes.all_hops().iter().any(|hop| hop.step().is_none());
        let most_moves = 1 + steps().max()? * (1 + usize::from(crosses)) + usize::from(crosses);
        let hops = |graph: Range<Place>| graph.map(|place| routes.hops(place).len()).sum::<usize>();
        let is_too_large = most_moves > MOST_MOVES
            || most_moves * plant.items.len().pow(2) > LARGEST_TABLE
            || routes.graphs().any(|graph| hops(graph) > MOST_HOPS_PER_ITEM);
        let has_a_step =
            |place: Place| routes.finishes(place) || routes.hops(place).iter().any(|hop| hop.step().is_some());
        if is_too_large
            || plant.tracks.iter().any(|track| track.used && track.fifo)
            || !(0..routes.place_count() as Place).all(has_a_step)
        {
            return None;
        }
        let mut count = 0;
        let lanes = |track: &flowspin_model::plant::Track| {
            let first = count;
            count += track.capacity.min(MOST_LANES);
            first..count
        };
        let of_track = plant.tracks.iter().map(lanes).collect();
        let mean_stay = plant.mean_alone() * plant.items.len() as f64 / steps().sum::<usize>().max(1) as f64;
        let launches = plant
            .items
            .iter()
            .all(|item| !routes.finishes(item.origin) && !plant.layout.products[item.product].steps.is_empty());
        launches.then_some(Lanes { plant, of_track, most_moves, mean_stay })
    }

    pub fn count(&self) -> usize {
        self.of_track.last().map_or(0, |lanes| lanes.end)
    }

    /// The hops from a place. After a crossing, only steps.
    pub fn hops(&self, place: Place, has_crossed: bool) -> impl Iterator<Item = HopId> {
        let routes = &self.plant.routes;
        routes.hop_ids(place).filter(move |&id| !has_crossed || routes.hop(id).step().is_some())
    }
}
