//! The ways through the nodes that some item can use.

use std::collections::{BTreeMap, BTreeSet};

use flowspin_model::Plant;
use flowspin_model::plant::Place;

use super::limits::OPTIONS;

/// Counting stops here, far past the limit, so that a huge floor is refused quickly.
const MOST_WAYS_COUNTED: usize = 10 * OPTIONS.most;

/// A way through a node, from one track to another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    /// `None` for a launch.
    pub from: Option<usize>,
    /// `None` for a finish.
    pub to: Option<usize>,
}

/// The most moves along one way that an item can choose between.
#[derive(Clone, Copy, Default)]
pub struct Choices {
    /// On a fastest route.
    pub direct: usize,
    pub detours: usize,
}

pub type Ways = BTreeMap<Way, Choices>;

/// Where an item can be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Stay {
    /// `None` before the launch.
    track: Option<usize>,
    place: Place,
}

pub fn find_ways(plant: &Plant) -> Ways {
    let first = plant.items.iter().map(|item| Stay { track: item.start.map(|start| start.track), place: item.origin });
    let on_tracks = plant.routes.all_hops().iter().map(|hop| Stay { track: Some(hop.track()), place: hop.next });
    let stays: BTreeSet<Stay> = first.chain(on_tracks).collect();
    let mut ways = Ways::new();
    for stay in stays {
        for (way, choices) in ways_from(plant, stay) {
            let most = ways.entry(way).or_default();
            most.direct = most.direct.max(choices.direct);
            most.detours = most.detours.max(choices.detours);
        }
        if ways.len() > MOST_WAYS_COUNTED {
            break;
        }
    }
    ways
}

fn ways_from(plant: &Plant, stay: Stay) -> Ways {
    let routes = &plant.routes;
    let mut ways = Ways::new();
    for hop in routes.hops(stay.place) {
        let choices = ways.entry(Way { from: stay.track, to: Some(hop.track()) }).or_default();
        if routes.is_detour(stay.place, hop) {
            choices.detours += 1;
        } else {
            choices.direct += 1;
        }
    }
    if routes.finishes(stay.place) {
        ways.insert(Way { from: stay.track, to: None }, Choices { direct: 1, detours: 0 });
    }
    ways
}

/// The track that all ways into `track` come from, if there is just one.
pub fn only_feeder(ways: &Ways, track: usize) -> Option<usize> {
    let mut feeders = ways.keys().filter(|way| way.to == Some(track));
    let first = feeders.next()?;
    if feeders.next().is_some() { None } else { first.from }
}
