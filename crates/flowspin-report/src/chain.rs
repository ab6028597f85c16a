//! The chain of moves that sets the makespan: each happens when it does because of the one before.

use flowspin_model::Time;
use flowspin_model::layout::{Discipline, Launch, Track};
use flowspin_model::schedule::Visit;

use crate::open_time::Span;
use crate::run::Run;

/// A stretch of the chain that one item carries.
pub struct Link {
    pub item: usize,
    pub span: Span,
    /// Why it cannot begin earlier.
    pub cause: String,
    pub visits: Vec<Visit>,
    /// In place of visits: what the item waits for, a set-up or a closed track.
    pub delay: Option<String>,
}

/// A move, with the visits that it ends and begins. An item on the floor at the start counts as entering then.
#[derive(Clone, Copy)]
struct Change {
    item: usize,
    time: Time,
    ends: Option<Visit>,
    begins: Option<Visit>,
    /// How many items were on the floor before it.
    on_floor: u64,
}

/// What a move has waited for.
struct Reason {
    time: Time,
    /// The move with which the chain goes on, backwards.
    before: Option<usize>,
    cause: String,
}

/// A set-up or closed time, or both, between a reason and its move.
struct Delay {
    reason: Reason,
    /// What ends it.
    end: String,
    what: String,
}

struct Tracer<'a> {
    run: &'a Run<'a>,
    /// By rank.
    changes: Vec<Change>,
}

fn changes(run: &Run) -> Vec<Change> {
    let mut made = vec![0usize; run.orders.len()];
    let mut on_floor = 0;
    let mut changes = Vec::new();
    let standing = (0..run.standing()).map(|item| (item, run.span.from));
    for (item, time) in standing.chain(run.schedule.moves.iter().map(|found| (found.item, found.time))) {
        let visits = &run.timeline.visits[item];
        let count = made[item];
        made[item] += 1;
        let ends = count.checked_sub(1).map(|last| visits[last]);
        let begins = visits.get(count).copied();
        changes.push(Change { item, time, ends, begins, on_floor });
        on_floor = on_floor + u64::from(ends.is_none()) - u64::from(begins.is_none());
    }
    changes
}

impl Tracer<'_> {
    /// How an earlier move of another item has held a move back.
    fn hindrance(&self, at: usize, earlier: usize) -> Option<Reason> {
        let layout = self.run.layout;
        let moves = &self.changes;
        if moves[earlier].item == moves[at].item {
            return None;
        }
        let own = self.changes[at];
        let other = self.changes[earlier];
        let time = moves[earlier].time;
        let shared = |a: Option<Visit>, b: Option<Visit>| {
            a.zip(b).filter(|(a, b)| a.track == b.track).map(|(a, _)| &layout.tracks[a.track])
        };
        let was_full =
            |track: &&Track| own.begins.is_some_and(|own| own.position as u64 + 1 == track.capacity.places());
        let is_fifo = |track: &&Track| track.discipline == Discipline::Fifo;
        let was_scarce = |carriers: u64| time == moves[at].time || other.on_floor >= carriers;
        let deed = if let Some(track) = shared(own.begins, other.ends).filter(was_full) {
            format!(" leaves {}", track.id)
        } else if let Some(track) = shared(own.ends, other.ends).filter(is_fifo) {
            format!(", ahead of it on {}, moves on", track.id)
        } else if let Some(track) = shared(own.begins, other.begins) {
            format!(" enters {} first", track.id)
        } else if own.ends.is_none() && other.begins.is_none() && layout.carriers.is_some_and(was_scarce) {
            " frees its carrier".into()
        } else if own.ends.is_none() && other.ends.is_none() && layout.launch == Launch::Listed {
            " launches first".into()
        } else {
            return None;
        };
        Some(Reason { time, before: Some(earlier), cause: self.run.wording.item(moves[earlier].item) + &deed })
    }

    /// The last move from `since` on that has held a move back.
    fn last_hindrance(&self, at: usize, since: Time) -> Option<Reason> {
        let earlier = (0..at).rev().take_while(|&other| self.changes[other].time >= since);
        earlier.into_iter().find_map(|other| self.hindrance(at, other))
    }

    /// When the item of a move was ready for it.
    fn readiness(&self, at: usize) -> Reason {
        match self.changes[at].ends {
            Some(visit) => Reason {
                time: visit.ready,
                before: Some(visit.rank),
                cause: format!("it is done on {}", self.run.layout.tracks[visit.track].id),
            },
            None => {
                let time = self.run.release(self.changes[at].item);
                let is_running = self.run.layout.state.is_some() && time == self.run.span.from;
                let cause = if is_running { "the plan begins" } else { "it is released" };
                Reason { time, before: None, cause: cause.into() }
            }
        }
    }

    /// What let the set-up for a visit begin.
    fn setup_start(&self, visit: &Visit) -> Reason {
        let run = self.run;
        let Some(last) = run.before(visit).iter().rfind(|stay| stay.visit.step.is_some()) else {
            return Reason { time: visit.setup_since, before: None, cause: "the plan begins".into() };
        };
        let own = &run.timeline.visits[last.item];
        let next = own.get(own.partition_point(|other| other.rank <= last.visit.rank));
        let is_finish = |&index: &usize| self.changes[index].item == last.item;
        let leaving = next.map(|next| next.rank).or_else(|| (last.visit.rank + 1..visit.rank).find(is_finish));
        if leaving == Some(visit.rank) {
            return self.readiness(visit.rank);
        }
        let cause = format!("{} leaves {}", run.wording.item(last.item), run.layout.tracks[visit.track].id);
        Reason { time: visit.setup_since, before: leaving, cause }
    }

    /// The set-up and the closed time that a move has waited for, if they tell why it is no earlier.
    fn delay(&self, at: usize) -> Option<Delay> {
        let run = self.run;
        let visit = self.changes[at].begins?;
        let station = &run.layout.tracks[visit.track].id;
        let ready = self.readiness(at);
        let set_up = (visit.setup > Time::ZERO).then(|| run.open.after(visit.track, visit.setup_since, visit.setup));
        let since = set_up.map_or(ready.time, |end| end.max(ready.time));
        let other = self.last_hindrance(at, since).filter(|other| other.time > since).unwrap_or(ready);
        let set_up = set_up.filter(|&end| end > other.time);
        let wanted = set_up.unwrap_or(other.time);
        if run.open.admits(&visit, wanted) != visit.entered {
            return None;
        }
        let mut reason = if set_up.is_some() { self.setup_start(&visit) } else { other };
        reason.time = reason.time.max(run.span.from);
        let span = Span { from: reason.time, until: visit.entered };
        let open = run.open.within(visit.track, span);
        let past = Span { from: visit.setup_since.min(run.span.from), until: run.span.from };
        let setup = if set_up.is_some() { visit.setup - run.open.within(visit.track, past) } else { Time::ZERO };
        let family = visit.step.map_or("", |step| run.product(self.changes[at].item).family_of(step));
        let parts = [
            (format!("set-up of {station} for {family}"), setup),
            (format!("{station} closing too soon"), open - setup),
            (format!("{station} closed"), span.length() - open),
        ];
        let told = parts.iter().filter(|(_, time)| *time > Time::ZERO);
        let what: Vec<String> = told.map(|(what, time)| format!("{what} ({})", run.wording.length(*time))).collect();
        let end = if wanted == visit.entered { format!("{station} is set up") } else { format!("{station} opens") };
        Some(Delay { reason, end, what: format!("waits: {}", what.join(", ")) })
    }
}

pub fn chain(run: &Run) -> Vec<Link> {
    let tracer = Tracer { run, changes: changes(run) };
    let moves = &tracer.changes;
    let mut links = Vec::new();
    let mut visits = Vec::new();
    let mut at = moves.len() - 1;
    let mut until = moves[at].time;
    loop {
        let item = moves[at].item;
        let time = moves[at].time;
        let ends = tracer.changes[at].ends;
        if let Some(visit) = ends.filter(|visit| visit.ready == time) {
            visits.insert(0, visit);
            at = visit.rank;
            continue;
        }
        let ready = tracer.readiness(at);
        let held = Reason { time, before: ready.before, cause: "the schedule holds it back until then".into() };
        let direct = if ready.time == time { Some(ready) } else { tracer.last_hindrance(at, time) };
        let mut add_visits = |cause: &str| {
            if !visits.is_empty() {
                let visits = std::mem::take(&mut visits);
                links.push(Link { item, span: Span { from: time, until }, cause: cause.into(), visits, delay: None });
            }
        };
        let reason = match direct.is_none().then(|| tracer.delay(at)).flatten() {
            Some(Delay { reason, end, what }) => {
                add_visits(&end);
                let span = Span { from: reason.time, until: time };
                links.push(Link { item, span, cause: reason.cause.clone(), visits: Vec::new(), delay: Some(what) });
                reason
            }
            None => {
                let reason = direct.unwrap_or(held);
                add_visits(&reason.cause);
                reason
            }
        };
        let Some(before) = reason.before else { break };
        at = before;
        until = reason.time;
        // An item that was held back for no other's sake still has its stay before that on the chain.
        visits.extend(ends.filter(|visit| visit.rank == before));
    }
    links.reverse();
    links
}
