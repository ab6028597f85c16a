//! The interface that all engines share: they post schedules and bounds here, and ask when to stop.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::cost::Key;
use crate::objective::Objective;
use crate::plan::Plan;
use crate::plant::{Plant, Tick};
use crate::schedule::{BoundRise, Improvement, Schedule, StoppedBy};
use crate::time::Time;
pub use crate::watch::{Progress, Watch};

/// The limit while no schedule is known. A bound that reaches it shows that none exists.
pub const NO_LIMIT: Key = (Tick::MAX, 0);

/// A seat at the record of one search: its best schedule and its best bound. All seats share that record.
#[derive(Clone)]
pub struct Board<'a> {
    pub plant: &'a Plant,
    pub objective: Objective,
    pub watch: Watch<'a>,
    /// Who gets the credit for what is posted from this seat.
    finder: Arc<str>,
    record: Arc<Record>,
}

#[derive(Default)]
struct Record {
    posted: Mutex<Posted>,
    proved: AtomicBool,
    states: AtomicU64,
}

/// All that was posted.
#[derive(Clone, Default)]
pub struct Posted {
    pub best: Option<Arc<Plan>>,
    /// Who posted `best`.
    pub finder: Arc<str>,
    /// Who raised `bound` last.
    pub prover: Arc<str>,
    /// A schedule counts only if its key is below this.
    pub limit: Key,
    /// No schedule has a key below this.
    pub bound: Key,
    /// The key of a schedule that the caller holds.
    given: Option<Key>,
    /// The plan of that schedule.
    start: Option<Arc<Plan>>,
    pub improvements: Vec<Improvement>,
    pub bounds: Vec<BoundRise>,
}

impl<'a> Board<'a> {
    pub fn new(plant: &'a Plant, objective: Objective, watch: Watch<'a>) -> Board<'a> {
        // Equalling the serial schedule counts, so that an engine has a result of its own where that one is optimal.
        let limit = plant.serial.map_or(NO_LIMIT, |serial| just_above(serial.key(objective), objective));
        let posted = Mutex::new(Posted { limit, ..Posted::default() });
        let record = Arc::new(Record { posted, ..Record::default() });
        let board = Board { plant, objective, watch, finder: Arc::default(), record };
        board.raise(plant.unhindered().key(objective));
        board
    }

    /// Another seat, whose schedules are credited to `finder`.
    pub fn as_finder(&self, finder: &str) -> Board<'a> {
        Board { finder: finder.into(), ..self.clone() }
    }

    /// Another seat, for which time is up after `share` more.
    pub fn for_at_most(&self, share: Duration) -> Board<'a> {
        let limit = self.watch.limit.min(self.watch.started.elapsed().saturating_add(share));
        Board { watch: Watch { limit, ..self.watch }, ..self.clone() }
    }

    fn lock(&self) -> MutexGuard<'_, Posted> {
        self.record.posted.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn update(&self, change: impl FnOnce(&mut Posted)) {
        let mut posted = self.lock();
        change(&mut posted);
        self.record.proved.store(posted.bound >= posted.limit, Relaxed);
    }

    /// From now on, counts only schedules that beat one which the caller holds.
    pub fn must_beat(&self, given: &Schedule) {
        let (first, second) = given.rank(self.objective);
        let mut key = (self.plant.ticks(first), self.plant.ticks(second));
        if self.plant.time(key.0) != first {
            // Between two ticks: the tick below is better, whatever breaks its ties.
            key.1 = 0;
        }
        self.update(|posted| {
            posted.limit = posted.limit.min(key);
            posted.given = Some(key);
            posted.start = Plan::from_moves(self.plant, &given.moves).map(|plan| Arc::new(plan.compacted(self.plant)));
        });
    }

    /// Posts a schedule, and tells whether it is the best so far.
    pub fn offer(&self, plan: &Plan, trail: Option<String>) -> bool {
        let key = plan.cost(self.plant).key(self.objective);
        let mut better = false;
        self.update(|posted| {
            better = key < posted.limit;
            if better {
                let improvement = Improvement { seconds: self.watch.seconds(), trail, ..self.costs(plan) };
                posted.best = Some(Arc::new(plan.clone()));
                posted.finder = Arc::clone(&self.finder);
                posted.limit = key;
                posted.improvements.push(improvement.clone());
                (self.watch.report)(Progress::Improved(improvement));
            }
        });
        better
    }

    /// For a method whose result is of interest even if it is poor. A schedule of the caller's must still be beaten.
    pub fn offer_even_if_worse_than_serial(&self, plan: &Plan) {
        self.update(|posted| posted.limit = posted.given.unwrap_or(NO_LIMIT));
        self.offer(plan, None);
    }

    /// Swaps the best schedule for one with fewer moves and no higher key, and tells whether it did.
    /// The credit and the trail stay with the schedule that it was made from.
    pub fn tidy(&self, plan: Plan) -> bool {
        let key = plan.cost(self.plant).key(self.objective);
        let mut tidier = false;
        self.update(|posted| {
            tidier =
                key <= posted.limit && posted.best.as_ref().is_some_and(|best| plan.turns.len() < best.turns.len());
            if let Some(last) = posted.improvements.last_mut().filter(|_| tidier) {
                *last = Improvement { seconds: last.seconds, trail: last.trail.take(), ..self.costs(&plan) };
                posted.limit = key;
                posted.best = Some(Arc::new(plan));
            }
        });
        tidier
    }

    /// A plan's costs in the user's unit, where no sum stops at a limit.
    fn costs(&self, plan: &Plan) -> Improvement {
        let mut finishes = vec![Time::ZERO; self.plant.items.len()];
        plan.finishes().for_each(|turn| finishes[turn.item as usize] = self.plant.time(turn.time));
        Improvement::of(&self.plant.layout, self.objective, &finishes)
    }

    /// Posts that no schedule has a key below both `bound` and the limit.
    pub fn raise(&self, bound: Key) {
        self.update(|posted| {
            let bound = bound.min(posted.limit);
            if bound < NO_LIMIT && (bound.0 > posted.bound.0 || posted.bounds.is_empty()) {
                let rise = BoundRise { seconds: self.watch.seconds(), lower_bound: self.plant.time(bound.0) };
                posted.bounds.push(rise.clone());
                (self.watch.report)(Progress::Bound(rise));
            }
            if bound > posted.bound {
                posted.bound = bound;
                posted.prover = Arc::clone(&self.finder);
            }
        });
    }

    /// Posts that a complete, lossless search has found nothing below the limit.
    /// With no schedule known, that proves that none exists.
    pub fn exhausted(&self) {
        self.raise(NO_LIMIT);
    }

    pub fn count_states(&self, states: u64) {
        self.record.states.fetch_add(states, Relaxed);
        (self.watch.report)(Progress::States(states));
    }

    pub fn notice(&self, text: String) {
        (self.watch.report)(Progress::Notice(text));
    }

    pub fn states(&self) -> u64 {
        self.record.states.load(Relaxed)
    }

    pub fn limit(&self) -> Key {
        self.lock().limit
    }

    pub fn bound(&self) -> Key {
        self.lock().bound
    }

    /// The plan to improve on: the best that was posted, or else that of the caller's schedule.
    pub fn best(&self) -> Option<Arc<Plan>> {
        let posted = self.lock();
        posted.best.as_ref().or(posted.start.as_ref()).cloned()
    }

    /// Why the search is over, if it is.
    pub fn stopped(&self) -> Option<StoppedBy> {
        if self.record.proved.load(Relaxed) { Some(StoppedBy::Proof) } else { self.watch.expired() }
    }

    pub fn posted(&self) -> Posted {
        self.lock().clone()
    }
}

/// The least key that is worse than `key`.
pub fn just_above(key: Key, objective: Objective) -> Key {
    if objective.second().is_some() { (key.0, key.1 + 1) } else { (key.0 + 1, 0) }
}
