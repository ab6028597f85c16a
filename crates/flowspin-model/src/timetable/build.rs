//! From a layout's calendars to the timetable of each track, in thousandths of the time unit.

use std::sync::Arc;

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp, ToSpan};
use rustc_hash::FxHashMap;

use super::cycle::{Cycle, Period};
use super::{Regime, Timetable};
use crate::clock::{Clock, Moment};
use crate::layout::{Calendar, Opening};
use crate::shift::{SECONDS_PER_DAY, Shift};
use crate::ticks::Tick;
use crate::{Layout, Time, limits};

#[derive(Clone, Debug, Default)]
pub struct Timetables {
    /// Tracks with the same calendar, and no closed periods of their own, share one.
    pub tables: Vec<Timetable>,
    /// By track: its index in `tables`, unless it is always open.
    pub of_track: Vec<Option<usize>>,
}

fn thousandths(time: Time) -> Tick {
    time.thousandths() as Tick
}

fn closures(closed: &[[Moment; 2]]) -> Vec<Period> {
    let period = |[from, to]: &[Moment; 2]| Period { start: thousandths(from.time), end: thousandths(to.time) };
    Period::merged(closed.iter().map(period).collect())
}

impl Timetables {
    /// The layout must be valid.
    pub fn new(layout: &Layout) -> Timetables {
        let clock = layout.clock();
        let mut found = Timetables::default();
        let mut by_name: FxHashMap<Option<&String>, Timetable> = FxHashMap::default();
        let mut shared: FxHashMap<Option<&String>, Option<usize>> = FxHashMap::default();
        for track in &layout.tracks {
            let name = track.calendar.as_ref().or(layout.calendar.as_ref());
            let of_calendar = || match name {
                Some(name) => timetable(&layout.calendars[name], clock.as_ref()),
                None => always_open(),
            };
            let table = by_name.entry(name).or_insert_with(of_calendar);
            let index = if track.closed.is_empty() {
                *shared.entry(name).or_insert_with(|| found.add(table.clone()))
            } else {
                found.add(table.closed_during(&closures(&track.closed)))
            };
            found.of_track.push(index);
        }
        found
    }

    fn add(&mut self, table: Timetable) -> Option<usize> {
        if table.is_always_open() {
            return None;
        }
        self.tables.push(table);
        Some(self.tables.len() - 1)
    }

    /// Nothing if the track is always open.
    #[inline]
    pub fn of(&self, track: usize) -> Option<&Timetable> {
        self.of_track[track].map(|index| &self.tables[index])
    }

    /// Each cycle once, though many tables may share it.
    fn cycles(&self) -> FxHashMap<*const Cycle, &Cycle> {
        self.tables.iter().map(|table| (Arc::as_ptr(&table.cycle), &*table.cycle)).collect()
    }

    /// Every time that they are made of.
    pub fn boundaries(&self) -> impl Iterator<Item = Tick> {
        self.tables
            .iter()
            .flat_map(Timetable::boundaries)
            .chain(self.cycles().into_values().flat_map(Cycle::boundaries))
    }

    /// The same in a larger unit, which divides all boundaries.
    pub fn in_units_of(&self, unit: Tick) -> Timetables {
        let cycles: FxHashMap<_, _> =
            self.cycles().into_iter().map(|(key, cycle)| (key, Arc::new(cycle.in_units_of(unit)))).collect();
        let scaled = |table: &Timetable| table.in_units_of(unit, Arc::clone(&cycles[&Arc::as_ptr(&table.cycle)]));
        Timetables { tables: self.tables.iter().map(scaled).collect(), of_track: self.of_track.clone() }
    }
}

fn always_open() -> Timetable {
    Timetable::new(Arc::default(), [(0, Regime::Open)])
}

fn timetable(calendar: &Calendar, clock: Option<&Clock>) -> Timetable {
    let mut shifts = Vec::new();
    let mut periods = Vec::new();
    for opening in calendar.open.iter().flatten() {
        match opening {
            Opening::Shift(shift) => shifts.push(shift),
            Opening::Period([from, to]) => periods.push(Period { start: thousandths(*from), end: thousandths(*to) }),
        }
    }
    let recurring = match (calendar.every, clock) {
        (Some(every), _) => recurring(Cycle::new(thousandths(every), periods.into_iter()), |_| Vec::new()),
        (None, Some(clock)) if !shifts.is_empty() => weekly(&shifts, clock),
        (None, _) => always_open(),
    };
    recurring.closed_during(&closures(&calendar.closed))
}

/// A cycle from time 0, with the `changes` that follow.
fn recurring(cycle: Cycle, changes: impl FnOnce(&Cycle) -> Vec<(Tick, Regime)>) -> Timetable {
    if cycle.open() == cycle.length {
        return always_open();
    }
    let changes = [(0, Regime::Cyclic { phase: 0 })].into_iter().chain(changes(&cycle));
    Timetable::new(Arc::new(cycle), changes)
}

/// The periods of the shifts that begin on some days. `time_of` reads the wall clock.
fn periods_on(shifts: &[&Shift], days: impl Iterator<Item = Date>, time_of: impl Fn(DateTime) -> Time) -> Vec<Period> {
    let mut periods = Vec::new();
    for day in days {
        let at = |seconds| thousandths(time_of(DateTime::from(day).saturating_add(SignedDuration::from_secs(seconds))));
        let begun = shifts.iter().filter(|shift| shift.begins_on(day.weekday()));
        periods.extend(begun.map(|shift| Period { start: at(shift.from), end: at(shift.to) }));
    }
    Period::merged(periods)
}

/// The cycle is a week on a clock that never changes. Each change of the real clock shifts its phase.
fn weekly(shifts: &[&Shift], clock: &Clock) -> Timetable {
    let first_offset = clock.zone.to_offset(clock.begins);
    let first = first_offset.to_datetime(clock.begins);
    let steady = |local: DateTime| clock.duration(local.duration_since(first).as_secs());
    let week = periods_on(shifts, first.date().series(1.day()).take(7), steady);
    let length = thousandths(clock.duration(7 * SECONDS_PER_DAY));
    recurring(Cycle::new(length, week.into_iter()), |cycle| clock_changes(shifts, clock, first_offset, cycle.length))
}

/// In the hour that a change skips or repeats, the shifts are written out. After it, the cycle goes on.
fn clock_changes(shifts: &[&Shift], clock: &Clock, first_offset: Offset, week: Tick) -> Vec<(Tick, Regime)> {
    let time = |instant: Timestamp| thousandths(clock.since_begin(instant)).max(0);
    let last_year = clock.zone.to_datetime(clock.begins).year() + limits::YEARS;
    // Time 0 may lie within the hour of a change.
    let from = clock.begins.saturating_sub(SignedDuration::from_secs(SECONDS_PER_DAY)).unwrap_or(clock.begins);
    let mut offset = clock.zone.to_offset(from);
    let mut changes = Vec::new();
    for change in clock.zone.following(from) {
        let day = clock.zone.to_datetime(change.timestamp()).date();
        let start = time(change.timestamp());
        if day.year() > last_year {
            changes.push((start, Regime::Closed));
            break;
        }
        let jump = change.offset().duration_since(offset).abs();
        let end = time(change.timestamp().saturating_add(jump).unwrap_or(Timestamp::MAX));
        offset = change.offset();
        changes.push((start, Regime::Closed));
        let days = day.saturating_sub(2.days()).series(1.day()).take(4);
        for period in periods_on(shifts, days, |local| clock.time_of(local)) {
            if period.start < end && period.end > start {
                changes.push((period.start.max(start), Regime::Open));
                changes.push((period.end.min(end), Regime::Closed));
            }
        }
        let phase = thousandths(clock.duration(offset.duration_since(first_offset).as_secs())).rem_euclid(week);
        changes.push((end, Regime::Cyclic { phase }));
    }
    changes
}
