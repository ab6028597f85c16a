//! What an item waited for. Each instant from its release to its finish that is not work or travel has one cause.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use flowspin_model::Time;
use flowspin_model::layout::{Discipline, Launch};
use flowspin_model::schedule::Visit;

use crate::open_time::Span;
use crate::run::{Run, Stay};
use crate::spells::{Spell, cut_out, full_spells};

/// Where several hold at once, the first that is listed here counts. The numbers are tracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Closed(usize),
    Carrier,
    Setup(usize),
    Full(usize),
    /// Another item stood ahead of it on its own track.
    Queue(usize),
    LaunchOrder,
    /// The track was open, but would have closed during a stay that cannot pause.
    ClosesTooSoon(usize),
    /// Nothing kept it from entering the track.
    Held(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    pub cause: Cause,
    pub time: Time,
    /// The items that were in its way, the one that was so for longest first.
    pub others: Vec<usize>,
}

#[derive(Default)]
struct Tally {
    time: Time,
    by_other: BTreeMap<usize, Time>,
}

/// When each track and the carriers were taken.
pub struct Obstacles<'a> {
    run: &'a Run<'a>,
    /// By track.
    full: Vec<Vec<Spell>>,
    setups: Vec<Vec<Spell>>,
    no_carrier: Vec<Spell>,
}

impl<'a> Obstacles<'a> {
    pub fn new(run: &'a Run<'a>) -> Obstacles<'a> {
        let held =
            |stay: &Stay| Spell { span: Span { from: stay.visit.entered, until: stay.visit.left }, item: stay.item };
        let setup = |stay: &Stay| Some(Spell { span: run.open.setup_before(stay.visit)?, item: stay.item });
        let carried = (0..run.orders.len()).map(|item| Spell { span: run.on_floor(item), item });
        Obstacles {
            run,
            full: (run.stays.iter().zip(&run.layout.tracks))
                .map(|(stays, track)| full_spells(stays.iter().map(held), track.capacity.places()))
                .collect(),
            setups: run.stays.iter().map(|stays| stays.iter().filter_map(setup).collect()).collect(),
            no_carrier: full_spells(carried, run.layout.carriers.unwrap_or(u64::MAX)),
        }
    }

    /// An item's waits, the longest first.
    pub fn waits(&self, item: usize) -> Vec<Wait> {
        let mut tallies: BTreeMap<Cause, Tally> = BTreeMap::new();
        let mut last: Option<&Visit> = None;
        for visit in &self.run.timeline.visits[item] {
            self.explain_entry(item, last, visit, &mut tallies);
            tallies.entry(Cause::Closed(visit.track)).or_default().time += visit.ready - visit.entered - visit.stay;
            last = Some(visit);
        }
        last.into_iter().for_each(|last| self.explain_finish(last, &mut tallies));
        let wait = |(cause, tally): (Cause, Tally)| {
            let mut others: Vec<usize> = tally.by_other.keys().copied().filter(|&other| other != item).collect();
            others.sort_by_key(|other| Reverse(tally.by_other[other]));
            Wait { cause, time: tally.time, others }
        };
        let mut waits: Vec<Wait> = tallies.into_iter().filter(|(_, tally)| tally.time > Time::ZERO).map(wait).collect();
        waits.sort_by_key(|wait| Reverse(wait.time));
        waits
    }

    /// Until when the item ahead kept a visit from ending.
    fn queue(&self, visit: &Visit) -> Option<Spell> {
        let is_fifo = self.run.layout.tracks[visit.track].discipline == Discipline::Fifo;
        let ahead = self.run.before(visit).last().filter(|ahead| is_fifo && ahead.visit.left > visit.ready)?;
        Some(Spell { span: Span { from: visit.ready, until: ahead.visit.left }, item: ahead.item })
    }

    /// Shares out the time between the end of the `last` stay, or the release, and the entry to the `next`.
    fn explain_entry(&self, item: usize, last: Option<&Visit>, next: &Visit, tallies: &mut BTreeMap<Cause, Tally>) {
        let run = self.run;
        let track = next.track;
        let whole = Span { from: last.map_or(run.release(item), |last| last.ready), until: next.entered };
        if whole.length() <= Time::ZERO {
            return;
        }
        tallies.entry(Cause::Closed(track)).or_default().time += whole.length() - run.open.within(track, whole);
        let mut rest = vec![whole];
        let mut blame = |cause: Cause, spells: &[Spell]| {
            let tally = tallies.entry(cause).or_default();
            for piece in cut_out(&mut rest, spells) {
                let time = run.open.within(track, piece.span);
                if time > Time::ZERO {
                    tally.time += time;
                    *tally.by_other.entry(piece.item).or_default() += time;
                }
            }
        };
        if last.is_none() {
            blame(Cause::Carrier, &self.no_carrier);
        }
        blame(Cause::Setup(track), &self.setups[track]);
        // An item that goes round into its own track takes the place that it frees.
        if last.is_none_or(|last| last.track != track) {
            blame(Cause::Full(track), &self.full[track]);
        }
        if let Some(last) = last {
            blame(Cause::Queue(last.track), self.queue(last).as_slice());
        } else if run.layout.launch == Launch::Listed && item > run.standing() {
            let span = Span { from: run.span.from, until: run.on_floor(item - 1).from };
            blame(Cause::LaunchOrder, &[Spell { span, item: item - 1 }]);
        }
        for Span { from, until } in rest {
            let admitted = run.open.admits(next, from).min(until);
            let too_short = run.open.within(track, Span { from, until: admitted });
            tallies.entry(Cause::ClosesTooSoon(track)).or_default().time += too_short;
            tallies.entry(Cause::Held(track)).or_default().time +=
                run.open.within(track, Span { from: admitted, until });
        }
    }

    /// Only a queue can keep an item from finishing.
    fn explain_finish(&self, last: &Visit, tallies: &mut BTreeMap<Cause, Tally>) {
        let mut free = last.ready;
        if let Some(ahead) = self.queue(last) {
            let tally = tallies.entry(Cause::Queue(last.track)).or_default();
            tally.time += ahead.span.length();
            *tally.by_other.entry(ahead.item).or_default() += ahead.span.length();
            free = ahead.span.until;
        }
        tallies.entry(Cause::Held(last.track)).or_default().time += last.left - free;
    }
}
