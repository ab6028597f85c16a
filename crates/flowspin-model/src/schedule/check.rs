//! The rules of the floor. The checker reads the layout itself and shares no table with an engine.

use std::collections::VecDeque;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ItemTimes, Move, Schedule, Status};
use crate::fault::{listed, quoted};
use crate::layout::{Discipline, Launch, Product, index_by};
use crate::{Layout, Objective, Time};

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

/// One item's stay on one track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    pub track: usize,
    pub step: Option<usize>,
    pub entered: Time,
    pub ready: Time,
    pub left: Time,
    /// How many others were on the track at entry.
    pub position: usize,
    /// The index of the move that began it.
    pub move_index: usize,
}

/// What replaying moves showed, by item.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub products: Vec<usize>,
    pub visits: Vec<Vec<Visit>>,
    finished: Vec<bool>,
}

impl Timeline {
    pub fn item_times(&self, layout: &Layout) -> Vec<ItemTimes> {
        (layout.items().zip(&self.visits).enumerate())
            .map(|(id, (order, visits))| ItemTimes {
                id,
                product: order.product.clone(),
                release: order.release,
                start: visits.first().map_or(Time::ZERO, |visit| visit.entered),
                finish: visits.last().map_or(Time::ZERO, |visit| visit.left),
            })
            .collect()
    }

    /// An item's time in travel, at work and waiting, from launch to finish.
    pub fn travel_work_wait(&self, item: usize) -> [Time; 3] {
        let mut sums = [Time::ZERO; 3];
        for visit in &self.visits[item] {
            sums[usize::from(visit.step.is_some())] += visit.ready - visit.entered;
            sums[2] += visit.left - visit.ready;
        }
        sums
    }
}

macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        if $holds {
        } else {
            return Err(format!($($message)+));
        }
    };
}

fn overall(message: String) -> Violation {
    Violation { move_index: None, message }
}

/// Checks a schedule's moves, and all that it says about them, against a valid layout.
pub fn check(layout: &Layout, schedule: &Schedule) -> Result<Timeline, Violation> {
    same_items(layout, schedule).map_err(overall)?;
    let timeline = complete(layout, &schedule.moves)?;
    claims(schedule, &timeline.item_times(layout)).map_err(overall)?;
    Ok(timeline)
}

impl Schedule {
    /// Checks moves and makes an unproved schedule of them.
    #[doc(hidden)]
    pub fn checked(
        layout: &Layout,
        moves: Vec<Move>,
        engine: &str,
        objective: Objective,
    ) -> Result<Schedule, Violation> {
        let timeline = complete(layout, &moves)?;
        let mut schedule = Schedule::bare(moves);
        for visit in timeline.visits.iter().flatten() {
            schedule.moves[visit.move_index].position = Some(visit.position);
        }
        schedule.items = timeline.item_times(layout);
        schedule.layout = layout.name.clone();
        schedule.engine = engine.into();
        schedule.objective = objective;
        Ok(schedule)
    }
}

fn same_items(layout: &Layout, schedule: &Schedule) -> Result<(), String> {
    let (listed, ordered) = (schedule.items.len(), layout.item_count());
    require!(listed == 0 || listed as u64 == ordered, "the schedule has {listed} items, but {ordered} are ordered");
    for (id, (item, order)) in schedule.items.iter().zip(layout.items()).enumerate() {
        require!(item.id == id, "item {} is listed where item {id} belongs", item.id);
        let (found, wanted) = (quoted(&item.product), quoted(&order.product));
        require!(item.product == order.product, "item {id} is a {found} in the schedule, but a {wanted} in the orders");
    }
    Ok(())
}

fn claims(schedule: &Schedule, actual: &[ItemTimes]) -> Result<(), String> {
    for (ItemTimes { id, start, finish, .. }, actual) in schedule.items.iter().zip(actual) {
        require!(*start == actual.start, "item {id} is said to start at {start}, but does at {}", actual.start);
        require!(*finish == actual.finish, "item {id} is said to finish at {finish}, but does at {}", actual.finish);
    }
    let finishes = || actual.iter().map(|item| item.finish);
    let (makespan, total) = (finishes().max().unwrap_or_default(), finishes().sum::<Time>());
    require!(schedule.makespan == makespan, "the makespan is given as {}, but is {makespan}", schedule.makespan);
    require!(schedule.total == total, "the total is given as {}, but is {total}", schedule.total);
    let (bound, value) = (schedule.lower_bound, schedule.value());
    require!(bound <= value, "the lower bound {bound} is above the schedule's own value {value}");
    require!(
        schedule.status != Status::Optimal || bound == value,
        "it is called optimal at {value}, with a bound of {bound}"
    );
    Ok(())
}

/// Replays moves that must finish every item.
fn complete(layout: &Layout, moves: &[Move]) -> Result<Timeline, Violation> {
    let timeline = replay(layout, moves)?;
    match timeline.finished.iter().position(|&finished| !finished) {
        Some(item) => Err(overall(format!("item {item} never finishes"))),
        None => Ok(timeline),
    }
}

/// Replays moves, which may leave items unfinished.
pub fn replay(layout: &Layout, moves: &[Move]) -> Result<Timeline, Violation> {
    let mut floor = Floor::new(layout);
    for (index, found) in moves.iter().enumerate() {
        floor.apply(index, found).map_err(|cause| Violation {
            move_index: Some(index),
            message: format!("move {index} ({found}): {cause}"),
        })?;
    }
    Ok(floor.timeline)
}

struct Floor<'a> {
    layout: &'a Layout,
    tracks: FxHashMap<&'a str, usize>,
    crossing: Vec<Option<Time>>,
    forbidden: FxHashSet<[&'a str; 2]>,
    predecessors: Vec<Vec<Vec<usize>>>,
    queues: Vec<VecDeque<usize>>,
    ready: Vec<Time>,
    done: Vec<Vec<bool>>,
    clock: Time,
    launched: usize,
    afloat: u64,
    timeline: Timeline,
}

impl<'a> Floor<'a> {
    fn new(layout: &'a Layout) -> Floor<'a> {
        let index = index_by(&layout.products, |product| &product.id);
        let products: Vec<usize> = layout.items().map(|order| index[order.product.as_str()]).collect();
        let count = products.len();
        Floor {
            layout,
            tracks: index_by(&layout.tracks, |track| &track.id),
            crossing: layout.crossing_times(),
            forbidden: layout.forbidden_turns.iter().map(|[a, b]| [a.as_str(), b.as_str()]).collect(),
            predecessors: layout.products.iter().map(Product::predecessors).collect(),
            queues: vec![VecDeque::new(); layout.tracks.len()],
            ready: layout.items().map(|order| order.release).collect(),
            done: products.iter().map(|&product| vec![false; layout.products[product].steps.len()]).collect(),
            clock: Time::ZERO,
            launched: 0,
            afloat: 0,
            timeline: Timeline { products, visits: vec![Vec::new(); count], finished: vec![false; count] },
        }
    }

    fn apply(&mut self, index: usize, found: &Move) -> Result<(), String> {
        let (item, time) = (found.item, found.time);
        require!(item < self.ready.len(), "there is no item {item}; ids end at {}", self.ready.len() - 1);
        require!(!self.timeline.finished[item], "item {item} has finished already");
        require!(time >= self.clock, "time runs backwards, as the move before was at {}", self.clock);
        let from = self.timeline.visits[item].last().map(|visit| visit.track);
        let state = if from.is_some() { "ready" } else { "released" };
        require!(time >= self.ready[item], "item {item} is not {state} until {}", self.ready[item]);
        self.clock = time;
        match from {
            None => self.launch(item)?,
            Some(track) => self.leave(item, track)?,
        }
        match &found.track {
            None => self.finish(item, from),
            Some(name) => self.enter(index, found, from, name),
        }
    }

    fn launch(&mut self, item: usize) -> Result<(), String> {
        let next = self.launched;
        require!(self.layout.launch == Launch::Any || item == next, "launch is `listed`, and item {next} comes first");
        require!(self.afloat < self.layout.carriers.unwrap_or(u64::MAX), "no carrier is free");
        self.launched += 1;
        self.afloat += 1;
        Ok(())
    }

    fn leave(&mut self, item: usize, track: usize) -> Result<(), String> {
        let (queue, on) = (&mut self.queues[track], &self.layout.tracks[track]);
        let may_leave = on.discipline == Discipline::Any || queue[0] == item;
        require!(may_leave, "it would overtake item {} on {}", queue[0], quoted(&on.id));
        queue.iter().position(|&other| other == item).and_then(|position| queue.remove(position));
        if let Some(visit) = self.timeline.visits[item].last_mut() {
            visit.left = self.clock;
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
        self.afloat -= 1;
        Ok(())
    }

    fn enter(&mut self, move_index: usize, found: &Move, from: Option<usize>, name: &str) -> Result<(), String> {
        let track = *self.tracks.get(name).ok_or_else(|| format!("there is no track {}", quoted(name)))?;
        let (entered, from) = (&self.layout.tracks[track], from.map(|from| &self.layout.tracks[from]));
        let node = from.map_or(&self.layout.start, |from| &from.to);
        require!(entered.from == *node, "{} does not begin at {}, where the item is", quoted(name), quoted(node));
        let turn = from.filter(|from| self.forbidden.contains(&[from.id.as_str(), name]));
        if let Some(from) = turn {
            return Err(format!("the turn from {} to {} is forbidden", quoted(&from.id), quoted(name)));
        }
        let (step, duration) = match &found.step {
            Some(step) => self.work(found.item, track, step)?,
            None => (None, self.crossing[track].ok_or_else(|| format!("{} needs a step", quoted(name)))?),
        };
        let others = self.queues[track].len();
        require!((others as u64) < entered.capacity.places(), "{} is full", quoted(name));
        require!(found.position.unwrap_or(others) == others, "its position is wrong, as {others} others are there");
        self.queues[track].push_back(found.item);
        let ready = self.clock + duration;
        self.ready[found.item] = ready;
        self.timeline.visits[found.item].push(Visit {
            track,
            step,
            entered: self.clock,
            ready,
            left: ready,
            position: others,
            move_index,
        });
        Ok(())
    }

    fn work(&mut self, item: usize, track: usize, name: &str) -> Result<(Option<usize>, Time), String> {
        let number = self.timeline.products[item];
        let (product, station) = (&self.layout.products[number], &self.layout.tracks[track]);
        let step = product.steps.iter().position(|step| step.id == name);
        let step = step.ok_or_else(|| format!("product {} has no step {}", quoted(&product.id), quoted(name)))?;
        require!(!self.done[item][step], "{} is done already", quoted(name));
        if let Some(&first) = self.predecessors[number][step].iter().find(|&&before| !self.done[item][before]) {
            return Err(format!("{} must come after {}", quoted(name), quoted(&product.steps[first].id)));
        }
        let duration = product.steps[step].time_on(station);
        self.done[item][step] = true;
        Ok((Some(step), duration.ok_or_else(|| format!("{} cannot do {}", quoted(&station.id), quoted(name)))?))
    }
}
