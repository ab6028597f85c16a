//! A timetable that answers in constant time, for the range of time that a search is likely to use.
//!
//! **Open time** is the time for which a track has been open since time 0. Work and set-ups simply add up in it.

use flowspin_model::Tick;
use flowspin_model::plant::NEVER;
use flowspin_model::timetable::Timetable;

/// Years of shifts. Later times are left to the timetable.
const MOST_PERIODS: usize = 4096;
/// With this many buckets for each period, a look-up seldom has to step on to the next period.
const BUCKETS_PER_PERIOD: usize = 8;

#[derive(Clone, Copy)]
struct Period {
    start: Tick,
    end: Tick,
    /// The open time at its start and at its end.
    open_from: Tick,
    open_to: Tick,
}

/// Finds the first of some rising ends that lies after a value.
struct Index {
    /// Values from this one on are not covered.
    limit: Tick,
    bucket_bits: u32,
    /// By bucket: the first end after its start.
    first: Vec<u16>,
}

impl Index {
    fn new(ends: &[Tick], horizon: Tick) -> Index {
        let limit = ends.last().map_or(0, |&end| end.min(horizon));
        let width = limit as u64 / (ends.len() * BUCKETS_PER_PERIOD).max(1) as u64;
        let bucket_bits = width.max(1).ilog2();
        let first_after = |bucket: Tick| ends.partition_point(|&end| end <= bucket << bucket_bits) as u16;
        Index { limit, bucket_bits, first: (0..=limit >> bucket_bits).map(first_after).collect() }
    }
}

pub struct Hours<'a> {
    timetable: &'a Timetable,
    periods: Vec<Period>,
    by_time: Index,
    by_open_time: Index,
}

impl<'a> Hours<'a> {
    /// It is quick up to `horizon`, and right at all times.
    pub fn new(timetable: &'a Timetable, horizon: Tick) -> Hours<'a> {
        let mut periods: Vec<Period> = Vec::new();
        for period in timetable.periods_from(0).take(MOST_PERIODS).take_while(|period| period.start < horizon) {
            let open_from = periods.last().map_or(0, |last| last.open_to);
            let open_to = open_from + period.end - period.start;
            periods.push(Period { start: period.start, end: period.end, open_from, open_to });
        }
        let index = |end: fn(&Period) -> Tick| Index::new(&periods.iter().map(end).collect::<Vec<_>>(), horizon);
        Hours { timetable, by_time: index(|period| period.end), by_open_time: index(|period| period.open_to), periods }
    }

    /// The first period whose `end` lies after `value`.
    #[inline]
    fn find(&self, index: &Index, value: Tick, end: impl Fn(&Period) -> Tick) -> Option<&Period> {
        if value as u64 >= index.limit as u64 {
            return None;
        }
        let first = index.first[(value >> index.bucket_bits) as usize];
        self.periods[first as usize..].iter().find(|period| end(period) > value)
    }

    #[inline]
    pub fn open_time(&self, time: Tick) -> Tick {
        match self.find(&self.by_time, time, |period| period.end) {
            Some(period) => period.open_from + (time - period.start).max(0),
            None => self.timetable.open_before(time),
        }
    }

    /// The time at which the track is open and has been so for `open`.
    #[inline]
    pub fn time(&self, open: Tick) -> Tick {
        match self.find(&self.by_open_time, open, |period| period.open_to) {
            Some(period) => period.start + open - period.open_from,
            None => self.timetable.reaches(open.min(NEVER) + 1) - 1,
        }
    }

    /// The first open time from `open` on at which an unbroken stay of `length` can begin.
    pub fn unbroken(&self, mut open: Tick, length: Tick) -> Tick {
        while let Some(period) = self.find(&self.by_open_time, open, |period| period.open_to) {
            if open + length <= period.open_to {
                return open;
            }
            open = period.open_to;
        }
        self.open_time(self.timetable.fits(self.time(open), length))
    }
}
