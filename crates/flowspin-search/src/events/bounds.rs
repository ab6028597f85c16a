//! Lower bounds on any schedule that goes on from a state.

mod carriers;
mod groups;
mod sharing;

use flowspin_model::{Key, Measure, Tick};

use super::earliest::EarliestTimes;
use super::state::State;
use carriers::CarrierBound;
use groups::GroupBound;

/// No key is as bad as this.
pub const NO_LIMIT: Key = (Tick::MAX, 0);

/// Scratch space, kept so that a bound allocates nothing.
#[derive(Default)]
pub struct Bounds {
    carriers: CarrierBound,
    groups: GroupBound,
}

impl Bounds {
    /// A bound that reaches `limit` if any of ours does. With [`NO_LIMIT`], the best of them.
    pub fn key(&mut self, state: &State, times: &EarliestTimes, limit: Key) -> Key {
        let tables = state.tables;
        let objective = tables.objective;
        let mut bound = state.cost;
        for &item in &times.unfinished {
            let finish = if tables.rules.item_bound { times.finish[item] } else { state.clock };
            bound = state.with_finish(bound, item, finish);
        }
        if tables.rules.carrier_bound && times.unfinished.len() > tables.plant.carriers {
            self.carriers.raise(state, times, &mut bound);
        }
        // The least makespan that is worth proving.
        let useful_makespan = match objective.first() {
            _ if !objective.counts(Measure::Makespan) => Tick::MAX,
            _ if limit == NO_LIMIT => 0,
            Measure::Makespan => limit.0,
            _ if bound.tardiness == limit.0 => limit.1,
            _ => Tick::MAX,
        };
        self.groups.survey(state, times);
        for group in 0..tables.loads.capacity.len() {
            if bound.key(objective) >= limit {
                break;
            }
            if self.groups.ceiling(group) >= useful_makespan {
                bound.makespan = bound.makespan.max(self.groups.makespan(state, times, group));
            }
            if objective.counts_total() {
                bound.total = bound.total.max(self.groups.total(state, times, group));
            }
        }
        bound.key(objective)
    }
}

#[cfg(test)]
mod tests {
    use flowspin_model::plant::Assumption;
    use flowspin_model::{Objective, Plant};

    use super::*;
    use crate::events::fixtures::{move_at, saw_and_drill};
    use crate::events::tables::Tables;
    use crate::rules::Rules;

    /// The bounds on makespan and total, after `prepare` has made its moves.
    fn bound(plant: &Plant, rules: Rules, prepare: impl Fn(&mut State)) -> Key {
        let tables = Tables::new(plant, Objective::MakespanThenTotal, rules);
        let mut state = State::new(&tables);
        prepare(&mut state);
        let mut times = EarliestTimes::new(&tables);
        assert!(times.update(&state));
        Bounds::default().key(&state, &times, NO_LIMIT)
    }

    #[test]
    fn each_item_needs_its_route() {
        let rules = Rules { item_bound: true, ..Rules::NONE };
        assert_eq!(bound(&saw_and_drill(3), Rules::NONE, |_| {}), (0, 0));
        assert_eq!(bound(&saw_and_drill(3), rules, |_| {}), (8, 3 * 8));
        // The saw is taken from 2 to 5, so the other two finish at 5 + 8 or later.
        assert_eq!(bound(&saw_and_drill(3), rules, |state| move_at(state, 0, 2)), (13, 10 + 13 + 13));
    }

    #[test]
    fn a_declined_move_waits_for_a_rival_to_be_through() {
        let decline = |state: &mut State| state.asleep.insert(0, 0);
        let rules = Rules { item_bound: true, wake_times: true, ..Rules::NONE };
        assert_eq!(bound(&saw_and_drill(3), rules, decline), (3 + 8, 11 + 8 + 8));
    }

    #[test]
    fn the_drill_must_do_all_its_work() {
        let rules = Rules { group_bound: true, ..Rules::NONE };
        assert_eq!(bound(&saw_and_drill(3), rules, |_| {}), (3 + 3 * 5, 8 + 13 + 18));
    }

    #[test]
    fn one_of_two_carriers_makes_two_trips() {
        let rules = Rules { carrier_bound: true, ..Rules::NONE };
        assert_eq!(bound(&saw_and_drill(2), rules, |_| {}), (16, 8 + 8 + 16));
        assert_eq!(bound(&saw_and_drill(2).withholding(Assumption::EmptyStart), rules, |_| {}), (0, 0));
    }
}
