//! The shifts of one calendar, weekly or dated, as a layout's calendar. Times are seconds on the wall clock.

use std::ops::Range;

use flowspin_model::clock::written;
use flowspin_model::layout::{Calendar, Opening};
use flowspin_model::shift::Shift;
use flowspin_model::{Clock, Moment, Time};
use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};

use crate::tables::words::SECONDS_PER_DAY as DAY;

const WEEK: i64 = 7 * DAY;
/// A Monday, from which seconds count.
const ORIGIN: Date = date(1900, 1, 1);
const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// A layout has no dated open periods, only weekly ones and closed ones. So hours that are open on one date only must be
/// closed in each later week. That is done for two years, far past any plan, and then the calendar closes for twenty.
const WRITTEN_OUT: i64 = 104 * WEEK;
const CLOSED_AFTER: i64 = 1040 * WEEK;

#[derive(Default)]
pub struct Shifts {
    /// From the start of a Monday.
    weekly: Vec<Range<i64>>,
    /// From [`ORIGIN`].
    dated: Vec<Range<i64>>,
    /// The start of the last day that has a row.
    last_day: Option<i64>,
}

fn seconds(local: DateTime) -> i64 {
    local.duration_since(ORIGIN.into()).as_secs()
}

fn merged(mut periods: Vec<Range<i64>>) -> Vec<Range<i64>> {
    periods.sort_by_key(|period| period.start);
    periods.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        earlier.end = if touches { earlier.end.max(later.end) } else { earlier.end };
        touches
    });
    periods
}

/// The weekly shifts that begin within a span.
fn unrolled(weekly: &[Range<i64>], span: Range<i64>) -> Vec<Range<i64>> {
    let mondays = (span.start.div_euclid(WEEK)..=span.end.div_euclid(WEEK)).map(|week| week * WEEK);
    let shifts = mondays.flat_map(|monday| weekly.iter().map(move |shift| monday + shift.start..monday + shift.end));
    shifts.filter(|shift| span.contains(&shift.start)).collect()
}

fn without(periods: Vec<Range<i64>>, holes: Vec<Range<i64>>) -> Vec<Range<i64>> {
    let holes = merged(holes);
    let mut rest = Vec::new();
    for Range { mut start, end } in merged(periods) {
        let first = holes.partition_point(|hole| hole.end <= start);
        for hole in holes[first..].iter().take_while(|hole| hole.start < end) {
            rest.push(start..hole.start);
            start = hole.end;
        }
        rest.push(start..end);
    }
    rest.retain(|period| !period.is_empty());
    rest
}

fn in_week(shifts: impl Iterator<Item = Range<i64>>) -> Vec<Range<i64>> {
    let mut weekly: Vec<_> = shifts
        .map(|shift| shift.start.rem_euclid(WEEK)..shift.start.rem_euclid(WEEK) + shift.end - shift.start)
        .collect();
    weekly.sort_by_key(|shift| (shift.start % DAY, shift.end - shift.start, shift.start));
    weekly.dedup();
    weekly
}

/// Shifts with the same hours on days in a row are written as one.
fn openings(weekly: &[Range<i64>]) -> Vec<Opening> {
    let hours = |time: i64| match time % 60 {
        0 => format!("{:02}:{:02}", time / 3600, time / 60 % 60),
        seconds => format!("{:02}:{:02}:{seconds:02}", time / 3600, time / 60 % 60),
    };
    let opening = |run: &[Range<i64>]| {
        let mut days = vec![DAYS[(run[0].start / DAY) as usize], DAYS[(run[run.len() - 1].start / DAY) as usize]];
        days.dedup();
        let text = format!("{} {}-{}", days.join("-"), hours(run[0].start % DAY), hours((run[0].end - 1) % DAY + 1));
        Shift::parse(&text).ok().map(Opening::Shift)
    };
    weekly.chunk_by(|one, next| (one.start + DAY..one.end + DAY) == *next).filter_map(opening).collect()
}

impl Shifts {
    /// `hours` are from the start of the day, and at most a day long.
    pub fn add_weekly(&mut self, weekday: usize, hours: &Range<i64>) {
        self.weekly.push(weekday as i64 * DAY + hours.start..weekday as i64 * DAY + hours.end);
    }

    /// No hours make it a day off.
    pub fn add_dated(&mut self, date: Date, hours: Option<Range<i64>>) {
        let day = seconds(date.into());
        self.dated.extend(hours.map(|hours| day + hours.start..day + hours.end));
        self.last_day = self.last_day.max(Some(day));
    }

    /// Whether the last week of dated shifts repeats.
    pub fn repeats(&self) -> bool {
        self.weekly.is_empty()
    }

    /// Nothing if it is never open in the long run.
    pub fn calendar(&self, clock: &Clock) -> Option<Calendar> {
        // A night shift of the day before may reach into the plan.
        let start = (seconds(clock.local(Time::ZERO)?).div_euclid(DAY) - 1) * DAY;
        let end = self.last_day.map_or(start, |day| day + DAY);
        let last_week = self.dated.iter().filter(|shift| self.repeats() && shift.start >= end - WEEK);
        let recurring = in_week(self.weekly.iter().chain(last_week).cloned());
        let dated = self.dated.iter().filter(|shift| shift.start >= start).cloned();
        let all = in_week(recurring.iter().cloned().chain(dated.clone()));
        let is_regular = merged(unrolled(&all, 0..2 * WEEK)) == merged(unrolled(&recurring, 0..2 * WEEK));
        let all = if is_regular { recurring.clone() } else { all };
        let horizon = end.max(start) + if is_regular { 0 } else { WRITTEN_OUT };
        let recurs_from = if self.repeats() { end.max(start) } else { start };
        let wanted = dated.chain(unrolled(&recurring, recurs_from..horizon + WEEK)).collect();
        let mut closed = without(unrolled(&all, start..horizon), wanted);
        closed.extend((!is_regular).then_some(horizon..horizon + CLOSED_AFTER));
        let moment = |time: i64| {
            let local = DateTime::from(ORIGIN).saturating_add(SignedDuration::from_secs(time));
            Moment { time: clock.time_of(local), written: Some(written(local)) }
        };
        let closed = closed
            .into_iter()
            .map(|period| [moment(period.start), moment(period.end)])
            .filter(|[from, to]| from.time < to.time && to.time > Time::ZERO);
        (!recurring.is_empty()).then(|| Calendar { every: None, open: Some(openings(&all)), closed: closed.collect() })
    }
}
