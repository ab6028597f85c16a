//! Decentralised control, as on the real Z2: each item picks its next station by itself. There is no search.

mod errands;
mod launches;
mod safety;
mod simulation;
mod urgency;

use flowspin_model::jam::Standing;
use flowspin_model::{Board, StoppedBy};

use crate::drain::{Drain, Drainer};
use simulation::Simulation;

/// For the search for a first way out. The agents have no memory limit of their own, so it is modest.
const WAY_OUT_BYTES: usize = 200_000_000;

/// Runs the agents once, and posts their schedule. They have none on a floor that cannot be emptied.
pub fn simulate_agents(board: &Board) -> StoppedBy {
    let plant = board.plant;
    board.raise(crate::lower_bound(plant, board.objective));
    let standing = Standing::new(plant);
    if plant.on_floor > 0 && !standing.jammed().is_empty() {
        board.exhausted();
        return StoppedBy::Proof;
    }
    let stopped = || board.watch.expired().filter(|_| plant.on_floor > 0);
    let way_out = match Drainer::new(plant, WAY_OUT_BYTES, &stopped).drain(&standing) {
        Drain::Emptied(moves) => moves,
        Drain::Locked(_) => return StoppedBy::Heuristic,
        Drain::Stopped(stopped) => return stopped,
    };
    match Simulation::new(plant, board.objective, board.watch, &way_out).run() {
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
}
