//! Open periods that repeat without end.

use crate::ticks::{NEVER, Tick};

/// It includes its start, and not its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Period {
    pub start: Tick,
    pub end: Tick,
}

impl Period {
    /// The same times as periods that are in order, and neither touch nor overlap.
    pub fn merged(mut periods: Vec<Period>) -> Vec<Period> {
        periods.retain(|period| period.start < period.end);
        periods.sort_unstable();
        periods.dedup_by(|later, earlier| {
            let touches = later.start <= earlier.end;
            if touches {
                earlier.end = earlier.end.max(later.end);
            }
            touches
        });
        periods
    }
}

/// An empty cycle serves a timetable that no stretch makes cyclic.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cycle {
    pub length: Tick,
    /// In order and apart, within `0..length`.
    pub periods: Vec<Period>,
    /// By period: the open time from the cycle's start to the period's end.
    pub open_through: Vec<Tick>,
    longest: Tick,
}

impl Cycle {
    /// `periods` may lie anywhere, and wrap round.
    pub fn new(length: Tick, periods: impl Iterator<Item = Period>) -> Cycle {
        let wrapped = |period: Period| {
            let start = period.start.rem_euclid(length);
            let end = start + (period.end - period.start).min(length);
            [Period { start, end: end.min(length) }, Period { start: 0, end: end - length }]
        };
        let periods = Period::merged(periods.flat_map(wrapped).collect());
        let lengths = || periods.iter().map(|period| period.end - period.start);
        let open_through = lengths()
            .scan(0, |open, length| {
                *open += length;
                Some(*open)
            })
            .collect();
        let across_the_seam = match periods[..] {
            [first, .., last] if first.start == 0 && last.end == length => first.end + length - last.start,
            _ => 0,
        };
        let longest = lengths().fold(across_the_seam, Tick::max);
        Cycle { length, periods, open_through, longest }
    }

    /// The open time in one cycle.
    #[inline]
    pub fn open(&self) -> Tick {
        self.open_through.last().copied().unwrap_or(0)
    }

    /// The longest time without a break.
    pub fn longest(&self) -> Tick {
        self.longest
    }

    #[inline]
    pub(super) fn open_before(&self, time: Tick) -> Tick {
        let inside = time % self.length;
        let begun = self.periods.partition_point(|period| period.start < inside);
        let in_last =
            begun.checked_sub(1).map(|last| self.open_through[last] - (self.periods[last].end - inside).max(0));
        time / self.length * self.open() + in_last.unwrap_or(0)
    }

    /// The first time by which it has been open for `open`, which is above 0.
    #[inline]
    pub(super) fn reaches(&self, open: Tick) -> Tick {
        let whole_cycles = (open - 1) / self.open();
        let rest = open - whole_cycles * self.open();
        let last = self.open_through.partition_point(|&through| through < rest);
        let inside = self.periods[last].end - (self.open_through[last] - rest);
        whole_cycles.saturating_mul(self.length).saturating_add(inside).min(NEVER)
    }

    /// The first period that ends after `time`, cut to start no earlier.
    #[inline]
    pub(super) fn period_from(&self, time: Tick) -> Period {
        let inside = time % self.length;
        let next = self.periods.partition_point(|period| period.end <= inside);
        let cycle_start = time - inside + if next == self.periods.len() { self.length } else { 0 };
        let period = self.periods[next % self.periods.len()];
        Period { start: time.max(cycle_start + period.start), end: cycle_start + period.end }
    }

    /// Every time that it is made of.
    pub fn boundaries(&self) -> impl Iterator<Item = Tick> {
        self.periods.iter().flat_map(|period| [period.start, period.end]).chain([self.length])
    }

    /// The same in a larger unit, which divides all boundaries.
    pub fn in_units_of(&self, unit: Tick) -> Cycle {
        let scaled = |period: &Period| Period { start: period.start / unit, end: period.end / unit };
        Cycle::new(self.length / unit, self.periods.iter().map(scaled))
    }
}
