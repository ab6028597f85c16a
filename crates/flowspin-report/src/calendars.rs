//! The clock and the calendars, as the scripts read them. Nothing is unrolled, and what lies past the plan is left out.

use flowspin_model::layout::Track;
use flowspin_model::timetable::{Period, Regime, Stretch, Timetable, Timetables};
use flowspin_model::{Clock, Layout, Moment, Tick, Time};
use jiff::SignedDuration;
use serde::Serialize;

use crate::open_time::{Span, thousandths};

/// The browser's own time zone and its table of zones play no part.
#[derive(Serialize)]
pub struct WallClock {
    seconds_per_unit: i64,
    settings: Vec<ClockSetting>,
}

/// From a time on, the wall clock shows `zero` plus that time, in seconds since 1970.
#[derive(Serialize)]
struct ClockSetting {
    from: Time,
    zero: i64,
}

pub fn wall_clock(clock: &Clock, span: Span) -> WallClock {
    let lead = SignedDuration::from_secs((span.from.to_f64() * clock.seconds_per_unit as f64).floor() as i64);
    let first = clock.begins.checked_add(lead).unwrap_or(clock.begins);
    let setting = |instant| ClockSetting {
        from: clock.since_begin(instant),
        zero: clock.begins.as_second() + i64::from(clock.zone.to_offset(instant).seconds()),
    };
    let changes = clock.zone.following(first).map(|change| setting(change.timestamp()));
    let settings = [setting(first)].into_iter().chain(changes.take_while(|change| change.from <= span.until));
    WallClock { seconds_per_unit: clock.seconds_per_unit, settings: settings.collect() }
}

/// Times are in thousandths.
#[derive(Serialize)]
struct Calendar {
    /// When each stretch starts.
    starts: Vec<Tick>,
    /// By stretch: the phase of the cycle, or [`OPEN`] or [`CLOSED`].
    phases: Vec<Tick>,
    cycle: Tick,
    /// The open periods of the cycle.
    open: Vec<[Tick; 2]>,
}

const OPEN: Tick = -1;
const CLOSED: Tick = -2;

/// A track is closed whenever one of its calendars is. So tracks share a long calendar, whatever their own repairs.
#[derive(Serialize)]
pub struct Calendars {
    tables: Vec<Calendar>,
    /// By track: indices into `tables`.
    of_track: Vec<Vec<usize>>,
}

fn calendar(table: &Timetable, end: Tick) -> Calendar {
    let stretches = &table.stretches[..table.stretches.partition_point(|stretch| stretch.start <= end)];
    let phase = |stretch: &Stretch| match stretch.regime {
        Regime::Open => OPEN,
        Regime::Closed => CLOSED,
        Regime::Cyclic { phase } => phase,
    };
    let phases: Vec<Tick> = stretches.iter().map(phase).collect();
    let reach = end + phases.iter().copied().fold(0, Tick::max);
    let periods = table.cycle.periods.iter().take_while(|period| period.start <= reach);
    Calendar {
        starts: stretches.iter().map(|stretch| stretch.start).collect(),
        phases,
        cycle: table.cycle.length,
        open: periods.map(|period| [period.start, period.end]).collect(),
    }
}

fn own_closures(track: &Track) -> Timetable {
    let period = |[from, to]: &[Moment; 2]| Period { start: thousandths(from.time), end: thousandths(to.time) };
    let always = Timetable::new(Default::default(), [(0, Regime::Open)]);
    always.closed_during(&Period::merged(track.closed.iter().map(period).collect()))
}

pub fn calendars(layout: &Layout, end: Time) -> Calendars {
    let end = thousandths(end);
    let mut plain = layout.clone();
    plain.tracks.iter_mut().for_each(|track| track.closed.clear());
    let shared = Timetables::new(&plain);
    let mut tables: Vec<Calendar> = shared.tables.iter().map(|table| calendar(table, end)).collect();
    let mut of_track = Vec::new();
    for (track, index) in layout.tracks.iter().zip(shared.of_track) {
        let mut indices = Vec::from_iter(index);
        if !track.closed.is_empty() {
            indices.push(tables.len());
            tables.push(calendar(&own_closures(track), end));
        }
        of_track.push(indices);
    }
    Calendars { tables, of_track }
}
