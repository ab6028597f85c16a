//! Solves one layout with some of its numbers varied.

mod grid;
mod vary;

use std::time::Duration;

use flowspin_model::board::Watch;
use flowspin_model::sweep::{Row, Sweep, Values};
use flowspin_model::{Objective, Plan, Plant, Schedule, Status, StoppedBy};

use crate::claims::schedule_of;
use crate::error::Error;
use crate::job::Job;
use crate::options::Options;
pub use grid::Grid;

/// A second try at a row is not worth less time than this.
const SHORTEST_TRY: Duration = Duration::from_millis(500);

impl Grid {
    /// The table of the rows that have a schedule.
    pub fn table(&self, objective: Objective, schedules: &[Option<Schedule>]) -> Sweep {
        let row =
            |(index, schedule): (usize, &Option<Schedule>)| Some(Row::new(self.values(index), schedule.as_ref()?));
        Sweep {
            layout: self.base.name.clone(),
            time_unit: self.base.time_unit.clone(),
            objective,
            varied: self.values(0).0.into_iter().map(|(what, _)| what).collect(),
            rows: schedules.iter().enumerate().filter_map(row).collect(),
        }
    }
}

/// Another row's schedule on this plant, with its times worked out anew, if that is legal.
fn adapted(plant: &Plant, other: &Schedule, objective: Objective) -> Option<Schedule> {
    let moves: Vec<_> = other.moves.iter().filter(|found| found.item < plant.items.len()).cloned().collect();
    schedule_of(plant, &Plan::from_moves(plant, &moves)?.compacted(plant), &other.engine, objective).ok()
}

/// One row of a sweep, ready to solve.
pub struct Case {
    plant: Plant,
    options: Options,
}

impl Case {
    /// The row starts from the best of `starts` that fits it.
    pub fn new<'a>(
        grid: &Grid,
        row: usize,
        options: &Options,
        starts: impl Iterator<Item = &'a Schedule>,
    ) -> Result<Case, Error> {
        let plant = grid.layout(row)?.plant;
        let objective = options.objective;
        let fitting = starts.filter(|_| !options.is_baseline()).filter_map(|other| adapted(&plant, other, objective));
        let start_from = fitting.min_by_key(|schedule| schedule.rank(objective));
        let keep = options.keep.as_ref().map(|folder| folder.join(format!("row-{}", row + 1)));
        Ok(Case { plant, options: Options { start_from, keep, ..options.clone() } })
    }

    pub fn job<'a>(&'a self, watch: Watch<'a>) -> Result<Job<'a>, Error> {
        let job = Job::new(&self.plant, &self.options, watch)?;
        Ok(match &self.options.start_from {
            Some(start) => job.crediting_start(&start.engine),
            None => job,
        })
    }
}

/// The time limit covers all rows. Each gets an equal share of what is left, and unproved rows share any rest.
pub fn solve(grid: &Grid, options: &Options, watch: Watch, on_row: impl Fn(&Values)) -> Result<Sweep, Error> {
    let mut schedules: Vec<Option<Schedule>> = vec![None; grid.row_count()];
    let mut used = vec![Duration::ZERO; grid.row_count()];
    for _ in 0..2 {
        let is_open =
            |index: &usize| schedules[*index].as_ref().is_none_or(|found| found.stopped_by == StoppedBy::Time);
        let open: Vec<usize> = (0..grid.row_count()).filter(is_open).collect();
        for (done, &index) in open.iter().enumerate() {
            let share = watch.left() / (open.len() - done) as u32;
            if schedules[index].is_some() && (watch.expired().is_some() || share < SHORTEST_TRY.max(used[index] / 2)) {
                continue;
            }
            on_row(&grid.values(index));
            let nearest = grid.nearest(index, |other| schedules[other].is_some());
            let neighbours = nearest.iter().filter_map(|&other| schedules[other].as_ref());
            let row_watch = Watch { started: std::time::Instant::now(), limit: share, ..watch };
            let case = Case::new(grid, index, options, neighbours.chain(&options.start_from))?;
            let mut found = case.job(row_watch)?.run()?;
            if let Some(earlier) = schedules[index].take().filter(|_| found.status != Status::Optimal) {
                let bound = found.lower_bound.max(earlier.lower_bound);
                found = std::cmp::min_by_key(found, earlier, |schedule| schedule.rank(options.objective));
                found.lower_bound = bound;
            }
            schedules[index] = Some(found);
            used[index] = share;
        }
    }
    Ok(grid.table(options.objective, &schedules))
}
