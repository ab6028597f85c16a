//! How promising a state is. A bound cannot tell, since it is the same for most states until late.
//!
//! The score is a soft maximum of when each group of stations and each item can end, so that all of them count and
//! the latest counts most. A second term rewards overall progress, and a third weighs the total or the lateness.

use flowspin_model::{Measure, Objective, Tick};

use super::group_ends::GroupEnds;
use crate::events::{EarliestTimes, State, Tables};

/// Scores compare fairly over about this many parts of an item's time alone.
const SPANS_PER_TRIP: f64 = 10.0;
/// An end with a lower exponent adds under a thousandth to the soft maximum, which is not worth an `exp`.
const LEAST_EXPONENT: f32 = -8.0;
/// The weight of the mean finish where the total only breaks ties.
const TIE_BREAK_WEIGHT: f64 = 0.2;

/// The free choices in a beam. No one setting suits all floors, so each search tries several.
#[derive(Clone, Copy, Debug)]
pub struct Parameters {
    /// The most items let onto the floor. A full floor has no room to sort its items, and jams.
    pub carriers: usize,
    /// How far below the latest end an end still counts, as a share of an item's time alone.
    pub softness: f64,
    /// The weight of the time that all items still need.
    pub progress: f64,
    /// The weight of a group's work as such, beside its end, which hides it while the group is starved.
    pub backlog: f64,
    /// The cost of an item that waits by choice, as a share of its time alone. Such waits often outlast their estimate.
    pub wait_penalty: f64,
    /// The weight of the mean lateness, where the objective counts it.
    pub urgency: f64,
    /// How long before its due date an item begins to count as late, as a share of an item's time alone.
    pub foresight: f64,
    /// The delay that an item will still meet, as a share of the time that it still needs.
    pub hindrance: f64,
}

/// Lower is better. States stand at different times, so a score is a line, to be compared at one time.
#[derive(Clone, Copy)]
pub struct Score {
    base: f64,
    slope: f64,
}

impl Score {
    pub fn at(self, time: Tick) -> f64 {
        self.base + self.slope * time as f64
    }
}

pub struct Scorer {
    groups: GroupEnds,
    /// The mean time of an item alone.
    scale: f64,
    /// The sum of the weights of all items, at least 1.
    weights: f64,
    /// Times from now.
    ends: Vec<f32>,
}

impl Scorer {
    pub fn new(tables: &Tables) -> Scorer {
        let weights = tables.plant.items.iter().map(|item| item.weight as f64).sum::<f64>().max(1.0);
        Scorer { weights, groups: GroupEnds::new(tables), scale: tables.plant.mean_alone(), ends: Vec::new() }
    }

    /// How far apart in time states may be for their scores to compare fairly.
    pub fn comparable_span(&self) -> Tick {
        (self.scale / SPANS_PER_TRIP) as Tick
    }

    /// `pace` is how many items, on average, a good schedule keeps moving.
    pub fn score(&mut self, state: &State, times: &EarliestTimes, parameters: &Parameters, pace: f64) -> Score {
        let is_near_the_end = times.unfinished.len() <= 2 * state.carriers;
        let mut needed = 0.0;
        let mut waiting = 0;
        self.ends.clear();
        for &item in &times.unfinished {
            let is_outside = state.items[item].is_outside();
            // An item outside loses nothing by waiting, as long as the floor is busy.
            let counted_from = if is_outside { times.next_move[item] } else { 0 };
            needed += (times.finish[item] - counted_from) as f64;
            if !is_outside || is_near_the_end {
                self.ends.push((times.finish[item] - state.clock) as f32);
            }
            let declined_best_hop = state.asleep.contains(item, 0);
            waiting += u32::from(declined_best_hop);
        }
        self.groups.append(state, times, parameters.backlog as f32, &mut self.ends);
        let end = state.clock as f64 + f64::from(soft_maximum(&self.ends, (parameters.softness * self.scale) as f32));
        let progress = parameters.progress / pace;
        let base = end + progress * (needed + parameters.wait_penalty * self.scale * f64::from(waiting));
        let mut score = Score { base: base + total_term(state, times), slope: -progress * state.on_floor.len() as f64 };
        if state.tables.objective.counts(Measure::Tardiness) {
            let lateness = self.lateness(state, times, parameters);
            score.base += lateness.base * parameters.urgency / self.weights;
            score.slope += lateness.slope * parameters.urgency / self.weights;
        }
        score
    }

    /// The tardiness to expect. It sets in gently, so that an item counts before it is sure to be late.
    fn lateness(&self, state: &State, times: &EarliestTimes, parameters: &Parameters) -> Score {
        let softness = parameters.foresight * self.scale;
        let mut sum = state.cost.tardiness as f64;
        let mut slope = 0.0;
        for &item in &times.unfinished {
            let order = &state.tables.plant.items[item];
            let delay = parameters.hindrance * (times.finish[item] - times.next_move[item]) as f64;
            let late = (((times.finish[item] - order.due) as f64 + delay) / softness) as f32;
            if late > LEAST_EXPONENT {
                // A smooth form of max(0, late), and how fast it rises.
                let fading = (-late.abs()).exp();
                let rise = if late > 0.0 { 1.0 } else { fading } / (1.0 + fading);
                sum += order.weight as f64 * softness * f64::from(late.max(0.0) + fading.ln_1p());
                if state.items[item].is_outside() && order.release <= state.clock {
                    slope += order.weight as f64 * f64::from(rise);
                }
            }
        }
        Score { base: sum - slope * state.clock as f64, slope }
    }
}

fn soft_maximum(values: &[f32], softness: f32) -> f32 {
    let largest = values.iter().copied().fold(0.0, f32::max);
    let exponents = values.iter().map(|value| (value - largest) / softness);
    let weights: f32 = exponents.filter(|&exponent| exponent > LEAST_EXPONENT).map(f32::exp).sum();
    largest + softness * weights.max(1.0).ln()
}

/// What the objective's sum over items adds to a score.
fn total_term(state: &State, times: &EarliestTimes) -> f64 {
    let weight = match state.tables.objective {
        Objective::Total => 1.0,
        objective if objective.counts_total() => TIE_BREAK_WEIGHT,
        _ => return 0.0,
    };
    let cost =
        times.unfinished.iter().fold(state.cost, |cost, &item| state.with_finish(cost, item, times.finish[item]));
    weight * cost.total as f64 / state.items.len() as f64
}
