//! The least open time between two families on a station, whatever work comes between them.

use flowspin_model::plant::{Family, NEVER, Setup, SetupTimes};
use flowspin_model::{Plant, Tick};

/// Shortest paths take cubic time. With more families, only the last change counts.
const MOST_FAMILIES: usize = 100;

pub struct LeastSetups<'a> {
    times: &'a SetupTimes,
    /// By old and new family, with a last row for a station that has done no work. Empty if there are too many.
    table: Vec<Vec<Tick>>,
}

impl<'a> LeastSetups<'a> {
    pub fn by_track(plant: &'a Plant) -> Vec<Option<LeastSetups<'a>>> {
        let families = |times: &Option<SetupTimes>| times.as_ref().map_or(0, |times| times.names.len());
        let mut least_work: Vec<Vec<Tick>> = plant.setups.iter().map(|times| vec![NEVER; families(times)]).collect();
        for hop in plant.routes.all_hops() {
            if let Some(family) = hop.family() {
                let least = &mut least_work[hop.track()][family as usize];
                *least = hop.time.min(*least);
            }
        }
        plant
            .setups
            .iter()
            .zip(&least_work)
            .map(|(times, work)| Some(LeastSetups::new(times.as_ref()?, work)))
            .collect()
    }

    fn new(times: &'a SetupTimes, least_work: &[Tick]) -> LeastSetups<'a> {
        let count = if least_work.len() > MOST_FAMILIES { 0 } else { least_work.len() as Family };
        let row = |old: Family| (0..count).map(|new| times.time(old, new)).collect();
        let mut table: Vec<Vec<Tick>> = (0..count).chain((count > 0).then_some(Setup::NOTHING)).map(row).collect();
        for between in 0..count as usize {
            let onward = table[between].clone();
            for row in &mut table {
                let so_far = row[between] + least_work[between];
                row.iter_mut().zip(&onward).for_each(|(least, onward)| *least = (so_far + onward).min(*least));
            }
        }
        LeastSetups { times, table }
    }

    /// `old` may be [`Setup::NOTHING`].
    pub fn between(&self, old: Family, new: Family) -> Tick {
        match self.table.get(old as usize).or(self.table.last()) {
            Some(row) => row[new as usize],
            None if old == new => 0,
            None => self.times.least_into[new as usize].min(self.times.time(old, new)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::events::fixtures::booth;

    #[test]
    fn work_on_a_third_family_may_be_quicker_than_a_change() {
        let plant = booth(r#""setup": {"default": 1, "from": {"red": {"blue": 50}}}"#, &["red", "blue", "green"]);
        let names = &plant.setups[0].as_ref().unwrap().names;
        let [red, blue] = ["red", "blue"].map(|name| names.iter().position(|other| other == name).unwrap() as Family);
        let least = LeastSetups::by_track(&plant).remove(0).unwrap();
        assert_eq!(
            [least.between(red, blue), least.between(red, red), least.between(Setup::NOTHING, red)],
            [1 + 3 + 1, 0, 1]
        );
    }
}
