//! Tries every move at every whole time. It has no bound and no route table, so that it is right by inspection.

mod rules;

use flowspin_model::layout::Order;
use flowspin_model::{Layout, Measure, Objective, Time};
use rustc_hash::FxHashMap;

use rules::{Rules, State};

/// One way in which the batch can end.
#[derive(Clone, Copy, Debug)]
struct End {
    makespan: i64,
    /// The least sum of the items' costs with that makespan.
    sum: i64,
}

/// The ends that may be best for some objective.
#[derive(Debug)]
pub struct Optima {
    by_total: Vec<End>,
    by_tardiness: Vec<End>,
}

impl Optima {
    /// Whether any schedule exists. On a running floor, none may.
    pub fn is_feasible(&self) -> bool {
        !self.by_total.is_empty()
    }

    /// In the form of `Schedule::rank`.
    pub fn rank(&self, objective: Objective) -> (Time, Time) {
        let ends = if objective.counts(Measure::Tardiness) { &self.by_tardiness } else { &self.by_total };
        let value = |end: &End, measure| Time::whole(if measure == Measure::Makespan { end.makespan } else { end.sum });
        let ranks = ends.iter().map(|end| objective.rank(|measure| value(end, measure)));
        ranks.min().expect("a schedule exists")
    }
}

/// Nothing if that takes more than `most_states`.
pub fn optima(layout: &Layout, most_states: usize) -> Option<Optima> {
    let mut rules = Rules::new(layout);
    let by_total = ends(&mut rules, &|_, finish| finish, most_states)?;
    let tardiness = |order: &Order, finish| order.tardiness(Time::whole(finish)).to_f64() as i64;
    let by_tardiness = if layout.has_due_dates() {
        ends(&mut rules, &tardiness, most_states)?
    } else {
        by_total.iter().map(|end| End { sum: 0, ..*end }).collect()
    };
    Some(Optima { by_total, by_tardiness })
}

/// Whether the items on the floor can all finish, whatever the times.
pub fn can_empty(layout: &Layout) -> bool {
    let mut rules = Rules::new(layout);
    rules.can_empty(&rules.first_state())
}

/// The ends from the least makespan to the least sum of `cost`.
fn ends(rules: &mut Rules, cost: &dyn Fn(&Order, i64) -> i64, most_states: usize) -> Option<Vec<End>> {
    // Each state that can be reached by the present time, with the least sum for the finishes so far.
    let mut reached: FxHashMap<State, i64> = FxHashMap::default();
    reached.insert(rules.first_state(), 0);
    let mut ends: Vec<End> = Vec::new();
    let mut states = 0;
    let mut time = rules.now();
    while !reached.is_empty() {
        let mut open: Vec<State> = reached.keys().cloned().collect();
        while let Some(state) = open.pop() {
            let so_far = reached[&state];
            for (next, finished) in rules.moves(&state, Some(time)) {
                let sum = so_far + finished.map_or(0, |item| cost(rules.orders[item], time));
                if reached.get(&next).is_none_or(|&known| sum < known) {
                    reached.insert(next.clone(), sum);
                    open.push(next);
                }
            }
        }
        states += reached.len();
        if states > most_states {
            return None;
        }
        let done = reached.iter().filter(|(state, _)| state.unfinished().next().is_none());
        ends.extend(done.map(|(_, &sum)| End { makespan: time, sum }));
        let least_sum = ends.iter().map(|end| end.sum).min().unwrap_or(i64::MAX);
        for (state, sum) in std::mem::take(&mut reached) {
            let to_come: i64 = state.unfinished().map(|item| cost(rules.orders[item], time + 1)).sum();
            if state.unfinished().next().is_some() && sum + to_come < least_sum && rules.can_empty(&state) {
                reached.entry(rules.aged(state, time)).and_modify(|known| *known = sum.min(*known)).or_insert(sum);
            }
        }
        time += 1;
    }
    Some(ends)
}
