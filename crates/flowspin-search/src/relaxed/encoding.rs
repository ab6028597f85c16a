//! The relaxed problem as variables and constraints, under limits on its costs.

mod solutions;
mod stations;

use flowspin_model::plant::NEVER;
use flowspin_model::{Measure, Tick};
use rustc_hash::FxHashMap;

use super::jobs::{Mode, Relaxed};
use crate::learning::{Budget, Gap, Hours, LARGEST, Literal, Point, Solver, Term, Value};

/// The most that a measure may be.
pub type Cap = (Measure, Tick);

#[derive(Clone, Copy)]
struct Span {
    start: Point,
    end: Point,
}

pub struct Encoding<'a> {
    relaxed: &'a Relaxed<'a>,
    pub solver: Solver<'a>,
    /// By item and by operation. Nothing for an item that no cap limits, as it can wait until all others are through.
    finishes: Vec<Option<Point>>,
    spans: Vec<Option<Span>>,
    /// By mode.
    presences: Vec<Literal>,
    /// By two operations, the lower first: whether it goes first.
    orders: FxHashMap<(usize, usize), Literal>,
    /// The budget of the last cap, unless that is on the makespan.
    budget: Option<usize>,
}

fn value(ticks: Tick) -> Value {
    ticks.min(LARGEST.into()) as Value
}

impl<'a> Encoding<'a> {
    /// Nothing if the times are too large for the solver.
    pub fn new(relaxed: &'a Relaxed<'a>, caps: &[Cap]) -> Option<Encoding<'a>> {
        let plant = relaxed.plant;
        let latest_under = |item: usize, &(measure, most): &Cap| match measure {
            Measure::Tardiness => Some(plant.items[item].due + most.checked_div(plant.items[item].weight)?),
            _ => Some(most),
        };
        let latest = |item: usize| caps.iter().filter_map(|cap| latest_under(item, cap)).min();
        let work = relaxed.modes.iter().fold(0, |sum, mode| mode.length.saturating_add(sum));
        if (0..plant.items.len()).filter_map(latest).chain([work]).any(|time| time >= LARGEST.into()) {
            return None;
        }
        let mut encoding = Encoding {
            relaxed,
            solver: Solver::new(),
            finishes: vec![None; plant.items.len()],
            spans: vec![None; relaxed.operations.len()],
            presences: vec![Literal::TRUE; relaxed.modes.len()],
            orders: FxHashMap::default(),
            budget: None,
        };
        for (item, latest) in (0..plant.items.len()).filter_map(|item| Some((item, latest(item)?))) {
            encoding.add_job(item, value(latest.max(-1)));
        }
        encoding.order_equal_items(caps.iter().any(|cap| cap.0 == Measure::Tardiness));
        caps.iter().for_each(|&cap| encoding.add_budget(cap));
        encoding.add_stations();
        Some(encoding)
    }

    fn hours(&self, track: usize) -> Option<Hours<'a>> {
        self.relaxed.plant.timetables.of(track).map(Hours::new)
    }

    /// A literal that holds if all of these do.
    fn when(&mut self, conditions: &[Literal]) -> Literal {
        let mut clause: Vec<Literal> =
            conditions.iter().filter(|&&one| one != Literal::TRUE).map(|&one| !one).collect();
        match clause[..] {
            [] => Literal::TRUE,
            [only] => !only,
            _ => {
                let all = self.solver.add_number(0, 1).at_least(1);
                clause.push(all);
                self.solver.add_clause(&clause);
                all
            }
        }
    }

    /// Whether `first` goes before `second`.
    fn order(&mut self, first: usize, second: usize) -> Literal {
        if first > second {
            return !self.order(second, first);
        }
        let starts = [self.span(first).start, self.span(second).start];
        *self.orders.entry((first, second)).or_insert_with(|| self.solver.add_choice(starts))
    }

    fn span(&self, operation: usize) -> Span {
        self.spans[operation].expect("its item is in the problem")
    }

    fn earliest_start(&self, mode: &Mode) -> Value {
        let plant = self.relaxed.plant;
        let first_family = || plant.first_setups()[mode.track].family;
        let setup = self.relaxed.setups[mode.track].as_ref().zip(mode.family);
        let setup = setup.map_or(0, |(setups, family)| setups.between(first_family(), family));
        value(mode.release.max(plant.after(mode.track, 0, setup)))
    }

    fn add_job(&mut self, item: usize, latest: Value) {
        let plant = self.relaxed.plant;
        let finish = self.solver.add_number(value(plant.items[item].release + plant.alone(item)), latest);
        self.finishes[item] = Some(finish);
        let operations = self.relaxed.jobs[item].operations.clone();
        operations.clone().for_each(|operation| self.add_operation(operation, finish, latest));
        let lags: Vec<Vec<Tick>> = operations
            .clone()
            .map(|one| operations.clone().map(|other| self.relaxed.least_lag(one, other)).collect())
            .collect();
        let lag = |one: usize, other: usize| lags[one - operations.start][other - operations.start];
        for first in operations.clone() {
            for second in operations.clone().filter(|&second| second != first && lag(first, second) < NEVER) {
                let is_fixed = lag(second, first) >= NEVER;
                let order = if is_fixed { Literal::TRUE } else { self.order(first, second) };
                let implies_it = |between: usize| {
                    let is_between = between != first
                        && between != second
                        && lag(between, first) >= NEVER
                        && lag(second, between) >= NEVER;
                    let length = self.relaxed.modes_of(between).iter().map(|mode| mode.length).min().unwrap_or(0);
                    is_between && lag(first, between) + length + lag(between, second) >= lag(first, second)
                };
                if !operations.clone().any(implies_it) {
                    self.solver.add_edge(
                        self.span(first).end,
                        self.span(second).start,
                        Gap::of(value(lag(first, second))),
                        order,
                    );
                    self.add_longer_ways(first, second, order, lag(first, second));
                }
            }
        }
    }

    /// The ways between two steps that are longer than `least`, for the stations that are chosen.
    fn add_longer_ways(&mut self, first: usize, second: usize, order: Literal, least: Tick) {
        let operations = &self.relaxed.operations;
        for one in operations[first].modes.clone() {
            for other in operations[second].modes.clone() {
                let lag = self.relaxed.lag(operations[first].item, one, other);
                if lag > least {
                    let condition = self.when(&[order, self.presences[one], self.presences[other]]);
                    self.solver.add_edge(self.span(first).end, self.span(second).start, Gap::of(value(lag)), condition);
                }
            }
        }
    }

    fn add_operation(&mut self, operation: usize, finish: Point, latest: Value) {
        let modes = self.relaxed.modes_of(operation);
        let numbers = self.relaxed.operations[operation].modes.clone();
        let least = |measure: &dyn Fn(&Mode) -> Value| modes.iter().map(measure).min().unwrap_or(0);
        let earliest = least(&|mode| self.earliest_start(mode));
        let length = least(&|mode| value(mode.length));
        let tail = least(&|mode| value(mode.tail));
        let takes_longer =
            |mode: &Mode| value(mode.length) > length || self.relaxed.plant.timetables.of(mode.track).is_some();
        let start = self.solver.add_number(earliest, latest);
        let mut end = start.plus(length);
        if modes.iter().any(takes_longer) {
            end = self.solver.add_number(0, latest);
            self.solver.add_edge(start, end, Gap::of(length), Literal::TRUE);
        }
        self.solver.add_edge(end, finish, Gap::of(tail), Literal::TRUE);
        self.spans[operation] = Some(Span { start, end });
        self.choose_one(operation);
        for (mode, number) in modes.iter().zip(numbers) {
            let presence = self.presences[number];
            if takes_longer(mode) {
                self.solver.add_edge(
                    start,
                    end,
                    Gap { length: value(mode.length), hours: self.hours(mode.track) },
                    presence,
                );
            }
            if value(mode.tail) > tail {
                self.solver.add_edge(end, finish, Gap::of(value(mode.tail)), presence);
            }
            self.solver.add_clause(&[!presence, start.at_least(self.earliest_start(mode))]);
        }
    }

    fn choose_one(&mut self, operation: usize) {
        let modes = self.relaxed.operations[operation].modes.clone();
        let Span { start, end } = self.span(operation);
        let presences = &mut self.presences[modes];
        match presences {
            [_] => {}
            [one, other] => {
                *one = self.solver.add_choice([start, end]);
                *other = !*one;
            }
            _ => {
                presences.fill_with(|| self.solver.add_choice([start, end]));
                self.solver.add_clause(presences);
                for (index, &one) in presences.iter().enumerate() {
                    presences[..index].iter().for_each(|&other| self.solver.add_clause(&[!one, !other]));
                }
            }
        }
    }

    /// Equal items can trade names, so the lower may be the first to start its first operation.
    fn order_equal_items(&mut self, minds_due_dates: bool) {
        let mut last_of_kind = FxHashMap::default();
        for (item, job) in self.relaxed.plant.items.iter().zip(&self.relaxed.jobs) {
            let Some(span) = job.operations.clone().next().and_then(|first| self.spans[first]) else { continue };
            let kind = (item.origin, item.pieces, item.release, minds_due_dates.then_some((item.due, item.weight)));
            if let Some(earlier) = last_of_kind.insert(kind, span.start) {
                self.solver.add_edge(earlier, span.start, Gap::of(0), Literal::TRUE);
            }
        }
    }

    fn add_budget(&mut self, (measure, most): Cap) {
        let term = |(item, finish): (&flowspin_model::plant::Item, &Option<Point>)| match measure {
            Measure::Tardiness => {
                Some(Term { finish: (*finish)?, due: item.due, weight: item.weight }).filter(|term| term.weight > 0)
            }
            _ => Some(Term { finish: (*finish)?, due: 0, weight: 1 }),
        };
        let terms = self.relaxed.plant.items.iter().zip(&self.finishes).filter_map(term).collect();
        self.budget = (measure != Measure::Makespan).then(|| self.solver.add_budget(Budget { terms, most }));
    }

    /// Lowers the last cap.
    pub fn tighten(&mut self, most: Tick) {
        match self.budget {
            Some(budget) => self.solver.cut_budget(budget, most),
            None => {
                self.finishes.iter().flatten().for_each(|finish| self.solver.add_clause(&[finish.at_most(value(most))]))
            }
        }
    }
}
