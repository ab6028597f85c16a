//! A checked schedule, with what every part of its report looks up.

use flowspin_model::layout::{Order, Product};
use flowspin_model::schedule::{Timeline, Visit};
use flowspin_model::{Layout, Schedule, Time};

use crate::open_time::{OpenTime, Span};
use crate::wording::Wording;

/// A visit, and whose it is.
#[derive(Clone, Copy)]
pub struct Stay<'a> {
    pub item: usize,
    pub visit: &'a Visit,
}

pub struct Run<'a> {
    pub layout: &'a Layout,
    pub schedule: &'a Schedule,
    pub timeline: &'a Timeline,
    /// The time that the report covers. Nothing else assumes when it begins.
    pub span: Span,
    /// By item.
    pub orders: Vec<&'a Order>,
    /// By track, in the order of entry.
    pub stays: Vec<Vec<Stay<'a>>>,
    pub open: OpenTime<'a>,
    pub wording: Wording,
}

impl<'a> Run<'a> {
    pub fn new(layout: &'a Layout, schedule: &'a Schedule, timeline: &'a Timeline) -> Run<'a> {
        let mut stays = vec![Vec::new(); layout.tracks.len()];
        for (item, visits) in timeline.visits.iter().enumerate() {
            visits.iter().for_each(|visit| stays[visit.track].push(Stay { item, visit }));
        }
        stays.iter_mut().for_each(|stays| stays.sort_unstable_by_key(|stay| stay.visit.rank));
        Run {
            layout,
            schedule,
            timeline,
            span: Span { from: layout.now(), until: schedule.makespan },
            orders: layout.items().collect(),
            stays,
            open: OpenTime::new(layout),
            wording: Wording::new(layout),
        }
    }

    pub fn product(&self, item: usize) -> &'a Product {
        &self.layout.products[self.timeline.products[item]]
    }

    /// How many items are on the floor at the start. They are the first, and so are the ranks of their first visits.
    pub fn standing(&self) -> usize {
        self.layout.floor_items().len()
    }

    /// When an item may first move.
    pub fn release(&self, item: usize) -> Time {
        self.orders[item].release.time.max(self.span.from)
    }

    /// From an item's launch, or the start of the plan, to its finish.
    pub fn on_floor(&self, item: usize) -> Span {
        let visits = &self.timeline.visits[item];
        Span { from: visits[0].entered, until: visits[visits.len() - 1].left }
    }

    pub fn due(&self, item: usize) -> Option<Time> {
        self.orders[item].due.as_ref().map(|due| due.time)
    }

    /// How long after its due date an item finishes, if it does.
    pub fn lateness(&self, item: usize) -> Option<Time> {
        Some(self.on_floor(item).until - self.due(item)?).filter(|&lateness| lateness > Time::ZERO)
    }

    /// The stays that entered a visit's track before it, in order.
    pub fn before(&self, visit: &Visit) -> &[Stay<'a>] {
        let stays = &self.stays[visit.track];
        &stays[..stays.partition_point(|stay| stay.visit.rank < visit.rank)]
    }

    pub fn has_setups(&self) -> bool {
        self.layout.tracks.iter().any(|track| track.setup.is_some())
    }

    pub fn has_families(&self) -> bool {
        let names_one = |product: &Product| product.steps.iter().any(|step| step.family.is_some());
        self.layout.products.iter().any(|product| product.family.is_some() || names_one(product))
    }

    /// Whether the layout has any of the things that the planner's tools are for.
    pub fn is_working_day(&self) -> bool {
        let has_numbers = self.wording.numbers.iter().any(Option::is_some);
        let has_dates = self.wording.clock.is_some() || self.layout.has_due_dates();
        let is_replanned = self.schedule.replan.is_some();
        is_replanned
            || has_numbers
            || has_dates
            || self.has_setups()
            || self.has_families()
            || self.open.any_track_closes()
    }
}
