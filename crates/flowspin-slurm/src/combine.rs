//! Makes one answer of the schedules and the bounds of a solve's tasks.

use flowspin_model::{Objective, Schedule, Status, StoppedBy, Time};
use flowspin_solve::Error;
use flowspin_solve::claims::{claimed_bound, settle};

/// The best of some checked schedules of one layout, with the best of their claims.
/// Each task's bound holds for the whole layout, so the highest does. A claim that a schedule refutes counts for nothing.
pub fn combine(
    schedules: &[Schedule],
    objective: Objective,
    is_partial: bool,
    warnings: &mut Vec<String>,
) -> Result<Option<Schedule>, Error> {
    // Among equals, a proved schedule comes first and an engine's before the fallback.
    let preference = |schedule: &&Schedule| {
        (schedule.rank(objective), schedule.status != Status::Optimal, schedule.engine == "serial")
    };
    let Some(mut best) = schedules.iter().min_by_key(preference).cloned() else { return Ok(None) };

    let mut bound = (Time::ZERO, Time::ZERO);
    for schedule in schedules {
        let claim = claimed_bound(schedule);
        if claim > best.rank(objective) || schedule.lower_bound > best.value() {
            let refuted = schedule.lower_bound;
            warnings.push(format!("ignored a task's proof or bound of {refuted}, since another task has beaten it"));
        } else {
            bound = bound.max(claim);
        }
    }
    let is_cut_short = is_partial || best.stopped_by == StoppedBy::Proof;
    let unless_proved = if is_cut_short { StoppedBy::Interrupt } else { best.stopped_by };
    settle(&mut best, bound, unless_proved)?;

    best.stats.states = schedules.iter().fold(0, |sum, other| other.stats.states.saturating_add(sum));
    best.stats.seconds = schedules.iter().map(|other| other.stats.seconds).fold(0.0, f64::max);
    Ok(Some(best))
}
