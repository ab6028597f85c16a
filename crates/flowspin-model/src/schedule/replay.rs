//! The rules of the floor. The checker reads the layout itself and shares no table with an engine.

use std::collections::VecDeque;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Move;
use super::timeline::{Prepared, Timeline, Visit};
use crate::fault::{listed, quoted};
use crate::layout::{Discipline, Launch, Order, Product, index_by};
use crate::ticks::{NEVER, Tick};
use crate::timetable::Timetables;
use crate::{Layout, Time};

/// The first thing in a schedule that breaks a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The index in `moves`, unless the fault is in what the schedule says about itself.
    pub move_index: Option<usize>,
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Violation {}

macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        if $holds {
        } else {
            return Err(format!($($message)+));
        }
    };
}

pub(super) use require;

/// Replays moves, which may leave items unfinished.
pub fn replay(layout: &Layout, moves: &[Move]) -> Result<Timeline, Violation> {
    let mut floor = Floor::new(layout);
    floor.take_on_state().map_err(|message| Violation { move_index: None, message })?;
    for (index, found) in moves.iter().enumerate() {
        floor.apply(index, found).map_err(|cause| Violation {
            move_index: Some(index),
            message: format!("move {index} ({found}): {cause}"),
        })?;
    }
    floor.timeline.queues = floor.queues.into_iter().map(Vec::from).collect();
    Ok(floor.timeline)
}

struct Floor<'a> {
    layout: &'a Layout,
    /// By item.
    orders: Vec<&'a Order>,
    timetables: Timetables,
    tracks: FxHashMap<&'a str, usize>,
    crossing: Vec<Option<Time>>,
    forbidden: FxHashSet<[&'a str; 2]>,
    predecessors: Vec<Vec<Vec<usize>>>,
    queues: Vec<VecDeque<usize>>,
    ready: Vec<Time>,
    done: Vec<Vec<bool>>,
    clock: Time,
    launched: usize,
    on_floor: u64,
    timeline: Timeline,
}

impl<'a> Floor<'a> {
    fn new(layout: &'a Layout) -> Floor<'a> {
        let index = index_by(&layout.products, |product| &product.id);
        let products: Vec<usize> = layout.items().map(|order| index[order.product.as_str()]).collect();
        let count = products.len();
        Floor {
            layout,
            orders: layout.items().collect(),
            timetables: Timetables::new(layout),
            tracks: index_by(&layout.tracks, |track| &track.id),
            crossing: layout.crossing_times(),
            forbidden: layout.forbidden_turns.iter().map(|[a, b]| [a.as_str(), b.as_str()]).collect(),
            predecessors: layout.products.iter().map(Product::predecessors).collect(),
            queues: vec![VecDeque::new(); layout.tracks.len()],
            ready: layout.items().map(|order| order.release.time).collect(),
            done: products.iter().map(|&product| vec![false; layout.products[product].steps.len()]).collect(),
            clock: layout.now(),
            launched: 0,
            on_floor: 0,
            timeline: Timeline {
                products,
                visits: vec![Vec::new(); count],
                finished: vec![false; count],
                queues: Vec::new(),
                stations: vec![Prepared::default(); layout.tracks.len()],
            },
        }
    }

    /// Puts the items of a running floor where they stand.
    fn take_on_state(&mut self) -> Result<(), String> {
        let layout = self.layout;
        let Some(state) = &layout.state else { return Ok(()) };
        for (station, track) in self.timeline.stations.iter_mut().zip(&layout.tracks) {
            station.family = state.stations.get(&track.id).and_then(|station| station.set_for.clone());
            station.since = state.free_since(&track.id);
        }
        for (id, item) in state.items.iter().enumerate() {
            let track = self.tracks[item.track.as_str()];
            let product = &layout.products[self.timeline.products[id]];
            let number = |name: &String| product.steps.iter().position(|step| step.id == *name);
            for step in item.steps().filter_map(number) {
                product.ruled_out_by(step).chain([step]).for_each(|settled| self.done[id][settled] = true);
            }
            let ready = self.after(track, self.clock, item.left)?;
            let step = item.step.as_ref().and_then(number);
            if let Some(step) = step {
                let station = &mut self.timeline.stations[track];
                station.family = Some(product.family_of(step).into());
                if item.left > Time::ZERO {
                    station.since = ready;
                }
            }
            self.timeline.visits[id].push(Visit {
                track,
                step,
                entered: self.clock,
                ready,
                left: ready,
                stay: item.left,
                setup: Time::ZERO,
                setup_since: self.clock,
                position: self.queues[track].len(),
                rank: id,
            });
            self.queues[track].push_back(id);
            self.ready[id] = ready;
            self.launched += 1;
            self.on_floor += 1;
        }
        Ok(())
    }

    fn apply(&mut self, index: usize, found: &Move) -> Result<(), String> {
        let Move { item, time, .. } = *found;
        require!(item < self.ready.len(), "there is no item {item}; ids end at {}", self.ready.len() - 1);
        require!(!self.timeline.finished[item], "item {item} has finished already");
        require!(index == 0 || time >= self.clock, "time runs backwards, as the move before was at {}", self.clock);
        require!(time >= self.layout.now(), "nothing moves before `now`, which is {}", self.layout.now());
        let from = self.timeline.visits[item].last().map(|visit| visit.track);
        let state = if from.is_some() { "ready" } else { "released" };
        require!(time >= self.ready[item], "item {item} is not {state} until {}", self.ready[item]);
        self.clock = time;
        match from {
            None => self.launch(item)?,
            Some(track) => self.leave(found, track)?,
        }
        match &found.track {
            None => self.finish(item, from),
            Some(name) => self.enter(index, found, from, name),
        }
    }

    fn launch(&mut self, item: usize) -> Result<(), String> {
        let next = self.launched;
        require!(self.layout.launch == Launch::Any || item == next, "launch is `listed`, and item {next} comes first");
        require!(self.on_floor < self.layout.carriers.unwrap_or(u64::MAX), "no carrier is free");
        self.launched += 1;
        self.on_floor += 1;
        Ok(())
    }

    fn leave(&mut self, found: &Move, track: usize) -> Result<(), String> {
        let queue = &mut self.queues[track];
        let on = &self.layout.tracks[track];
        let may_leave = on.discipline == Discipline::Any || queue[0] == found.item;
        require!(may_leave, "it would overtake item {} on {}", queue[0], quoted(&on.id));
        queue.iter().position(|&other| other == found.item).and_then(|position| queue.remove(position));
        if let Some(visit) = self.timeline.visits[found.item].last_mut() {
            visit.left = self.clock;
            let stays_for_work = found.track.as_ref() == Some(&on.id) && found.step.is_some();
            if visit.step.is_some() && !stays_for_work {
                self.timeline.stations[track].since = self.clock;
            }
        }
        Ok(())
    }

    fn finish(&mut self, item: usize, from: Option<usize>) -> Result<(), String> {
        let goal = &self.layout.goal;
        let at_goal = from.is_some_and(|track| self.layout.tracks[track].to == *goal);
        require!(at_goal, "it is not on a track that ends at the goal {}", quoted(goal));
        let steps = self.layout.products[self.timeline.products[item]].steps.iter().zip(&self.done[item]);
        let open = listed(steps.filter(|(_, done)| !**done).map(|(step, _)| step.id.as_str()));
        require!(open.is_empty(), "it has not done {open}");
        self.timeline.finished[item] = true;
        self.on_floor -= 1;
        Ok(())
    }

    fn enter(&mut self, move_index: usize, found: &Move, from: Option<usize>, name: &str) -> Result<(), String> {
        let track = *self.tracks.get(name).ok_or_else(|| format!("there is no track {}", quoted(name)))?;
        let entered = &self.layout.tracks[track];
        let from = from.map(|from| &self.layout.tracks[from]);
        let node = from.map_or(&self.layout.start, |from| &from.to);
        require!(entered.from == *node, "{} does not begin at {}, where the item is", quoted(name), quoted(node));
        let turn = from.filter(|from| self.forbidden.contains(&[from.id.as_str(), name]));
        if let Some(from) = turn {
            return Err(format!("the turn from {} to {} is forbidden", quoted(&from.id), quoted(name)));
        }
        let (step, stay) = match &found.step {
            Some(step) => self.work(found.item, track, step)?,
            None => (None, self.crossing[track].ok_or_else(|| format!("{} needs a step", quoted(name)))?),
        };
        let others = self.queues[track].len();
        require!((others as u64) < entered.capacity.places(), "{} is full", quoted(name));
        require!(found.position.unwrap_or(others) == others, "its position is wrong, as {others} others are there");
        let ready = self.end_of_stay(track, stay)?;
        let setup_since = self.timeline.stations[track].since;
        let setup = step.map_or(Ok(Time::ZERO), |step| self.set_up(found.item, track, step, ready))?;
        self.queues[track].push_back(found.item);
        self.ready[found.item] = ready;
        self.timeline.visits[found.item].push(Visit {
            track,
            step,
            entered: self.clock,
            ready,
            left: ready,
            stay,
            setup,
            setup_since,
            position: others,
            rank: self.layout.floor_items().len() + move_index,
        });
        Ok(())
    }

    /// Does a step, and returns it with its time.
    fn work(&mut self, item: usize, track: usize, name: &str) -> Result<(Option<usize>, Time), String> {
        let number = self.timeline.products[item];
        let product = &self.layout.products[number];
        let station = &self.layout.tracks[track];
        let step = product.steps.iter().position(|step| step.id == name);
        let step = step.ok_or_else(|| format!("product {} has no step {}", quoted(&product.id), quoted(name)))?;
        if self.done[item][step] {
            let was_made = self.timeline.visits[item].iter().any(|visit| visit.step == Some(step))
                || self.layout.floor_items().get(item).is_some_and(|item| item.done.iter().any(|done| done == name));
            let cause = if was_made { "is done already" } else { "is ruled out, as the item has taken another route" };
            return Err(format!("{} {cause}", quoted(name)));
        }
        if let Some(&first) = self.predecessors[number][step].iter().find(|&&before| !self.done[item][before]) {
            return Err(format!("{} must come after {}", quoted(name), quoted(&product.steps[first].id)));
        }
        let each = product.steps[step].time_on(station);
        let each = each.ok_or_else(|| format!("{} cannot do {}", quoted(&station.id), quoted(name)))?;
        product.ruled_out_by(step).chain([step]).for_each(|settled| self.done[item][settled] = true);
        Ok((Some(step), product.steps[step].for_lot(each, self.orders[item].pieces)))
    }

    /// When a track has been open for `length` since `time`.
    fn after(&self, track: usize, time: Time, length: Time) -> Result<Time, String> {
        let Some(timetable) = self.timetables.of(track) else { return Ok(time + length) };
        let end = timetable.after(countable(time), countable(length));
        require!(end < NEVER, "that is past the limit of the calendar of {}", quoted(&self.layout.tracks[track].id));
        Ok(Time::from_thousandths(end.into()))
    }

    /// The end of a stay that begins now, if the track's calendar allows it.
    fn end_of_stay(&self, track: usize, stay: Time) -> Result<Time, String> {
        let end = self.after(track, self.clock, stay)?;
        let entered = &self.layout.tracks[track];
        if let Some(timetable) = self.timetables.of(track) {
            let opens = Time::from_thousandths(timetable.opens(countable(self.clock)).into());
            require!(opens == self.clock, "{} is closed until {opens}", quoted(&entered.id));
        }
        let is_unbroken = end == self.clock + stay;
        require!(is_unbroken || entered.pauses != Some(false), "{} would close during the stay", quoted(&entered.id));
        Ok(end)
    }

    /// Checks that a station is set up for a step that ends at `ready`, and returns the time that this took.
    fn set_up(&mut self, item: usize, track: usize, step: usize, ready: Time) -> Result<Time, String> {
        let station = &self.layout.tracks[track];
        let family = self.layout.products[self.timeline.products[item]].family_of(step);
        let before = std::mem::replace(
            &mut self.timeline.stations[track],
            Prepared { family: Some(family.into()), since: ready },
        );
        let setup = station.setup.as_ref().map_or(Time::ZERO, |setup| setup.time(before.family.as_deref(), family));
        if setup > Time::ZERO {
            let end = self.after(track, before.since, setup)?;
            require!(end <= self.clock, "{} is not set up for {} until {end}", quoted(&station.id), quoted(family));
        }
        Ok(setup)
    }
}

/// A time as a timetable counts it.
fn countable(time: Time) -> Tick {
    time.thousandths().min(NEVER.into()) as Tick
}
