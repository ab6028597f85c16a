//! How a running shop begins: each item in a station leaves it as soon as it can, for the store or for good.

use flowspin_model::plant::{HopId, NEVER, Place, Setup};
use flowspin_model::{Plant, Tick, Turn};

/// The moves that clear the stations. They are the same in every schedule.
pub struct Clearing {
    pub turns: Vec<Turn>,
    /// By item: when its next step may begin, or when it finishes if it has none.
    pub free_from: Vec<Tick>,
    /// By track: when each item that takes up room there leaves, the front one first.
    pub departures: Vec<Vec<Tick>>,
}

impl Clearing {
    /// `parkings` has the hop into the store, by place. Nothing if an item needs one and has none.
    pub fn of(plant: &Plant, parkings: &[Option<HopId>]) -> Option<Clearing> {
        let mut turns = Vec::new();
        let mut free_from: Vec<Tick> = plant.items.iter().map(|item| item.release).collect();
        let mut departures = vec![Vec::new(); plant.tracks.len()];
        for (item, details) in plant.items.iter().enumerate() {
            let Some(start) = details.start else { break };
            let finishes = plant.routes.finishes(details.origin);
            if !finishes && waits_in_place(plant, item) {
                continue;
            }
            let ahead = departures[start.track].last().filter(|_| plant.tracks[start.track].fifo);
            let mut time = start.ready.max(ahead.copied().unwrap_or(0));
            let hop = if finishes { None } else { Some(parkings[details.origin as usize]?) };
            if let Some(hop) = hop {
                time = plant.earliest_entry(item, plant.routes.hop(hop), time, Setup::FRESH).min(NEVER);
            }
            turns.push(Turn { time, item: item as u32, hop });
            free_from[item] = time;
            departures[start.track].push(time);
        }
        Some(Clearing { turns, free_from, departures })
    }
}

/// Whether an item is in nobody's way where it is at the start, so that it need not go to the store.
pub fn waits_in_place(plant: &Plant, item: usize) -> bool {
    plant.items[item].start.is_none_or(|start| plant.is_open(start.track))
}

/// A hop that takes no time and keeps every option, into a track that always has room. At best, it never closes.
pub fn parking(plant: &Plant, place: Place) -> Option<HopId> {
    let routes = &plant.routes;
    let parks = |&id: &HopId| {
        let hop = routes.hop(id);
        let keeps_options = || hop.next == place || routes.hops(hop.next) == routes.hops(place);
        hop.time == 0 && hop.step().is_none() && plant.is_open(hop.track()) && keeps_options()
    };
    routes.hop_ids(place).filter(parks).min_by_key(|&id| plant.timetables.of(routes.hop(id).track()).is_some())
}
