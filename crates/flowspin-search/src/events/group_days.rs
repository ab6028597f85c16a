//! What the bounds and the beam's score know of a group's calendars and set-ups.

use flowspin_model::plant::{Family, Hop, Loads, NEVER, Place, Setup};
use flowspin_model::timetable::Timetable;
use flowspin_model::{Plant, Tick};

use super::changeovers::Changeovers;
use crate::rules::Rules;

/// A bit for each of the first families of a group, by name. Leaving out the others only weakens a bound.
pub type FamilySet = u64;

pub struct GroupDay<'a> {
    pub tracks: Vec<usize>,
    /// Whether the rule `calendar_bound` is on, and any of them closes.
    pub closes: bool,
    /// Their timetable, if it closes and they all have the same.
    pub timetable: Option<&'a Timetable>,
    /// Nothing if the rule `setup_bound` is off or has nothing to count.
    pub families: Option<GroupFamilies>,
}

/// In a group of one station, a family's bit is its number there.
pub struct GroupFamilies {
    /// By place: the families that an item brings to the group, whichever way it goes.
    unavoidable: Vec<FamilySet>,
    /// By bit: the least set-up into that family on any station of the group.
    least_into: Vec<Tick>,
    /// By track of the group, and then by its own number of a family: that family's bit, or none.
    bits: Vec<Vec<FamilySet>>,
}

impl<'a> GroupDay<'a> {
    pub fn new(
        plant: &'a Plant,
        loads: &Loads,
        group: usize,
        changeovers: &[Option<Changeovers>],
        rules: Rules,
        must_stop: &dyn Fn() -> bool,
    ) -> GroupDay<'a> {
        let tracks: Vec<usize> = (0..plant.tracks.len()).filter(|&track| loads.contains(group, track)).collect();
        let timetables = || tracks.iter().map(|&track| plant.timetables.of(track));
        let closes = rules.calendar_bound && timetables().any(|timetable| timetable.is_some());
        let first = plant.timetables.of(tracks[0]);
        let timetable = first.filter(|_| closes && timetables().all(|other| other == first));
        // A set-up goes on while an item passes through, so their times do not add up.
        let counts_setups = rules.setup_bound
            && !loads.counts_passes[group]
            && tracks.iter().any(|&track| plant.setups[track].is_some());
        let families = (counts_setups && !must_stop()).then(|| GroupFamilies::new(plant, &tracks, changeovers));
        GroupDay { tracks, closes, timetable, families }
    }

    /// The open time of [`Self::timetable`] before a time.
    #[inline]
    pub fn open_before(&self, time: Tick) -> Tick {
        self.timetable.map_or(time, |timetable| timetable.open_before(time))
    }

    /// When [`Self::timetable`] has been open for so long, which is above 0.
    #[inline]
    pub fn reaches(&self, open: Tick) -> Tick {
        self.timetable.map_or(open, |timetable| timetable.reaches(open))
    }

    /// The families that its stations are set up for.
    pub fn prepared(&self, stations: &[Setup]) -> FamilySet {
        let Some(families) = &self.families else { return 0 };
        let bit = |(&track, bits): (&usize, &Vec<FamilySet>)| bits.get(stations[track].family as usize).copied();
        self.tracks.iter().zip(&families.bits).filter_map(bit).fold(0, |all, bit| all | bit)
    }
}

impl GroupFamilies {
    fn new(plant: &Plant, tracks: &[usize], changeovers: &[Option<Changeovers>]) -> GroupFamilies {
        let mut names: Vec<&String> = Vec::new();
        let mut least_into = Vec::new();
        let mut bits = vec![Vec::new(); tracks.len()];
        for (&track, bits) in tracks.iter().zip(&mut bits) {
            let Some((times, changeovers)) = plant.setups[track].as_ref().zip(changeovers[track].as_ref()) else {
                continue;
            };
            for (name, &least) in times.names.iter().zip(&changeovers.least_into) {
                let bit = names.iter().position(|&other| other == name).unwrap_or(names.len());
                if bit == FamilySet::BITS as usize {
                    bits.push(0);
                    continue;
                }
                if bit == names.len() {
                    names.push(name);
                    least_into.push(NEVER);
                }
                least_into[bit] = least.min(least_into[bit]);
                bits.push(1 << bit);
            }
        }
        // As for a demand, a step that takes no time is no visit.
        let bit_of = |hop: &Hop| {
            let family = hop.family().filter(|_| hop.time > 0)?;
            Some(bits[tracks.binary_search(&hop.track()).ok()?][family as usize])
        };
        let unavoidable = unavoidable(plant, |hop| bit_of(hop).unwrap_or(0));
        GroupFamilies { unavoidable, least_into, bits }
    }

    #[inline]
    pub fn brought_from(&self, place: Place) -> FamilySet {
        self.unavoidable[place as usize]
    }

    /// The least set-up into each of some families.
    #[inline]
    pub fn setups_into(&self, mut families: FamilySet) -> impl Iterator<Item = Tick> {
        std::iter::from_fn(move || {
            let lowest = (families != 0).then(|| families.trailing_zeros() as usize)?;
            families &= families - 1;
            Some(self.least_into[lowest])
        })
    }

    /// The family of the one visit that an item makes to a group of one station, if it has no choice.
    #[inline]
    pub fn only_family(&self, place: Place) -> Option<Family> {
        let families = self.brought_from(place);
        families.is_power_of_two().then(|| families.trailing_zeros())
    }
}

/// By place: the bits that lie on every way to the finish. Each place begins with all, and loses them to its hops.
fn unavoidable(plant: &Plant, bit_of: impl Fn(&Hop) -> FamilySet) -> Vec<FamilySet> {
    let routes = &plant.routes;
    let places = || 0..routes.place_count() as Place;
    let mut sets: Vec<FamilySet> = places().map(|place| if routes.finishes(place) { 0 } else { !0 }).collect();
    // With the places nearest to the finish first, a few rounds are enough.
    let mut order: Vec<Place> = places().rev().collect();
    order.sort_by_key(|&place| routes.remaining(place));
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &place in &order {
            let before = sets[place as usize];
            let after =
                routes.hops(place).iter().fold(before, |set, hop| set & (bit_of(hop) | sets[hop.next as usize]));
            sets[place as usize] = after;
            has_changed |= after != before;
        }
    }
    sets
}
