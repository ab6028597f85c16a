//! A running floor in words: why it has no schedule, or how its new plan differs from the old.

use std::collections::BTreeSet;

use flowspin_model::fault::{printable, quoted};
use flowspin_model::schedule::Replan;
use flowspin_model::{Layout, NoSchedule, Schedule, Status, StoppedBy, Time};

use super::table::{counted, some_of, timed};
use crate::lock::called;

pub fn no_schedule(layout: &Layout, found: &NoSchedule) -> String {
    let subject = format!("{}, {}", printable(&layout.name), counted(layout.item_count() as usize, "item"));
    if found.status != Status::Infeasible {
        let advice = match found.stopped_by {
            StoppedBy::Memory => "Raise --memory-limit.",
            StoppedBy::Depth => "Raise -m, or leave it out.",
            StoppedBy::Heuristic => "This method proves nothing; leave out the options that choose it.",
            _ => "Run it again, with a longer --time-limit.",
        };
        return format!("{subject}: unknown\nThere is no answer, as {found}. {advice}\n");
    }
    let mut text = format!("{subject}: infeasible\n");
    text += match (found.jammed.is_empty(), found.moves_to_lock.is_empty()) {
        (true, _) => "No schedule exists: however the items on the floor move, they cannot all finish.\n",
        (false, true) => "No schedule exists: the floor is locked.\n",
        (false, false) => "No schedule exists: the floor is bound to lock, whichever item moves. For one:\n",
    };
    for (number, made) in (1..).zip(&found.moves_to_lock) {
        text += &format!("{number:4}. {} {}\n", called(layout, made.item), made.action());
    }
    if !found.moves_to_lock.is_empty() {
        text += "Then, for good:\n";
    }
    text.extend(found.waits.iter().map(|wait| format!("  {wait}\n")));
    let Some(items) = &found.lift_off else {
        return text + "The limit came before it was found which items to lift off.\n";
    };
    let place = |&item: &usize| format!("{} from {}", called(layout, item), quoted(&layout.floor_items()[item].track));
    let fewest = if found.lift_off_is_fewest { "No fewer will do" } else { "Fewer might do" };
    format!(
        "{text}Lift off {}, and the rest can finish. {fewest}.\n",
        items.iter().map(place).collect::<Vec<_>>().join(" and ")
    )
}

/// Labels, each with its line of the summary.
pub fn changes(layout: &Layout, schedule: &Schedule, replan: &Replan) -> Vec<(&'static str, String)> {
    let name = |item: usize| printable(&schedule.items[item].order.clone().unwrap_or_else(|| format!("item {item}")));
    let orders = |entries: Vec<(usize, String)>| {
        let mut seen = BTreeSet::new();
        let firsts = entries.into_iter().filter(|&(item, _)| seen.insert(name(item)));
        some_of(firsts.map(|(item, remark)| name(item) + &remark).collect(), "order")
    };
    let plainly = |items: &[usize]| orders(items.iter().map(|&item| (item, String::new())).collect());
    let moved = replan.previous.iter().filter(|old| replan.moved.binary_search(&old.item).is_ok());
    let mut shifts: Vec<(usize, Time)> =
        moved.map(|old| (old.item, schedule.items[old.item].finish - old.finish)).collect();
    shifts.sort_by_key(|&(_, shift)| std::cmp::Reverse(shift.thousandths().abs()));
    let remark = |(item, shift): (usize, Time)| match shift.cmp(&Time::ZERO) {
        std::cmp::Ordering::Greater => (item, format!(" ends {} later", timed(layout, shift))),
        std::cmp::Ordering::Less => (item, format!(" ends {} earlier", timed(layout, Time::ZERO - shift))),
        std::cmp::Ordering::Equal => (item, " starts at another time".into()),
    };
    let mut lines = vec![("moved", orders(shifts.into_iter().map(remark).collect()))];
    lines.extend(schedule.tardiness.map(|_| ("became late", plainly(&replan.newly_late))));
    if !replan.added.is_empty() {
        lines.push(("added", plainly(&replan.added)));
    }
    if !replan.dropped.is_empty() {
        let names: BTreeSet<String> = replan.dropped.iter().map(|name| printable(name)).collect();
        lines.push(("dropped", some_of(names.into_iter().collect(), "order")));
    }
    lines
}
