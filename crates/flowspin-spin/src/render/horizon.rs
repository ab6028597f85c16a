//! The latest time that a model's state can hold.

use flowspin_model::plant::NEVER;
use flowspin_model::{Measure, Plant, Tick};

use super::variant::Variant;
use crate::error::Error;

/// The paper's set-up never waits by choice, so its only schedules may take this many times as long as they need.
const PLAIN_MARGIN: Tick = 4;

/// An exact model cuts nothing by it that could win. Where the objective sets no time for the last move, it is the
/// limit of the arithmetic. Dominance then ends circling, and a search that runs into pan's depth limit is no proof.
pub fn horizon(plant: &Plant, variant: Variant) -> Result<Tick, Error> {
    let tick = plant.time(1).thousandths();
    let most_ticks = (i128::from(NEVER - 1) / tick) as Tick;
    let latest = most_ticks / plant.items.len() as Tick;
    let counts_tardiness = variant.objective.counts(Measure::Tardiness);
    let of_objective = plant.horizon(variant.objective).unwrap_or(NEVER);
    let needed = if counts_tardiness { plant.one_by_one.makespan } else { of_objective };
    if needed > latest || (counts_tardiness && plant.one_by_one.tardiness > most_ticks) {
        return Err(Error::BeyondLimits("its sums of times need more than 60 bits".into()));
    }
    if !variant.plain {
        return Ok(of_objective.min(latest));
    }
    let longest_hop = plant.routes.all_hops().iter().map(|hop| hop.time).max().unwrap_or(0);
    Ok((plant.one_by_one.makespan + longest_hop).saturating_mul(PLAIN_MARGIN).clamp(needed, latest))
}
