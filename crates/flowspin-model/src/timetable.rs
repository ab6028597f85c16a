//! When a track is open, for all time to come.
//!
//! Nothing is unrolled. Time is cut into a few **stretches**, each of which is open, closed, or follows one cycle.

mod build;
mod cycle;

use std::sync::Arc;

use crate::ticks::{NEVER, Tick};

pub use build::Timetables;
pub use cycle::{Cycle, Period};

/// What holds during a stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    Open,
    Closed,
    /// Open at `t` if the cycle is at `t + phase`. The phase is never negative.
    Cyclic {
        phase: Tick,
    },
}

/// It lasts until the next one starts. The last has no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub start: Tick,
    /// The open time from 0 to its start.
    pub open_before: Tick,
    pub regime: Regime,
}

/// Times count in any whole unit, from 0. An answer that would never come is [`NEVER`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timetable {
    pub cycle: Arc<Cycle>,
    /// The first starts at 0.
    pub stretches: Vec<Stretch>,
}

impl Timetable {
    /// `changes` lists in order when each regime begins, from 0 on. Of several at one time, the last counts.
    pub fn new(cycle: Arc<Cycle>, changes: impl IntoIterator<Item = (Tick, Regime)>) -> Timetable {
        let mut table = Timetable { cycle, stretches: Vec::new() };
        for (start, regime) in changes {
            table.stretches.pop_if(|last| last.start == start);
            if table.stretches.last().is_none_or(|last| last.regime != regime) {
                let open_before = table.stretches.last().map_or(0, |last| table.open_until(last, start));
                table.stretches.push(Stretch { start, open_before, regime });
            }
        }
        table
    }

    #[inline]
    fn stretch_at(&self, time: Tick) -> usize {
        self.stretches.partition_point(|stretch| stretch.start <= time).max(1) - 1
    }

    #[inline]
    fn open_until(&self, stretch: &Stretch, time: Tick) -> Tick {
        let inside = match stretch.regime {
            Regime::Open => time - stretch.start,
            Regime::Closed => 0,
            Regime::Cyclic { phase } => {
                self.cycle.open_before(time + phase) - self.cycle.open_before(stretch.start + phase)
            }
        };
        stretch.open_before + inside
    }

    /// The open time from 0 to `time`.
    #[inline]
    pub fn open_before(&self, time: Tick) -> Tick {
        self.open_until(&self.stretches[self.stretch_at(time)], time.max(0))
    }

    /// The first time by which the track has been open for `open`, which is above 0.
    #[inline]
    pub fn reaches(&self, open: Tick) -> Tick {
        let stretch = &self.stretches[self.stretches.partition_point(|stretch| stretch.open_before < open) - 1];
        let rest = open - stretch.open_before;
        match stretch.regime {
            Regime::Open => (stretch.start + rest).min(NEVER),
            Regime::Closed => NEVER,
            Regime::Cyclic { phase } => {
                let end = self.cycle.reaches(self.cycle.open_before(stretch.start + phase) + rest);
                if end < NEVER { end - phase } else { NEVER }
            }
        }
    }

    /// When the track has been open for `length` since `time`. Work that ends as the track closes is done.
    #[inline]
    pub fn after(&self, time: Tick, length: Tick) -> Tick {
        if length == 0 { time } else { self.reaches(self.open_before(time) + length) }
    }

    /// The first open period that ends after `time`, cut to start no earlier. It may touch the next one.
    fn piece_from(&self, mut time: Tick) -> Option<Period> {
        time = time.max(0);
        for index in self.stretch_at(time)..self.stretches.len() {
            let Stretch { start, regime, .. } = self.stretches[index];
            let end = self.stretches.get(index + 1).map_or(NEVER, |next| next.start);
            time = time.max(start);
            let piece = match regime {
                Regime::Open => Period { start: time, end },
                Regime::Closed => continue,
                Regime::Cyclic { phase } => {
                    let period = self.cycle.period_from(time + phase);
                    Period { start: period.start - phase, end: end.min(period.end - phase) }
                }
            };
            if piece.start < piece.end {
                return Some(piece);
            }
        }
        None
    }

    /// The open periods from `time` on, each whole but for the start of the first.
    pub fn periods_from(&self, time: Tick) -> impl Iterator<Item = Period> {
        let mut pieces = std::iter::successors(self.piece_from(time), |piece| self.piece_from(piece.end)).peekable();
        std::iter::from_fn(move || {
            let mut period = pieces.next()?;
            while let Some(next) = pieces.next_if(|next| next.start == period.end) {
                period.end = next.end;
            }
            Some(period)
        })
    }

    /// The first time from `time` on at which the track is open.
    #[inline]
    pub fn opens(&self, time: Tick) -> Tick {
        self.piece_from(time).map_or(NEVER, |piece| piece.start)
    }

    /// The first time from `time` on at which the track is open, and stays so for `length`.
    pub fn fits(&self, mut time: Tick, length: Tick) -> Tick {
        loop {
            let Some(period) = self.periods_from(time).next() else { return NEVER };
            if period.end - period.start >= length {
                return period.start;
            }
            time = period.end;
            // A stay that no period of the cycle holds can only begin near a change of regime.
            if length > self.cycle.longest() {
                let Some(next) = self.stretches.get(self.stretch_at(time) + 1) else { return NEVER };
                time = time.max(next.start - length);
            }
        }
    }

    /// Every time that its answers are made of. Their common divisor can serve as the unit.
    pub fn boundaries(&self) -> impl Iterator<Item = Tick> {
        let of_stretch = |stretch: &Stretch| match stretch.regime {
            Regime::Cyclic { phase } => [stretch.start, phase],
            _ => [stretch.start, 0],
        };
        self.stretches.iter().flat_map(of_stretch)
    }

    /// The same in a larger unit, which divides all boundaries. `cycle` is its own cycle in that unit.
    pub fn in_units_of(&self, unit: Tick, cycle: Arc<Cycle>) -> Timetable {
        let change = |stretch: &Stretch| match stretch.regime {
            Regime::Cyclic { phase } => (stretch.start / unit, Regime::Cyclic { phase: phase / unit }),
            regime => (stretch.start / unit, regime),
        };
        Timetable::new(cycle, self.stretches.iter().map(change))
    }

    /// The same, but closed during some periods, which are in order and apart.
    pub fn closed_during(&self, closures: &[Period]) -> Timetable {
        let is_closed = |time: Tick| {
            let next = closures.partition_point(|closure| closure.end <= time);
            closures.get(next).is_some_and(|closure| closure.start <= time)
        };
        let mut times: Vec<Tick> = self.stretches.iter().map(|stretch| stretch.start).collect();
        times.extend(closures.iter().flat_map(|closure| [closure.start, closure.end]).filter(|&time| time > 0));
        times.sort_unstable();
        let regime = |time| if is_closed(time) { Regime::Closed } else { self.stretches[self.stretch_at(time)].regime };
        Timetable::new(Arc::clone(&self.cycle), times.into_iter().map(|time| (time, regime(time))))
    }

    pub fn is_always_open(&self) -> bool {
        self.stretches.iter().all(|stretch| stretch.regime == Regime::Open)
    }
}
