//! The rows of the stations that need set-ups, which `fs_setups.h` and `fs_day_bounds.h` read.

use flowspin_model::plant::{Hop, Loads, NEVER, Place, Setup, SetupTimes};
use flowspin_model::{Plant, Tick};
use serde::Serialize;
use tera::Context;

use super::limits::SETUP_PAIRS;
use super::text::{NONE, NUMBERS_PER_LINE, comment, entries, list, row_or_none};
use crate::error::Error;

/// So many of a station's families are named beside its variable. The table of families names all.
const FAMILIES_NAMED: usize = 6;
/// This keeps a line of the header about as wide as a screen.
const CHANGES_PER_LINE: usize = 12;

pub struct Stations<'a> {
    plant: &'a Plant,
    /// In order of their tracks.
    stations: Vec<Station<'a>>,
}

struct Station<'a> {
    track: usize,
    times: &'a SetupTimes,
    /// The row of `fs_family` for its family 0.
    first_family: usize,
    /// Before the first move.
    start: Setup,
}

/// A station's variable in the Promela model.
#[derive(Serialize)]
struct Variable {
    track: usize,
    name: String,
    /// Its first value.
    set_for: i64,
    /// What its values mean.
    families: String,
}

impl<'a> Stations<'a> {
    pub fn new(plant: &'a Plant) -> Result<Stations<'a>, Error> {
        let mut stations = Vec::new();
        let mut first_family = 0;
        let starts = plant.first_setups();
        for (track, times) in plant.setups.iter().enumerate() {
            if let Some(times) = times {
                stations.push(Station { track, times, first_family, start: starts[track] });
                first_family += times.names.len();
            }
        }
        SETUP_PAIRS.admit(stations.iter().map(|station| station.times.pairs.len()).sum())?;
        Ok(Stations { plant, stations })
    }

    pub fn count(&self) -> usize {
        self.stations.len()
    }

    fn number(&self, track: usize) -> Option<usize> {
        self.stations.binary_search_by_key(&track, |station| station.track).ok()
    }

    /// A track's row of `fs_station`, or `FS_NONE`.
    pub fn of_track(&self, track: usize) -> i64 {
        row_or_none(self.number(track))
    }

    /// A hop's row of `fs_family`.
    fn family(&self, hop: &Hop) -> Option<usize> {
        Some(hop.family()? as usize + self.stations[self.number(hop.track())?].first_family)
    }

    pub fn describe(&self, loads: &Loads, horizon: Tick, context: &mut Context) {
        let row = |station: &Station| {
            let longest = station.times.usual.iter().chain(station.times.pairs.values()).max().unwrap_or(&0);
            // Any time past the horizon is as bad as any other, and must fit `fs_time`.
            let since = station.start.since.min(horizon + 1);
            format!("{{{},{longest},{since},{}}}", station.track, u8::from(station.start.is_held))
        };
        let hops = if self.stations.is_empty() { &[] } else { self.plant.routes.all_hops() };
        let hop_families = hops.iter().map(|hop| row_or_none(self.family(hop)).to_string());
        context.insert("stations", &self.stations.iter().map(|station| self.variable(station)).collect::<Vec<_>>());
        context.insert("station_rows", &entries(self.stations.iter().map(row), 1));
        context.insert("hop_families", &entries(hop_families, NUMBERS_PER_LINE));
        self.describe_families(context);
        self.describe_groups(loads, context);
    }

    fn variable(&self, station: &Station) -> Variable {
        let names = &station.times.names;
        let named = (station.first_family..).zip(names).map(|(row, name)| format!("{row} is \"{}\"", comment(name)));
        let others = (names.len() > FAMILIES_NAMED).then(|| "and more in fs_family".to_string());
        let name = comment(&self.plant.layout.tracks[station.track].id);
        let family = Some(station.start.family).filter(|&family| family != Setup::NOTHING);
        let set_for = row_or_none(family.map(|family| station.first_family + family as usize));
        Variable { track: station.track, name, set_for, families: list(named.take(FAMILIES_NAMED).chain(others)) }
    }

    fn describe_families(&self, context: &mut Context) {
        let mut families = Vec::new();
        let mut changes = Vec::new();
        for &Station { track, times, first_family, .. } in &self.stations {
            let mut changes_into = vec![Vec::new(); times.names.len()];
            for (&(old, new), &time) in &times.pairs {
                changes_into[new as usize].push((first_family + old as usize, time));
            }
            for (family, mut own) in changes_into.into_iter().enumerate() {
                own.sort_unstable();
                let row =
                    list([changes.len() as Tick, own.len() as Tick, times.usual[family], times.least_into[family]]);
                let name = comment(&times.names[family]);
                families.push(format!("/* {}: \"{name}\" on track {track} */ {{ {row} }}", first_family + family));
                changes.extend(own.iter().map(|(old, time)| format!("{{{old},{time}}}")));
            }
        }
        context.insert("families", &entries(families, 1));
        context.insert("changes", &entries(changes, CHANGES_PER_LINE));
    }

    fn describe_groups(&self, loads: &Loads, context: &mut Context) {
        let places = if self.stations.is_empty() { 0 } else { self.plant.routes.place_count() };
        let groups = loads.capacity.len();
        let mut group_stations = vec![NONE; groups];
        let mut needed = vec![NONE; places * groups];
        for (number, station) in self.stations.iter().enumerate() {
            for group in loads.groups_of(station.track).filter(|&group| loads.capacity[group] == 1) {
                let Some(families) = self.needed_families(station.track, loads, group) else { continue };
                group_stations[group] = number as i64;
                families.into_iter().enumerate().for_each(|(place, family)| needed[place * groups + group] = family);
            }
        }
        context.insert("group_stations", &list(group_stations));
        context.insert("needed_families", &entries(needed.iter().map(i64::to_string), groups.max(1)));
    }

    /// By place: the family of an item's work on a station, if it has work left there and all is of one family.
    /// Nothing if the station's group counts passing through as work, since a set-up can go on meanwhile.
    fn needed_families(&self, track: usize, loads: &Loads, group: usize) -> Option<Vec<i64>> {
        let routes = &self.plant.routes;
        let reversed = routes.reversed();
        let family = |hop: &Hop| self.family(hop).filter(|_| hop.track() == track).map(|family| family as Tick);
        let work = reversed.to_finish(|hop| family(hop).map_or(0, |_| hop.time));
        if work.iter().zip(0..).any(|(&work, place)| work != loads.demands(place)[group].work) {
            return None;
        }
        let least_ahead = |sign: Tick| {
            let least_here = |place: Place| routes.hops(place).iter().filter_map(family).map(|row| sign * row).min();
            reversed.distances(|place| least_here(place).unwrap_or(NEVER), |_| 0)
        };
        let lowest = least_ahead(1);
        let minus_highest = least_ahead(-1);
        let needed = |place: usize| work[place] > 0 && lowest[place] == -minus_highest[place];
        Some((0..work.len()).map(|place| if needed(place) { lowest[place] } else { NONE }).collect())
    }
}
