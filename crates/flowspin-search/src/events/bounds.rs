//! Lower bounds on any schedule that goes on from a state.

mod carriers;
mod due_dates;
mod groups;
mod open_time;
mod sequences;
mod sharing;

use flowspin_model::plant::NEVER;
use flowspin_model::{Cost, Key, Measure, Tick};

use super::earliest::EarliestTimes;
use super::state::State;
use carriers::CarrierBound;
use due_dates::{DatedJob, DueDateBound};
use groups::GroupBound;
use open_time::OpenTimeBound;
use sequences::Sequences;

/// No key is as bad as this.
pub const NO_LIMIT: Key = (Tick::MAX, 0);

/// Scratch space, kept so that a bound allocates nothing.
#[derive(Default)]
pub struct Bounds {
    carriers: CarrierBound,
    groups: GroupBound,
    open_time: OpenTimeBound,
    due_dates: DueDateBound,
    dated_jobs: Vec<DatedJob>,
}

impl Bounds {
    /// A bound that reaches `limit` if any of ours does. With [`NO_LIMIT`], the best of them.
    pub fn key(&mut self, state: &State, times: &EarliestTimes, limit: Key) -> Key {
        let tables = state.tables;
        let objective = tables.objective;
        let mut bound = state.cost;
        for &item in &times.unfinished {
            bound = state.with_finish(bound, item, times.least_finish(state, item));
        }
        if tables.rules.carrier_bound && times.unfinished.len() > tables.plant.carriers {
            self.carriers.raise(state, times, &mut bound);
        }
        if objective.counts(Measure::Tardiness) {
            bound.tardiness = self.tardiness(state, times, bound.tardiness, limit);
        }
        // The least makespan that is worth proving.
        let useful = match objective.first() {
            _ if !objective.counts(Measure::Makespan) => None,
            _ if limit == NO_LIMIT => Some(0),
            Measure::Makespan => Some(limit.0),
            _ => Some(limit.1).filter(|_| bound.tardiness == limit.0),
        };
        if tables.rules.group_bound && (useful.is_some() || objective.counts_total()) {
            self.raise_by_work(state, times, &mut bound, limit, useful.unwrap_or(Tick::MAX));
        }
        if let Some(useful) = useful.filter(|_| tables.has_delays) {
            self.raise_by_open_time(state, times, &mut bound, limit, useful);
        }
        bound.key(objective)
    }

    fn raise_by_work(&mut self, state: &State, times: &EarliestTimes, bound: &mut Cost, limit: Key, useful: Tick) {
        let objective = state.tables.objective;
        self.groups.survey(state, times);
        for group in 0..state.tables.loads.capacity.len() {
            if bound.key(objective) >= limit {
                break;
            }
            if self.groups.ceiling(group) >= useful {
                bound.makespan = bound.makespan.max(self.groups.makespan(state, times, group));
            }
            if objective.counts_total() {
                bound.total = bound.total.max(self.groups.total(state, times, group));
            }
        }
    }

    fn raise_by_open_time(&mut self, state: &State, times: &EarliestTimes, bound: &mut Cost, limit: Key, useful: Tick) {
        for (group, day) in state.tables.group_days.iter().enumerate() {
            if (day.closes || day.families.is_some()) && bound.key(state.tables.objective) < limit {
                let known = bound.makespan.max(useful - 1).min(NEVER);
                let makespan = self.open_time.makespan(state, times, group, known);
                if makespan > known {
                    bound.makespan = makespan;
                }
            }
        }
    }

    /// `of_items` is the tardiness if each item has its earliest finish. The worst group adds to it.
    fn tardiness(&mut self, state: &State, times: &EarliestTimes, of_items: Tick, limit: Key) -> Tick {
        let tables = state.tables;
        // With this tardiness no schedule is below the limit, whatever breaks ties.
        let too_much = limit.0.saturating_add(Tick::from(limit.1 > 0));
        let mut bound = of_items;
        for (group, day) in tables.group_days.iter().enumerate() {
            if bound >= too_much {
                break;
            }
            let jobs = &mut self.dated_jobs;
            DatedJob::collect(state, times, group, jobs);
            let machines = tables.loads.capacity[group];
            if tables.rules.due_date_bound {
                bound = bound.max(of_items + self.due_dates.added_tardiness(jobs, day, machines as Tick));
            }
            let is_sequence =
                machines == 1 && tables.loads.is_visited_once[group] && jobs.len() <= sequences::MOST_JOBS;
            if tables.rules.sequence_bound && is_sequence && bound < limit.0 && limit != NO_LIMIT {
                let changeovers = tables.changeovers[day.tracks[0]].as_ref();
                if !Sequences::new(jobs, day, changeovers).may_stay_below(too_much - of_items) {
                    return too_much;
                }
            }
        }
        bound.min(NEVER)
    }
}

#[cfg(test)]
mod tests {
    use flowspin_model::{Layout, Objective, Plant};

    use super::*;
    use crate::events::fixtures::{booth, move_at, saw_and_drill};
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
    }

    #[test]
    fn an_item_beyond_the_carriers_frees_none() {
        let text = r#"{"version": 1, "start": "in", "goal": "out", "carriers": 1,
            "tracks": [{"id": "saw", "from": "in", "to": "out", "time": 3, "capacity": 2, "actions": ["saw"]}],
            "products": [{"id": "part", "steps": ["saw"]}], "orders": [{"product": "part"}],
            "state": {"now": 10, "items": [{"track": "saw", "product": "part", "step": "saw", "left": 1},
                                           {"track": "saw", "product": "part", "step": "saw", "left": 2}]}}"#;
        let plant = Plant::new(Layout::parse("fixture", text).unwrap()).unwrap();
        let rules = Rules { carrier_bound: true, ..Rules::NONE };
        assert_eq!(bound(&plant, rules, |_| {}), (12 + 3, 11 + 12 + 15));
    }

    /// The first part of the bound before any move.
    fn first_bound(plant: &Plant, objective: Objective, rules: Rules, limit: Key) -> Tick {
        let tables = Tables::new(plant, objective, rules);
        let state = State::new(&tables);
        let mut times = EarliestTimes::new(&tables);
        assert!(times.update(&state));
        Bounds::default().key(&state, &times, limit).0
    }

    #[test]
    fn an_item_alone_waits_for_its_setup_and_for_a_period_that_holds_its_stay() {
        let plant = booth(r#""setup": 2, "closed": [[4, 10]], "pauses": false"#, &["red"]);
        let rules = Rules { chain_bound: true, ..Rules::NONE };
        assert_eq!(first_bound(&plant, Objective::Makespan, rules, NO_LIMIT), 10 + 3);
    }

    #[test]
    fn each_family_needs_a_setup_unless_the_station_has_it() {
        let plant = booth(r#""setup": {"default": 2, "to": {"blue": 7}}"#, &["red", "blue", "green"]);
        let rules = Rules { setup_bound: true, ..Rules::NONE };
        assert_eq!(bound(&plant, rules, |_| {}).0, 2 + 7 + 2 + 3 * 3);
        assert_eq!(bound(&plant, rules, |state| move_at(state, 1, 8)).0, 8 + 3 + 2 * (2 + 3));
    }

    #[test]
    fn work_stands_still_while_a_station_is_closed() {
        let plant = booth(r#""closed": [[4, 10], [15, 99]]"#, &["red", "blue", "green"]);
        assert_eq!(bound(&plant, Rules { calendar_bound: true, ..Rules::NONE }, |_| {}).0, 15);
    }

    #[test]
    fn the_heaviest_items_get_the_earliest_ends() {
        // All are due at 4, and their weights are 3, 4 and 5. The ends are 3, 6 and 9, or with the closure 3, 6 and 19.
        let plant = booth(r#""closed": [[7, 17]]"#, &["red", "blue", "green"]);
        let rules = Rules { due_date_bound: true, ..Rules::NONE };
        assert_eq!(first_bound(&plant, Objective::Tardiness, rules, NO_LIMIT), 4 * 2 + 3 * 5);
        let rules = Rules { calendar_bound: true, ..rules };
        assert_eq!(first_bound(&plant, Objective::Tardiness, rules, NO_LIMIT), 4 * 2 + 3 * 15);
    }

    #[test]
    fn no_order_on_a_station_escapes_its_setups() {
        // The first can start at 2, so the ends are 5, 10 and 15.
        let plant = booth(r#""setup": 2"#, &["red", "blue", "green"]);
        let rules = Rules { sequence_bound: true, setup_bound: true, ..Rules::NONE };
        let least = 5 + 4 * 6 + 3 * 11;
        assert_eq!(first_bound(&plant, Objective::Tardiness, rules, (least, 0)), least);
        assert_eq!(first_bound(&plant, Objective::Tardiness, rules, (least + 1, 0)), 0);
    }
}
