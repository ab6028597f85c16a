//! Set-up times in ticks, and what each station is set up for.

use rustc_hash::FxHashMap;

use super::routes::{Family, Hop};
use crate::layout;
use crate::ticks::Tick;

/// A table of this many entries is small enough to keep whole, however few of them are given.
const SMALL_TABLE: usize = 1 << 16;

/// The set-up times of one station. Its families are numbered from 0, among those that can come to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetupTimes {
    pub names: Vec<String>,
    /// By new family: the time where no pair says otherwise.
    pub usual: Vec<Tick>,
    /// The pairs (old, new) that have a time of their own.
    pub pairs: FxHashMap<(Family, Family), Tick>,
    /// By new family: the least time from any other family. A chain of changes into it takes no less.
    pub least_into: Vec<Tick>,
    /// By old and then new family, or empty if that would be mostly repeats.
    table: Vec<Tick>,
}

impl SetupTimes {
    pub(super) fn new(setup: &layout::Setup, names: Vec<String>, tick: i128) -> SetupTimes {
        let ticks = |time: crate::Time| (time.thousandths() / tick) as Tick;
        let numbers: FxHashMap<&str, Family> = names.iter().map(String::as_str).zip(0..).collect();
        let mut pairs = FxHashMap::default();
        for (old, row) in &setup.from {
            for (new, &time) in row {
                if let Some((&old, &new)) = numbers.get(old.as_str()).zip(numbers.get(new.as_str())) {
                    pairs.insert((old, new), ticks(time));
                }
            }
        }
        let usual: Vec<Tick> = names.iter().map(|name| ticks(setup.time(None, name))).collect();
        let mut times = SetupTimes { least_into: least_into(&usual, &pairs), names, usual, pairs, table: Vec::new() };
        let count = times.names.len();
        if count * count <= SMALL_TABLE.max(8 * times.pairs.len()) {
            times.table =
                (0..count * count).map(|at| times.time((at / count) as Family, (at % count) as Family)).collect();
        }
        times
    }

    /// `old` may be [`Setup::NOTHING`].
    #[inline]
    pub fn time(&self, old: Family, new: Family) -> Tick {
        if old == Setup::NOTHING {
            self.usual[new as usize]
        } else if let Some(&time) = self.table.get(old as usize * self.usual.len() + new as usize) {
            time
        } else {
            self.pairs.get(&(old, new)).copied().unwrap_or(if old == new { 0 } else { self.usual[new as usize] })
        }
    }
}

fn least_into(usual: &[Tick], pairs: &FxHashMap<(Family, Family), Tick>) -> Vec<Tick> {
    let mut least = vec![Tick::MAX; usual.len()];
    let mut given = vec![0; usual.len()];
    for (&(_, new), &time) in pairs.iter().filter(|((old, new), _)| old != new) {
        least[new as usize] = least[new as usize].min(time);
        given[new as usize] += 1;
    }
    let with_usual = |new: usize| match given[new] {
        0 => usual[new],
        count if count + 1 < usual.len() => least[new].min(usual[new]),
        _ => least[new],
    };
    (0..usual.len()).map(with_usual).collect()
}

/// What a station is set up for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    pub family: Family,
    /// When its next set-up can begin. While the item that worked there last is still in it, the end of that work.
    pub since: Tick,
    /// Whether that item is still in it.
    pub is_held: bool,
}

impl Setup {
    /// The family of a station that has done no work yet.
    pub const NOTHING: Family = Family::MAX;
    /// A station at time 0, and any track that needs no set-ups.
    pub const FRESH: Setup = Setup { family: Setup::NOTHING, since: 0, is_held: false };

    /// An item leaves the track. Ask when its next hop may begin before this, as it may stay for a further step.
    #[inline]
    pub fn leave(&mut self, time: Tick) {
        if self.is_held {
            self.since = time;
            self.is_held = false;
        }
    }

    /// An item enters the track, to be done at `ready`. Passing through disturbs nothing.
    #[inline]
    pub fn enter(&mut self, hop: &Hop, ready: Tick) {
        if let Some(family) = hop.family() {
            *self = Setup { family, since: ready, is_held: true };
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::Time;

    #[test]
    fn a_pair_comes_before_equal_families_and_those_before_the_usual_time() {
        let row = |entries: &[(&str, i64)]| -> BTreeMap<String, Time> {
            entries.iter().map(|&(name, time)| (name.into(), Time::whole(time))).collect()
        };
        let from = [("a".into(), row(&[("a", 1), ("b", 2), ("c", 20)])), ("b".into(), row(&[("c", 30)]))].into();
        let setup = layout::Setup { default: Some(Time::whole(9)), to: row(&[("b", 5)]), from };
        let times = SetupTimes::new(&setup, ["a", "b", "c"].map(String::from).into(), 1000);
        let sparse = SetupTimes { table: Vec::new(), ..times.clone() };
        for times in [&times, &sparse] {
            let rows = [0, 1, 2, Setup::NOTHING].map(|old| [0, 1, 2].map(|new| times.time(old, new)));
            assert_eq!(rows, [[1, 2, 20], [9, 0, 30], [9, 5, 0], [9, 5, 9]]);
        }
        assert_eq!(times.least_into, [9, 2, 20]);
    }
}
