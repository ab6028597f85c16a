//! Lengths of time as a track counts them: only while it is open.

use flowspin_model::schedule::Visit;
use flowspin_model::timetable::Timetables;
use flowspin_model::{Layout, Tick, Time};

/// It includes `from`, and not `until`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Span {
    pub from: Time,
    pub until: Time,
}

impl Span {
    pub fn length(self) -> Time {
        self.until - self.from
    }
}

pub struct OpenTime<'a> {
    layout: &'a Layout,
    timetables: Timetables,
}

/// A time as a timetable counts it.
pub fn thousandths(time: Time) -> Tick {
    time.thousandths().min(flowspin_model::plant::NEVER.into()) as Tick
}

fn time(thousandths: Tick) -> Time {
    Time::from_thousandths(thousandths.into())
}

impl OpenTime<'_> {
    pub fn new(layout: &Layout) -> OpenTime<'_> {
        OpenTime { layout, timetables: Timetables::new(layout) }
    }

    pub fn any_track_closes(&self) -> bool {
        !self.timetables.tables.is_empty()
    }

    /// How much of a span a track is open.
    pub fn within(&self, track: usize, span: Span) -> Time {
        let Some(table) = self.timetables.of(track) else { return span.length() };
        time(table.open_before(thousandths(span.until)) - table.open_before(thousandths(span.from)))
    }

    /// When a track has been open for `length` since `from`.
    pub fn after(&self, track: usize, from: Time, length: Time) -> Time {
        let Some(table) = self.timetables.of(track) else { return from + length };
        time(table.after(thousandths(from), thousandths(length)))
    }

    /// The first time from `wanted` on at which its track's calendar would have let a visit begin.
    pub fn admits(&self, visit: &Visit, wanted: Time) -> Time {
        let Some(table) = self.timetables.of(visit.track) else { return wanted };
        let is_unbroken = self.layout.tracks[visit.track].pauses == Some(false);
        time(table.fits(thousandths(wanted), if is_unbroken { thousandths(visit.stay) } else { 0 }))
    }

    /// A schedule leaves open when a set-up is done. The report puts it in the last open time before its work.
    /// What lies before `now` is left out.
    pub fn setup_before(&self, visit: &Visit) -> Option<Span> {
        if visit.setup == Time::ZERO {
            return None;
        }
        let spare = self.within(visit.track, Span { from: visit.setup_since, until: visit.entered }) - visit.setup;
        let latest = self.after(visit.track, visit.setup_since, spare);
        let from = self.timetables.of(visit.track).map_or(latest, |table| time(table.opens(thousandths(latest))));
        let until = self.after(visit.track, from, visit.setup);
        let now = self.layout.now();
        (until > now).then(|| Span { from: from.max(now), until })
    }
}
