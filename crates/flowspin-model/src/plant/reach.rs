//! How soon an item can get to a track, and where it can stand aside. The engines judge waiting by these tables.

use super::{Hop, HopId, NEVER, Place, Plant, Tick};

#[derive(Clone, Debug)]
pub struct Reach {
    tracks: usize,
    /// By place and track, or empty if that would be too large.
    times: Vec<Tick>,
    parking: Vec<Option<HopId>>,
    /// For each track, the shortest stay on it.
    pub least_stay: Vec<Tick>,
}

impl Reach {
    /// Leaves out the times if they would take more than `most` entries.
    pub fn new(plant: &Plant, most: usize) -> Reach {
        Reach::until(plant, most, &|| false)
    }

    /// Also leaves them out if `must_stop` says so before they are complete.
    pub fn until(plant: &Plant, most: usize, must_stop: &dyn Fn() -> bool) -> Reach {
        let mut reach = Reach::without_times(plant);
        if plant.routes.all_hops().len().max(plant.routes.place_count()) * reach.tracks <= most {
            reach.times = times_to_tracks(plant, must_stop).unwrap_or_default();
        }
        reach
    }

    /// Takes one pass over the hops.
    pub fn without_times(plant: &Plant) -> Reach {
        let routes = &plant.routes;
        let tracks = plant.tracks.len();
        let places = 0..routes.place_count() as Place;
        let mut least_stay = vec![NEVER; tracks];
        routes.all_hops().iter().for_each(|hop| least_stay[hop.track()] = least_stay[hop.track()].min(hop.time));
        let parks = |place: Place, hop: &Hop| {
            let keeps_options = || hop.next == place || routes.hops(hop.next) == routes.hops(place);
            let always_takes = plant.is_open(hop.track()) && plant.timetables.of(hop.track()).is_none();
            hop.time == 0 && hop.step().is_none() && always_takes && keeps_options()
        };
        let parking = places.map(|place| routes.hop_ids(place).find(|&id| parks(place, routes.hop(id)))).collect();
        Reach { tracks, times: Vec::new(), parking, least_stay }
    }

    /// No more than the time from leaving the current track to entering `track`; [`NEVER`] if there is no way.
    #[inline]
    pub fn time(&self, place: Place, track: usize) -> Tick {
        if self.times.is_empty() { 0 } else { self.times[place as usize * self.tracks + track] }
    }

    pub fn times(&self) -> &[Tick] {
        &self.times
    }

    /// A hop into an open track that never closes, which takes no time and keeps every option.
    /// Taking it is never a mistake.
    #[inline]
    pub fn parking(&self, place: Place) -> Option<HopId> {
        self.parking[place as usize]
    }
}

fn times_to_tracks(plant: &Plant, must_stop: &dyn Fn() -> bool) -> Option<Vec<Tick>> {
    let routes = &plant.routes;
    let tracks = plant.tracks.len();
    let reversed = routes.reversed();
    let mut times = vec![NEVER; routes.place_count() * tracks];
    for track in 0..tracks {
        if must_stop() {
            return None;
        }
        let enters = |place| if routes.hops(place).iter().any(|hop| hop.track() == track) { 0 } else { NEVER };
        for (place, time) in reversed.distances(enters, |hop| hop.time).into_iter().enumerate() {
            times[place * tracks + track] = time;
        }
    }
    Some(times)
}
