//! The set-ups between two items that follow each other on a line.

use flowspin_model::plant::{Family, HopId, Setup, SetupTimes};
use flowspin_model::{Plant, Tick};

/// A table of all pairs of items is read a row at a time, which is fast. It is kept up to this many entries (8 MB).
const LARGEST_TABLE: usize = 1 << 20;

/// The set-ups of the station that one move enters.
struct Station<'a> {
    times: &'a SetupTimes,
    /// By item.
    families: Vec<Family>,
}

pub struct Changeovers<'a> {
    /// By move.
    stations: Vec<Option<Station<'a>>>,
    items: usize,
    /// By the item before, the item and the move. Empty if it would be too large.
    table: Vec<Tick>,
}

impl<'a> Changeovers<'a> {
    /// Nothing if some items pass through a station that is set up for others, as the item before then tells too little.
    pub fn of(plant: &'a Plant, routes: &[Vec<HopId>]) -> Option<Changeovers<'a>> {
        let mut stations = Vec::new();
        for (index, &hop) in routes[0].iter().enumerate() {
            let families: Vec<Family> =
                routes.iter().filter_map(|route| plant.routes.hop(route[index]).family()).collect();
            if !families.is_empty() && families.len() < routes.len() {
                return None;
            }
            let times = plant.setups[plant.routes.hop(hop).track()].as_ref().filter(|_| !families.is_empty());
            stations.push(times.map(|times| Station { times, families }));
        }
        stations.push(None);
        let items = routes.len();
        let moves = stations.len();
        let mut changeovers = Changeovers { stations, items, table: Vec::new() };
        if changeovers.exist() && items * items * moves <= LARGEST_TABLE {
            let rows = (0..items * items).map(|pair| changeovers.between(Some(pair / items), pair % items));
            changeovers.table = rows.flat_map(|row| (0..moves).map(row)).collect();
        }
        Some(changeovers)
    }

    pub fn exist(&self) -> bool {
        self.stations.iter().any(Option::is_some)
    }

    /// By move: the set-up for `item`, if it follows `before` or comes first.
    #[inline]
    pub fn between(&self, before: Option<usize>, item: usize) -> impl Fn(usize) -> Tick {
        let moves = self.stations.len();
        let row = before.and_then(|before| self.table.get((before * self.items + item) * moves..)).unwrap_or(&[]);
        move |index| row.get(index).copied().unwrap_or_else(|| self.look_up(before, item, index))
    }

    fn look_up(&self, before: Option<usize>, item: usize, index: usize) -> Tick {
        self.stations[index].as_ref().map_or(0, |station| {
            let old = before.map_or(Setup::NOTHING, |before| station.families[before]);
            station.times.time(old, station.families[item])
        })
    }
}
