//! All that a search looks up, and never changes.

use flowspin_model::plant::{Kinds, Loads, Reach, Track};
use flowspin_model::{Objective, Plant, Tick};

use super::chains::earliest_finishes;
use super::changeovers::Changeovers;
use super::classes::track_classes;
use super::group_days::GroupDay;
use crate::rules::Rules;

/// The most entries for times from places to tracks: 24 MB.
const REACH_ENTRIES: usize = 3_000_000;
/// About how many items a search can look at in a millisecond.
const LOOKS_PER_SLICE: usize = 16_000;
/// What a node costs apart from its items, in such looks.
const LOOKS_PER_NODE: usize = 8;
/// Launch queues are compared in pairs, of which this many cost one look.
const PAIRS_PER_LOOK: usize = 50;

pub struct Tables<'a> {
    pub plant: &'a Plant,
    pub objective: Objective,
    /// The rules that were asked for, less those whose assumptions the plant breaks.
    pub rules: Rules,
    pub loads: Loads,
    pub reach: Reach,
    pub launch_queues: Vec<Vec<usize>>,
    /// By item: its launch queue, or [`Kinds::NO_QUEUE`] if it starts on the floor.
    pub queue_of: Vec<usize>,
    /// By track: see [`Plant::is_open`].
    pub open: Vec<bool>,
    /// By track: the only track that leads to it, if there is just one and it does not leave the start.
    pub sole_feeder: Vec<Option<usize>>,
    /// By track: a number that it shares with the tracks that no item can tell from it, if there are any.
    pub track_class: Vec<Option<usize>>,
    /// The most hops that a place has.
    pub most_hops: usize,
    /// By item: a number that it shares with those that may trade names with it. Empty if their places tell that.
    pub kind_of: Vec<u32>,
    /// Whether any track closes or needs set-ups.
    pub has_delays: bool,
    /// The tracks that need set-ups.
    pub setup_stations: Vec<usize>,
    /// Whether the state puts off some station's next set-up. Work that needs none may come first and lift that delay.
    pub has_put_off_setups: bool,
    /// By track.
    pub changeovers: Vec<Option<Changeovers>>,
    /// By group of `loads`.
    pub group_days: Vec<GroupDay<'a>>,
    /// By item: it finishes no earlier in any schedule. Empty where its fastest route says as much.
    pub earliest_finishes: Vec<Tick>,
}

impl<'a> Tables<'a> {
    pub fn new(plant: &'a Plant, objective: Objective, rules: Rules) -> Tables<'a> {
        Tables::until(plant, objective, rules, &|| false)
    }

    /// Once `must_stop` says so, the dear tables stay incomplete. That makes bounds weaker, and never wrong.
    pub fn until(plant: &'a Plant, objective: Objective, rules: Rules, must_stop: &dyn Fn() -> bool) -> Tables<'a> {
        let rules = rules.granted_by(plant);
        let launch_queues = if rules.equal_items || plant.listed {
            plant.kinds(objective).launch_queues.clone()
        } else {
            (plant.on_floor..plant.items.len()).map(|item| vec![item]).collect()
        };
        let mut queue_of = vec![Kinds::NO_QUEUE; plant.items.len()];
        for (number, queue) in launch_queues.iter().enumerate() {
            for &item in queue {
                queue_of[item] = number;
            }
        }
        let kinds = plant.kinds(objective);
        let kind_of = match (rules.anonymous_items, kinds.follow_places) {
            (true, true) => Vec::new(),
            (true, false) => kinds.of_item.clone(),
            (false, _) => (0..plant.items.len() as u32).collect(),
        };
        let setup_stations: Vec<usize> =
            (0..plant.tracks.len()).filter(|&track| plant.setups[track].is_some()).collect();
        let has_delays = !setup_stations.is_empty() || !plant.timetables.tables.is_empty();
        let changeovers = Changeovers::of_each_track(plant);
        let needs_loads = rules.group_bound
            || rules.wave_bound
            || rules.setup_bound
            || rules.calendar_bound
            || rules.due_date_bound
            || rules.sequence_bound;
        let loads = if needs_loads { Loads::until(plant, must_stop) } else { Loads::none(plant) };
        let group_day = |group| GroupDay::new(plant, &loads, group, &changeovers, rules, must_stop);
        let group_days = (0..loads.capacity.len()).map(group_day).collect();
        let needs_chains = rules.chain_bound && (has_delays || !plant.piece_times.is_empty());
        let earliest_finishes =
            if needs_chains { earliest_finishes(plant, &changeovers, must_stop) } else { Vec::new() };
        Tables {
            plant,
            objective,
            rules,
            loads,
            reach: Reach::until(plant, REACH_ENTRIES, must_stop),
            launch_queues,
            queue_of,
            open: (0..plant.tracks.len()).map(|track| plant.is_open(track)).collect(),
            sole_feeder: sole_feeders(plant),
            track_class: if rules.equal_stations { track_classes(plant) } else { vec![None; plant.tracks.len()] },
            most_hops: plant.routes.widest(),
            kind_of,
            has_delays,
            setup_stations,
            has_put_off_setups: has_put_off_setups(plant),
            changeovers,
            group_days,
            earliest_finishes,
        }
    }

    /// About a millisecond's worth of search nodes.
    pub fn nodes_per_slice(&self) -> u64 {
        let looks = LOOKS_PER_NODE + self.plant.items.len() + self.launch_queues.len().pow(2) / PAIRS_PER_LOOK;
        (LOOKS_PER_SLICE / looks).max(1) as u64
    }
}

fn has_put_off_setups(plant: &Plant) -> bool {
    let mut free_at = vec![plant.now; plant.tracks.len()];
    let stations = plant.first_setups();
    for start in plant.items.iter().filter_map(|item| item.start).filter(|start| stations[start.track].is_held) {
        free_at[start.track] = start.ready;
    }
    stations.iter().zip(free_at).any(|(station, free)| station.since > free)
}

fn sole_feeders(plant: &Plant) -> Vec<Option<usize>> {
    let mut arriving = vec![Vec::new(); plant.node_count];
    for (number, track) in plant.tracks.iter().enumerate().filter(|(_, track)| track.used) {
        arriving[track.to].push(number);
    }
    let sole_feeder = |track: &Track| match arriving[track.from][..] {
        [only] if track.from != plant.start => Some(only),
        _ => None,
    };
    plant.tracks.iter().map(sole_feeder).collect()
}

#[cfg(test)]
mod tests {
    use flowspin_model::plant::Assumption;

    use super::*;
    use crate::events::fixtures::saw_and_drill;

    fn switched_off(plant: &Plant) -> String {
        let rules = Tables::new(plant, Objective::Makespan, Rules::ALL).rules;
        let is_off = |name: &&str| format!("{rules:?}").contains(&format!(" {name}: false"));
        rules.each_flipped().into_iter().map(|(name, _)| name).filter(is_off).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn withholding_an_assumption_switches_off_the_rules_that_need_it() {
        assert_eq!(switched_off(&saw_and_drill(3)), "");
        for assumption in Assumption::ALL {
            let expected = match assumption {
                Assumption::FreeLaunchOrder => "equal_items",
                Assumption::EmptyStart => "wave_bound",
                _ => "",
            };
            assert_eq!(switched_off(&saw_and_drill(3).withholding(assumption)), expected, "{assumption:?}");
        }
    }

    #[test]
    fn due_dates_tell_items_apart_only_where_they_count() {
        let mut layout = saw_and_drill(3).layout;
        layout.orders.push(layout.orders[0].clone());
        layout.orders[1].due = Some(flowspin_model::Time::whole(9).into());
        let plant = Plant::new(layout).unwrap();
        let tables = |objective| Tables::new(&plant, objective, Rules::ALL);
        assert_eq!(tables(Objective::Makespan).launch_queues, [[0, 1, 2, 3, 4, 5]]);
        assert_eq!(tables(Objective::Tardiness).launch_queues, [[0, 1, 2], [3, 4, 5]]);
        assert_eq!(tables(Objective::Tardiness).kind_of, [0, 0, 0, 1, 1, 1]);
    }

    #[test]
    fn the_dear_tables_are_left_out_once_time_is_up() {
        let plant = saw_and_drill(3);
        for is_up in [false, true] {
            let tables = Tables::until(&plant, Objective::Makespan, Rules::ALL, &|| is_up);
            assert_eq!(tables.loads.capacity.is_empty(), is_up);
            assert_eq!(tables.reach.times().is_empty(), is_up);
        }
    }
}
