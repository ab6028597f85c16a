//! The latest time that a model's state can hold.

use flowspin_model::plant::NEVER;
use flowspin_model::{Cost, Measure, Objective, Plant, Tick};

use super::variant::Variant;
use crate::error::Error;

/// The paper's set-up never waits by choice, so its only schedules may take this many times as long as they need.
const PLAIN_MARGIN: Tick = 4;

/// The most ticks that a sum of times may have.
fn most_ticks(plant: &Plant) -> Tick {
    (i128::from(NEVER - 1) / plant.time(1).thousandths()) as Tick
}

/// The limit of the arithmetic: all items may finish this late, and their total still fits.
fn latest(plant: &Plant) -> Tick {
    most_ticks(plant) / plant.items.len() as Tick
}

/// The time that a state must hold in a search for schedules that are as good as one of a `known` cost.
pub fn time_needed(plant: &Plant, objective: Objective, known: Cost) -> Result<Tick, Error> {
    let counts_tardiness = objective.counts(Measure::Tardiness);
    let needed = if counts_tardiness { known.makespan } else { plant.horizon_of(objective, known).unwrap_or(NEVER) };
    if needed > latest(plant) || (counts_tardiness && known.tardiness > most_ticks(plant)) {
        return Err(Error::BeyondLimits("its sums of times need more than 60 bits".into()));
    }
    Ok(needed)
}

/// An exact model cuts nothing by it that could win. Where the objective sets no time for the last move, or the floor
/// is running, it is the limit of the arithmetic. The cost to beat and dominance then end circling, and a search that
/// runs into pan's depth limit is no proof.
pub fn horizon(plant: &Plant, variant: Variant) -> Result<Tick, Error> {
    let needed = time_needed(plant, variant.objective, plant.one_by_one)?;
    if !variant.plain {
        return Ok(plant.horizon(variant.objective).unwrap_or(NEVER).min(latest(plant)));
    }
    let longest_hop = plant.routes.all_hops().iter().map(|hop| hop.time).max().unwrap_or(0);
    Ok((plant.one_by_one.makespan + longest_hop).saturating_mul(PLAIN_MARGIN).clamp(needed, latest(plant)))
}
