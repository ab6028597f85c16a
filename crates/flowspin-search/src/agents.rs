//! Decentralised control, as on the real Z2: each item picks its next station by itself. There is no search.

mod errands;
mod launches;
mod safety;
mod simulation;
mod urgency;

use flowspin_model::plant::Assumption;
use flowspin_model::{Board, StoppedBy};

use simulation::Simulation;

/// The simulation starts on an empty floor.
const ASSUMES: &[Assumption] = &[Assumption::EmptyStart];

/// Runs the agents once, and posts their schedule.
pub fn simulate_agents(board: &Board) -> StoppedBy {
    let plant = board.plant;
    board.raise(crate::lower_bound(plant, board.objective));
    if !plant.grants(ASSUMES) {
        board.notice("the agents need an empty floor; use --engine native".into());
        return StoppedBy::Heuristic;
    }
    match Simulation::new(plant, board.objective, board.watch).run() {
        Ok(plan) => {
            board.offer_even_if_worse_than_serial(&plan);
            StoppedBy::Heuristic
        }
        Err(stopped) => stopped,
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use flowspin_model::{Plan, Plant};

    use super::*;
    use crate::samples;

    fn plan(plant: &Plant) -> Option<Plan> {
        samples::posted(plant, Duration::MAX, |board| assert_eq!(simulate_agents(board), StoppedBy::Heuristic))
    }

    #[test]
    fn they_share_the_work_among_equal_stations() {
        let plant = samples::twin_stations(6);
        assert_eq!(plan(&plant).unwrap().cost(&plant).makespan, 3 * plant.alone(0));
    }

    #[test]
    fn all_finish_on_a_floor_that_can_jam() {
        let plan = plan(&samples::blocking_shop(5)).unwrap();
        assert_eq!(plan.turns.iter().filter(|turn| turn.hop.is_none()).count(), 15);
    }

    #[test]
    fn they_post_nothing_once_the_time_is_up() {
        let stops = |board: &Board| assert_eq!(simulate_agents(board), StoppedBy::Time);
        assert_eq!(samples::posted(&samples::job_shop(), Duration::ZERO, stops), None);
    }

    #[test]
    fn they_run_only_on_a_plant_that_grants_their_assumptions() {
        let needed = samples::needed(samples::job_shop(), |plant| plan(plant).is_some());
        assert_eq!(needed, [Assumption::EmptyStart]);
    }
}
