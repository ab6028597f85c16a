//! Old against new, for a schedule that replaces another.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

use flowspin_model::Time;
use serde::Serialize;
use serde_json::{Value, json};

use crate::late::order_of;
use crate::open_time::Span;
use crate::run::Run;

/// So many orders of each kind of change are named on the first screen.
const NAMED: usize = 3;

/// What replanning did to one item.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Change {
    /// When the old plan had it on the floor.
    pub old: Option<Span>,
    pub moved: bool,
    pub newly_late: bool,
    pub added: bool,
}

/// By item. A stored schedule may name items that the layout lacks, and those are passed over.
pub fn changes(run: &Run) -> Vec<Option<Change>> {
    let mut changes = vec![None; run.orders.len()];
    let Some(replan) = &run.schedule.replan else { return changes };
    let mut edit = |item: usize, edit: &dyn Fn(&mut Change)| {
        if let Some(change) = changes.get_mut(item) {
            edit(change.get_or_insert_default());
        }
    };
    for old in &replan.previous {
        edit(old.item, &|change| change.old = Some(Span { from: old.start, until: old.finish }));
    }
    replan.moved.iter().for_each(|&item| edit(item, &|change| change.moved = true));
    replan.newly_late.iter().for_each(|&item| edit(item, &|change| change.newly_late = true));
    replan.added.iter().for_each(|&item| edit(item, &|change| change.added = true));
    changes
}

struct Changed {
    item: usize,
    change: Change,
    /// How much later it finishes.
    delay: Time,
    tardiness: Time,
}

impl Changed {
    fn distance(&self) -> Time {
        self.delay.max(Time::ZERO - self.delay)
    }

    fn shift(&self, run: &Run) -> String {
        let length = run.wording.length_with_unit(self.distance());
        match self.change.old {
            None => String::new(),
            Some(_) if self.delay == Time::ZERO => "same end".into(),
            Some(_) if self.delay > Time::ZERO => format!("{length} later"),
            Some(_) => format!("{length} earlier"),
        }
    }

    fn row(&self, run: &Run) -> Value {
        let words = &run.wording;
        let new = run.on_floor(self.item);
        let stands = self.item < run.standing();
        json!({
            "item": self.item,
            "name": words.item(self.item),
            "product": run.product(self.item).id,
            "what": if self.change.newly_late { "became late" } else if self.change.added { "added" } else { "moved" },
            "starts": if stands { "on the floor".into() } else { words.moment_with_unit(new.from) },
            "ended": self.change.old.map(|old| words.moment_with_unit(old.until)).unwrap_or_default(),
            "ends": words.moment_with_unit(new.until),
            "shift": self.shift(run),
            "lateness": run.lateness(self.item).map(|time| words.length_with_unit(time)).unwrap_or_default(),
        })
    }
}

/// How many orders some items make up, and the first item of the first few.
fn group<'a>(run: &Run, label: &str, items: impl Iterator<Item = &'a Changed>) -> Value {
    let mut seen = HashSet::new();
    let orders: Vec<&Changed> = items.filter(|changed| seen.insert(order_of(run, changed.item))).collect();
    let named: Vec<Value> = orders.iter().take(NAMED).map(|changed| changed.row(run)).collect();
    json!({"label": label, "count": orders.len(), "named": named})
}

/// What the template says of the changes. Nothing if the schedule replaces none.
pub fn summary(run: &Run) -> Option<Value> {
    let replan = run.schedule.replan.as_ref()?;
    let changed = |(item, change): (usize, Option<Change>)| {
        let change = change.filter(|change| change.moved || change.newly_late || change.added)?;
        let finish = run.on_floor(item).until;
        let delay = change.old.map_or(Time::ZERO, |old| finish - old.until);
        Some(Changed { item, change, delay, tardiness: run.orders[item].tardiness(finish) })
    };
    let mut all: Vec<Changed> = changes(run).into_iter().enumerate().filter_map(changed).collect();
    all.sort_by_key(|one| Reverse((one.change.newly_late.then_some(one.tardiness), one.change.added, one.distance())));
    let mut moved: Vec<&Changed> = all.iter().filter(|one| one.change.moved).collect();
    moved.sort_by_key(|one| Reverse(one.distance()));
    // An item with no order number goes by its product, and is an order of its own.
    let products: HashSet<&String> = run.layout.products.iter().map(|product| &product.id).collect();
    let mut seen = BTreeSet::new();
    let dropped: Vec<&String> = replan.dropped.iter().filter(|&id| products.contains(id) || seen.insert(id)).collect();
    Some(json!({
        "groups": [
            group(run, "became late", all.iter().filter(|one| one.change.newly_late)),
            group(run, "moved", moved.into_iter()),
            group(run, "added", all.iter().filter(|one| one.change.added)),
        ],
        "first_dropped": dropped.iter().take(NAMED).collect::<Vec<_>>(),
        "dropped": dropped,
        "rows": all.iter().map(|one| one.row(run)).collect::<Vec<_>>(),
    }))
}
