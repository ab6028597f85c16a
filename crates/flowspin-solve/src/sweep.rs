//! Solves one layout with some of its numbers varied.

mod grid;
mod vary;

use std::time::Duration;

use flowspin_model::board::Watch;
use flowspin_model::sweep::{Row, Sweep, Unsolved, Values};
use flowspin_model::{Objective, Plan, Plant, Schedule, Status, StoppedBy};

use crate::answer::Answer;
use crate::claims::schedule_of;
use crate::error::Error;
use crate::job::Job;
use crate::options::Options;
pub use grid::Grid;

/// A second try at a row is not worth less time than this.
const SHORTEST_TRY: Duration = Duration::from_millis(500);

impl Grid {
    /// The table of the rows that have an answer.
    pub fn table(&self, objective: Objective, answers: &[Option<Answer>]) -> Sweep {
        let mut sweep = Sweep {
            layout: self.base.name.clone(),
            time_unit: self.base.time_unit.clone(),
            objective,
            varied: self.values(0).0.into_iter().map(|(what, _)| what).collect(),
            rows: Vec::new(),
            unsolved: Vec::new(),
        };
        for (index, answer) in answers.iter().enumerate() {
            match answer {
                Some(Answer::Schedule(schedule)) => sweep.rows.push(Row::new(self.values(index), schedule)),
                Some(Answer::None(found)) => sweep.unsolved.push(Unsolved {
                    position: sweep.rows.len(),
                    values: self.values(index),
                    status: found.status,
                    stopped_by: found.stopped_by,
                    engine: found.engine.clone(),
                }),
                None => {}
            }
        }
        sweep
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

/// The better of two tries at a row, with the higher of their bounds.
fn better_of(earlier: Answer, later: Answer, objective: Objective) -> Answer {
    match (earlier, later) {
        (Answer::Schedule(earlier), Answer::Schedule(later)) if later.status != Status::Optimal => {
            let bound = later.lower_bound.max(earlier.lower_bound);
            let mut best = std::cmp::min_by_key(later, earlier, |schedule| schedule.rank(objective));
            best.lower_bound = bound;
            Answer::Schedule(best)
        }
        (earlier @ Answer::Schedule(_), Answer::None(_)) => earlier,
        (_, later) => later,
    }
}

/// The time limit covers all rows. Each gets an equal share of what is left, and unproved rows share any rest.
pub fn solve(grid: &Grid, options: &Options, watch: Watch, on_row: impl Fn(&Values)) -> Result<Sweep, Error> {
    let mut answers: Vec<Option<Answer>> = vec![None; grid.row_count()];
    let mut used = vec![Duration::ZERO; grid.row_count()];
    for _ in 0..2 {
        let is_open =
            |index: &usize| answers[*index].as_ref().is_none_or(|found| found.stopped_by() == StoppedBy::Time);
        let open: Vec<usize> = (0..grid.row_count()).filter(is_open).collect();
        for (done, &index) in open.iter().enumerate() {
            let share = watch.left() / (open.len() - done) as u32;
            if answers[index].is_some() && (watch.expired().is_some() || share < SHORTEST_TRY.max(used[index] / 2)) {
                continue;
            }
            on_row(&grid.values(index));
            let schedule_in = |row: usize| answers[row].as_ref()?.schedule();
            let neighbours = grid.nearest(index, |row| schedule_in(row).is_some()).into_iter().filter_map(schedule_in);
            let row_watch = Watch { started: std::time::Instant::now(), limit: share, ..watch };
            let case = Case::new(grid, index, options, neighbours.chain(&options.start_from))?;
            let found = Answer::of(case.job(row_watch)?.run())?;
            answers[index] = Some(match answers[index].take() {
                Some(earlier) => better_of(earlier, found, options.objective),
                None => found,
            });
            used[index] = share;
        }
    }
    Ok(grid.table(options.objective, &answers))
}
