//! The least time that a station needs to get from one family to another.
//!
//! Set-up times need not obey the triangle rule, so work of a third family in between may be the quicker way.

use flowspin_model::plant::{Family, Hop, NEVER, Setup, SetupTimes};
use flowspin_model::{Plant, Tick};

/// The steps that may be spent on the chains of all stations: some tens of milliseconds.
const EFFORT: usize = 20_000_000;

/// Open times on one station.
pub struct Changeovers {
    /// The longest of its set-ups.
    pub longest: Tick,
    /// By new family: the least set-up from any other family, or from none.
    pub least_into: Vec<Tick>,
    /// By old family, with a last row for none, and then by new family. Empty if there are too many families.
    quickest: Vec<Tick>,
}

impl Changeovers {
    /// By track: its changeovers, if it needs set-ups.
    pub fn of_each_track(plant: &Plant) -> Vec<Option<Changeovers>> {
        let families = |times: &Option<SetupTimes>| times.as_ref().map_or(0, |times| times.names.len());
        let mut least_work: Vec<Vec<Tick>> = plant.setups.iter().map(|times| vec![NEVER; families(times)]).collect();
        let stations = plant.setups.iter().flatten().count();
        if stations > 0 {
            for hop in plant.routes.all_hops() {
                if let Some(family) = hop.family() {
                    let least = &mut least_work[hop.track()][family as usize];
                    *least = hop.time.min(*least);
                }
            }
        }
        let of_track = |(times, least_work): (&Option<SetupTimes>, &Vec<Tick>)| {
            times.as_ref().map(|times| Changeovers::new(times, least_work, EFFORT / stations))
        };
        plant.setups.iter().zip(&least_work).map(of_track).collect()
    }

    fn new(times: &SetupTimes, least_work: &[Tick], effort: usize) -> Changeovers {
        let is_affordable = least_work.len().saturating_pow(3) <= effort;
        Changeovers {
            longest: times.usual.iter().chain(times.pairs.values()).copied().max().unwrap_or(0),
            least_into: times.least_into.iter().zip(&times.usual).map(|(&least, &first)| least.min(first)).collect(),
            quickest: if is_affordable { quickest_chains(times, least_work) } else { Vec::new() },
        }
    }

    /// No more than the time from the end of work for `old` to the start of any later work for `new`.
    #[inline]
    pub fn least(&self, old: Family, new: Family) -> Tick {
        let count = self.least_into.len();
        match self.quickest.get((old as usize).min(count) * count + new as usize) {
            Some(&time) => time,
            None if old == new => 0,
            None => self.least_into[new as usize],
        }
    }

    /// No later than the station can be set up for a hop, whoever works there first; 0 for passing through.
    #[inline]
    pub fn ready_for(&self, plant: &Plant, hop: &Hop, station: Setup) -> Tick {
        hop.family().map_or(0, |family| plant.after(hop.track(), station.since, self.least(station.family, family)))
    }
}

/// Floyd and Warshall's method, where a family in between also costs its least work.
fn quickest_chains(times: &SetupTimes, least_work: &[Tick]) -> Vec<Tick> {
    let count = least_work.len();
    let families = || 0..count as Family;
    let olds = families().chain([Setup::NOTHING]);
    let mut quickest: Vec<Tick> = olds.flat_map(|old| families().map(move |new| times.time(old, new))).collect();
    for (between, &work) in least_work.iter().enumerate() {
        for old in 0..=count {
            let worked = quickest[old * count + between] + work;
            for new in 0..count {
                let through = worked + quickest[between * count + new];
                quickest[old * count + new] = quickest[old * count + new].min(through);
            }
        }
    }
    quickest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::events::fixtures::booth;

    #[test]
    fn a_third_family_in_between_can_be_quicker() {
        let plant = booth(r#""setup": {"default": 4, "from": {"black": {"white": 30}}}"#, &["black", "grey", "white"]);
        let times = plant.setups[0].as_ref().unwrap();
        let family = |name: &str| times.names.iter().position(|other| other == name).unwrap() as Family;
        let pairs = [(family("black"), family("white")), (Setup::NOTHING, family("white")), (0, 0)];
        let least = |changeovers: &Changeovers| pairs.map(|(old, new)| changeovers.least(old, new));
        assert_eq!(least(Changeovers::of_each_track(&plant)[0].as_ref().unwrap()), [4 + 3 + 4, 4, 0]);
        assert_eq!(least(&Changeovers::new(times, &[3; 3], 0)), [4, 4, 0]);
    }
}
