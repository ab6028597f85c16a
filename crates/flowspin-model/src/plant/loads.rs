//! What an item must still ask of each station or group of stations. The engines build their bounds on these tables.

use std::collections::BTreeSet;

use super::routes::Reversed;
use super::{Hop, NEVER, Place, Plant, Tick};

/// The most groups kept, since each one costs time in every search state.
const MOST_GROUPS: usize = 24;
/// Candidate groups × hops that may be examined: about a second's work.
const EFFORT: usize = 2_500_000;
/// With fewer affordable candidates, the bottleneck is unlikely to be among them.
const FEWEST_CANDIDATES: usize = 4;
/// The likeliest candidates come first, so those after this many seldom displace a group.
const MOST_CANDIDATES: usize = 8 * MOST_GROUPS;
/// A group of stations is kept if its load is at least one part in this many of the heaviest.
const STATION_LOAD_DIVISOR: i128 = 5;
/// Other tracks seldom become the bottleneck, so they must come closer.
const TRACK_LOAD_DIVISOR: i128 = 2;
/// Loads are counted in thousandths, so that dividing by a capacity loses little.
const LOAD_SCALE: i128 = 1000;

/// Three minima over all routes from one place. They mean nothing where `work` is 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Demand {
    /// Time until the item can first enter the group.
    pub head: Tick,
    /// Time spent in the group.
    pub work: Tick,
    /// Time from last leaving the group to the finish.
    pub tail: Tick,
}

/// Groups of tracks, the most loaded first.
#[derive(Clone, Debug, Default)]
pub struct Loads {
    /// For each group, how many items it holds at once.
    pub capacity: Vec<usize>,
    /// For each track, a bit per group that it belongs to.
    pub membership: Vec<u32>,
    /// For each group, whether its demands count time that an item spends passing through.
    pub counts_passes: Vec<bool>,
    /// For each group, whether no item can visit it twice, so that a demand is one stay.
    pub is_visited_once: Vec<bool>,
    /// For each track, the least time from the end of a step there to the finish.
    pub tail_after_work: Vec<Tick>,
    /// For each group, that time for each of its places, sorted. Empty if it counts passes.
    pub place_tails: Vec<Vec<Tick>>,
    demands: Vec<Demand>,
}

/// A set of tracks that items may have to share.
struct Candidate {
    tracks: Vec<usize>,
    /// Whether crossing without work counts as a visit.
    counts_passes: bool,
}

struct Group {
    tracks: Vec<usize>,
    capacity: usize,
    load: i128,
    counts_passes: bool,
    is_visited_once: bool,
    demands: Vec<Demand>,
}

impl Loads {
    /// No groups, and so no bounds from them.
    pub fn none(plant: &Plant) -> Loads {
        Loads { membership: vec![0; plant.tracks.len()], ..Loads::default() }
    }

    pub fn new(plant: &Plant) -> Loads {
        Loads::until(plant, &|| false)
    }

    /// Examines no further group once `must_stop` says so.
    pub fn until(plant: &Plant, must_stop: &dyn Fn() -> bool) -> Loads {
        let mut loads = Loads::none(plant);
        let affordable = EFFORT / plant.routes.all_hops().len().max(1);
        if affordable < FEWEST_CANDIDATES {
            return loads;
        }
        let reversed = plant.routes.reversed();
        let mut groups: Vec<Group> = Vec::new();
        for candidate in candidates(plant).into_iter().take(affordable.min(MOST_CANDIDATES)) {
            if must_stop() {
                break;
            }
            groups.push(measure(plant, &reversed, candidate));
            groups.sort_by_key(|group| -group.load);
            groups.truncate(MOST_GROUPS);
        }
        let heaviest = groups.first().map_or(0, |group| group.load);
        groups.retain(|group| {
            let station = plant.tracks[group.tracks[0]].station;
            let divisor = if station { STATION_LOAD_DIVISOR } else { TRACK_LOAD_DIVISOR };
            group.load > 0 && group.load * divisor >= heaviest
        });
        loads.tail_after_work = vec![NEVER; plant.tracks.len()];
        for hop in plant.routes.all_hops().iter().filter(|hop| hop.step().is_some()) {
            let tail = &mut loads.tail_after_work[hop.track()];
            *tail = plant.routes.remaining(hop.next).min(*tail);
        }
        for (number, group) in groups.iter().enumerate() {
            let places = |&track: &usize| vec![loads.tail_after_work[track]; plant.tracks[track].capacity];
            let mut tails: Vec<Tick> = group.tracks.iter().filter(|_| !group.counts_passes).flat_map(places).collect();
            tails.sort_unstable();
            loads.place_tails.push(tails);
            loads.capacity.push(group.capacity);
            loads.counts_passes.push(group.counts_passes);
            loads.is_visited_once.push(group.is_visited_once);
            group.tracks.iter().for_each(|&track| loads.membership[track] |= 1 << number);
        }
        let places = 0..plant.routes.place_count();
        loads.demands = places.flat_map(|place| groups.iter().map(move |group| group.demands[place])).collect();
        loads
    }

    #[inline]
    pub fn contains(&self, group: usize, track: usize) -> bool {
        self.membership[track] >> group & 1 == 1
    }

    /// The groups that a track belongs to.
    #[inline]
    pub fn groups_of(&self, track: usize) -> impl Iterator<Item = usize> {
        let mut bits = self.membership[track];
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(lowest)
        })
    }

    /// The demand on each group from one place.
    #[inline]
    pub fn demands(&self, place: Place) -> &[Demand] {
        let groups = self.capacity.len();
        &self.demands[place as usize * groups..][..groups]
    }
}

fn candidates(plant: &Plant) -> Vec<Candidate> {
    // The stations of each step, found from the hops of its product.
    let mut step_sets: BTreeSet<Vec<usize>> = BTreeSet::new();
    let mut crossed = vec![false; plant.tracks.len()];
    for graph in plant.routes.graphs() {
        let mut stations: Vec<BTreeSet<usize>> = Vec::new();
        for hop in graph.flat_map(|place| plant.routes.hops(place)) {
            let Some(step) = hop.step() else {
                crossed[hop.track()] = true;
                continue;
            };
            stations.resize(stations.len().max(step + 1), BTreeSet::new());
            stations[step].insert(hop.track());
        }
        step_sets.extend(stations.into_iter().map(Vec::from_iter));
    }
    // Steps that share a station compete for all the stations of both.
    let mut unions: Vec<BTreeSet<usize>> = Vec::new();
    for set in &step_sets {
        let joined = unions.extract_if(.., |union| set.iter().any(|track| union.contains(track)));
        let union = joined.flatten().chain(set.iter().copied()).collect();
        unions.push(union);
    }
    let mut sets: Vec<Vec<usize>> = step_sets.into_iter().collect();
    sets.sort_by_key(Vec::len);
    sets.splice(0..0, unions.into_iter().map(Vec::from_iter));
    sets.extend((0..plant.tracks.len()).filter(|&track| crossed[track]).map(|track| vec![track]));

    let mut seen = BTreeSet::new();
    let mut candidates = Vec::new();
    for set in sets.into_iter().filter(|set| !set.is_empty() && seen.insert(set.clone())) {
        if set.iter().map(|&track| plant.tracks[track].capacity).sum::<usize>() < plant.most_on_floor() {
            if set.iter().any(|&track| crossed[track] && plant.tracks[track].station) {
                candidates.push(Candidate { tracks: set.clone(), counts_passes: false });
            }
            candidates.push(Candidate { tracks: set, counts_passes: true });
        }
    }
    candidates
}

fn measure(plant: &Plant, reversed: &Reversed, Candidate { tracks, counts_passes }: Candidate) -> Group {
    let mut member = vec![false; plant.tracks.len()];
    tracks.iter().for_each(|&track| member[track] = true);
    let visits = |hop: &Hop| member[hop.track()] && hop.time > 0 && (counts_passes || hop.step().is_some());
    let visits_from = |place: Place| plant.routes.hops(place).iter().filter(|hop| visits(hop));
    let work = reversed.to_finish(|hop| if visits(hop) { hop.time } else { 0 });
    let head = reversed.distances(|place| visits_from(place).next().map_or(NEVER, |_| 0), |hop| hop.time);
    let avoiding = reversed.to_finish(|hop| if visits(hop) { NEVER } else { hop.time });
    let last_visit = |place| visits_from(place).map(|hop| avoiding[hop.next as usize]).min().unwrap_or(NEVER);
    let tail = reversed.distances(last_visit, |_| 0);

    let capacity: usize = tracks.iter().map(|&track| plant.tracks[track].capacity).sum();
    let load = plant.items.iter().map(|item| i128::from(work[item.origin as usize])).sum::<i128>() * LOAD_SCALE;
    let demand = |place: usize| match work[place] {
        0 => Demand::default(),
        work => Demand { head: head[place], work, tail: tail[place] },
    };
    let all_visits = || plant.routes.all_hops().iter().filter(|hop| visits(hop));
    Group {
        tracks,
        capacity,
        load: load / capacity as i128,
        counts_passes: counts_passes && all_visits().any(|hop| hop.step().is_none()),
        is_visited_once: all_visits().all(|hop| head[hop.next as usize] == NEVER),
        demands: (0..work.len()).map(demand).collect(),
    }
}
