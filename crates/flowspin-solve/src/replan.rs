//! Starts a search from a plan for an earlier form of the layout, repaired as needed.

mod matching;
mod old_plan;
mod routes;
mod sequence;

use flowspin_model::board::Watch;
use flowspin_model::schedule::{Previous, Replan};
use flowspin_model::{Plan, Plant, Schedule};

use crate::claims::schedule_of;
use crate::error::Error;
use crate::options::Options;
use old_plan::OldPlan;

pub struct Replanning<'a> {
    old: OldPlan<'a>,
    /// By item: its id in the old plan.
    matches: Vec<Option<usize>>,
}

impl<'a> Replanning<'a> {
    pub fn new(plant: &Plant, old: &'a Schedule) -> Result<Replanning<'a>, Error> {
        let old = OldPlan::new(plant, old)?;
        Ok(Replanning { matches: matching::match_items(plant, &old), old })
    }

    /// The old plan, made legal for the plant. Nothing if no way was found to empty the floor.
    pub fn repaired(&self, plant: &Plant, options: &Options, watch: Watch) -> Result<Option<Schedule>, Error> {
        let wishes = routes::wishes(plant, &self.old, &self.matches);
        let Some(sequence) = sequence::legal_sequence(plant, &wishes, options.memory_limit_mb, watch) else {
            return Ok(None);
        };
        // Moves keep their old times where they can, unless making them sooner costs less.
        let timings = [sequence.delayed_as_needed(plant), sequence.compacted(plant)];
        let best = timings.iter().min_by_key(|plan: &&Plan| plan.cost(plant).key(options.objective));
        best.map(|plan| schedule_of(plant, plan, "given", options.objective)).transpose()
    }

    /// How a new schedule differs from the old plan.
    pub fn changes(&self, plant: &Plant, new: &Schedule) -> Replan {
        let mut replan = Replan::default();
        let mut is_kept = vec![false; self.old.items.len()];
        for (item, matched) in new.items.iter().zip(&self.matches) {
            let Some(id) = *matched else {
                replan.added.push(item.id);
                continue;
            };
            is_kept[id] = true;
            let old = self.old.items[id].times;
            let mut previous = Previous::default();
            previous.item = item.id;
            previous.start = old.start;
            previous.finish = old.finish;
            replan.previous.push(previous);
            if item.finish != old.finish || (item.id >= plant.on_floor && item.start != old.start) {
                replan.moved.push(item.id);
            }
            if item.lateness().is_some() && old.lateness().is_none() {
                replan.newly_late.push(item.id);
            }
        }
        let dropped = self.old.items.iter().zip(is_kept).filter(|(old, is_kept)| !is_kept && !old.rest().is_empty());
        replan.dropped =
            dropped.map(|(old, _)| old.times.order.as_ref().unwrap_or(&old.times.product).clone()).collect();
        replan
    }
}
