//! Checks a schedule's moves, and all that it says about them.

use super::replay::{Violation, replay, require};
use super::timeline::Timeline;
use super::{Improvement, ItemTimes, Move, Schedule, Status};
use crate::fault::quoted;
use crate::{Layout, Objective, Time};

fn overall(message: String) -> Violation {
    Violation { move_index: None, message }
}

/// Checks a schedule's moves, and all that it says about them, against a valid layout.
pub fn check(layout: &Layout, schedule: &Schedule) -> Result<Timeline, Violation> {
    same_items(layout, schedule).map_err(overall)?;
    let timeline = complete(layout, &schedule.moves)?;
    claims(layout, schedule, &timeline.item_times(layout)).map_err(overall)?;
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
            if let Some(index) = visit.rank.checked_sub(layout.floor_items().len()) {
                schedule.moves[index].position = Some(visit.position);
            }
        }
        schedule.layout = layout.name.clone();
        schedule.engine = engine.into();
        schedule.objective = objective;
        schedule.fill_in(layout, &timeline);
        Ok(schedule)
    }

    /// Checks it and, if it is legal, adds what it leaves out.
    #[doc(hidden)]
    pub fn check_and_fill_in(&mut self, layout: &Layout) -> Result<Timeline, Violation> {
        check(layout, self).inspect(|timeline| self.fill_in(layout, timeline))
    }

    /// Adds what follows from the moves, which a schedule written by hand may leave out.
    fn fill_in(&mut self, layout: &Layout, timeline: &Timeline) {
        self.items = timeline.item_times(layout);
        let costs = costs(layout, self.objective, &self.items);
        self.tardiness = costs.tardiness;
        self.late = costs.late;
        self.begins.clone_from(&layout.begins);
        self.time_zone.clone_from(&layout.time_zone);
    }
}

fn costs(layout: &Layout, objective: Objective, items: &[ItemTimes]) -> Improvement {
    Improvement::of(layout, objective, &items.iter().map(|item| item.finish).collect::<Vec<Time>>())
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

fn claims(layout: &Layout, schedule: &Schedule, actual: &[ItemTimes]) -> Result<(), String> {
    for (ItemTimes { id, start, finish, .. }, actual) in schedule.items.iter().zip(actual) {
        // An item on the floor has no move that starts it, so a start that was left out cannot be told from its moves.
        let is_on_floor = *id < layout.floor_items().len();
        require!(
            is_on_floor || *start == actual.start,
            "item {id} is said to start at {start}, but does at {}",
            actual.start
        );
        require!(*finish == actual.finish, "item {id} is said to finish at {finish}, but does at {}", actual.finish);
    }
    let costs = costs(layout, Objective::Tardiness, actual);
    let Improvement { makespan, total, .. } = costs;
    require!(schedule.makespan == makespan, "the makespan is given as {}, but is {makespan}", schedule.makespan);
    require!(schedule.total == total, "the total is given as {}, but is {total}", schedule.total);
    if let Some((said, tardiness)) = schedule.tardiness.zip(costs.tardiness) {
        require!(said == tardiness, "the tardiness is given as {said}, but is {tardiness}");
    }
    if let Some((said, late)) = schedule.late.zip(costs.late) {
        require!(said == late, "{said} items are said to be late, but {late} are");
    }
    let bound = schedule.lower_bound;
    let value = costs.measure(schedule.objective.first());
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
