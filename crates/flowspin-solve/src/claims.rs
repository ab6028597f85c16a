//! What a schedule says about itself. This is the one place where a schedule is called optimal.

use flowspin_model::{Objective, Plan, Plant, Schedule, Status, StoppedBy, Time};

use crate::error::Error;

/// Checks a plan and makes an unproved schedule of it.
pub fn schedule_of(plant: &Plant, plan: &Plan, engine: &str, objective: Objective) -> Result<Schedule, Error> {
    let checked = Schedule::checked(&plant.layout, plan.to_moves(plant), engine, objective);
    let mut schedule = checked.map_err(|violation| Error::illegal_result(engine, &violation))?;
    schedule.lower_bound = plant.time(plant.unhindered().key(objective).0);
    Ok(schedule)
}

/// Gives a schedule a proved `bound` on its rank, and calls it optimal if it meets that bound.
/// Otherwise it was `stopped_by` something else.
pub fn settle(schedule: &mut Schedule, bound: (Time, Time), stopped_by: StoppedBy) -> Result<(), Error> {
    let rank = schedule.rank(schedule.objective);
    if bound > rank {
        let message = format!("a bound of {} was proved, but {} reaches {}", bound.0, schedule.engine, rank.0);
        return Err(Error::system(message, "this is a fault in flowspin: please report it with the layout"));
    }
    schedule.lower_bound = bound.0;
    if bound == rank {
        schedule.status = Status::Optimal;
        schedule.stopped_by = StoppedBy::Proof;
    } else {
        schedule.status = Status::Feasible;
        schedule.stopped_by = stopped_by;
    }
    Ok(())
}

/// The bound on the rank of all schedules that this one's claims amount to.
pub fn claimed_bound(schedule: &Schedule) -> (Time, Time) {
    if schedule.status == Status::Optimal {
        schedule.rank(schedule.objective)
    } else {
        (schedule.lower_bound, Time::ZERO)
    }
}
