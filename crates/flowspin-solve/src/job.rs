//! One search, from its options to its checked schedule.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use flowspin_model::board::{NO_LIMIT, Posted, Watch};
use flowspin_model::{Board, Key, Measure, NoSchedule, Plan, Plant, Schedule, StoppedBy};

use crate::claims::{schedule_of, settle};
use crate::engines;
use crate::error::Error;
use crate::lock;
use crate::options::{Engine, Options};
use crate::replan::Replanning;
use crate::trim::{Finish, trimmed};

/// How long the last pass may go on past a limit. A few hundred items need less.
const TRIM_OVERTIME: Duration = Duration::from_millis(200);

/// A search that is ready to run. While it does, others may post plans on its board and read the best.
pub struct Job<'a> {
    board: Board<'a>,
    options: &'a Options,
    /// The schedule to start from, checked.
    given: Option<Schedule>,
    replanning: Option<Replanning<'a>>,
    verifiers: Option<PathBuf>,
}

impl<'a> Job<'a> {
    /// Refuses options that do not fit the plant, and an illegal schedule to start from.
    pub fn new(plant: &'a Plant, options: &'a Options, watch: Watch<'a>) -> Result<Job<'a>, Error> {
        options.fit(plant)?;
        let board = Board::new(plant, options.objective, watch);
        let replanning = options.replan.as_ref().map(|old| Replanning::new(plant, old)).transpose()?;
        let repaired = replanning.as_ref().map(|replanning| replanning.repaired(plant, options, watch)).transpose()?;
        let starts = repaired.flatten().into_iter().chain(given(plant, options)?);
        let given = starts.min_by_key(|schedule| schedule.rank(options.objective));
        if let Some(given) = &given {
            board.must_beat(given);
        }
        Ok(Job { board, options, given, replanning, verifiers: None })
    }

    /// Lets Spin use a folder that [`engines::build_verifiers`] has filled.
    pub fn with_verifiers(self, verifiers: Option<PathBuf>) -> Job<'a> {
        Job { verifiers, ..self }
    }

    /// Names `engine` as the finder of the schedule to start from, should nothing beat that.
    pub(crate) fn crediting_start(mut self, engine: &str) -> Job<'a> {
        if let Some(given) = &mut self.given {
            given.engine = engine.into();
        }
        self
    }

    pub fn board(&self) -> &Board<'a> {
        &self.board
    }

    /// Searches until a proof or a limit.
    pub fn run(&self) -> Result<Schedule, Error> {
        let objective = self.options.objective;
        match (self.board.plant.layout.has_due_dates(), objective.counts(Measure::Tardiness)) {
            (true, false) => self.board.notice(format!(
                "orders have due dates, which the objective {objective} ignores; tardiness-then-makespan does not"
            )),
            (false, true) => self.board.notice("no order has a due date, so none can be late".into()),
            _ => {}
        }
        let start = self.given.as_ref().and_then(|given| Plan::from_moves(self.board.plant, &given.moves));
        let stopped_by = engines::search(&self.board, self.options, start.as_ref(), self.verifiers.as_deref())?;
        self.trim();
        self.result(stopped_by)
    }

    fn trim(&self) {
        let Some(best) = self.board.posted().best else { return };
        let finish = if self.options.is_baseline() { Finish::Same } else { Finish::NoLater };
        let started = Instant::now();
        let is_late = || self.board.watch.expired().is_some() && started.elapsed() > TRIM_OVERTIME;
        self.board.tidy(trimmed(self.board.plant, &best, finish, &is_late));
    }

    /// The result if the search were `stopped_by` something now.
    pub fn result(&self, stopped_by: StoppedBy) -> Result<Schedule, Error> {
        let Board { plant, objective, watch, .. } = self.board;
        let Posted { best, finder, bound, improvements, bounds, .. } = self.board.posted();
        let mut schedule = match &best {
            Some(plan) => schedule_of(plant, plan, &finder, objective)?,
            None => self.fallback()?.ok_or_else(|| self.no_schedule(bound, stopped_by))?,
        };
        settle(&mut schedule, (plant.time(bound.0), plant.time(bound.1)), stopped_by)?;
        schedule.replan = self.replanning.as_ref().map(|replanning| replanning.changes(plant, &schedule));
        schedule.improvements = improvements;
        schedule.bounds = bounds;
        schedule.stats.seconds = watch.seconds();
        schedule.stats.states = self.board.states();
        Ok(schedule)
    }

    /// The result of a search that found nothing: the user's own schedule, or else one item at a time.
    /// A running floor has no such last resort.
    fn fallback(&self) -> Result<Option<Schedule>, Error> {
        let Board { plant, objective, .. } = self.board;
        let serial = Plan::serial(plant).map(|plan| schedule_of(plant, &plan, "serial", objective)).transpose()?;
        Ok(self.given.clone().into_iter().chain(serial).min_by_key(|schedule| schedule.rank(objective)))
    }

    /// This is the one place where a floor is called infeasible: when the proved bound leaves no cost at all.
    fn no_schedule(&self, bound: Key, stopped_by: StoppedBy) -> Error {
        let Board { plant, objective, watch, .. } = self.board;
        let stopped_by = match stopped_by {
            _ if bound >= NO_LIMIT => StoppedBy::Proof,
            StoppedBy::Proof => StoppedBy::Heuristic,
            other => other,
        };
        let engine = self.board.posted().prover;
        let engine = if engine.is_empty() {
            self.options.engine.unwrap_or(Engine::Native).to_string()
        } else {
            engine.to_string()
        };
        let mut found = NoSchedule::new(&plant.layout.name, &engine, objective, stopped_by);
        if stopped_by == StoppedBy::Proof
            && let Err(error) = lock::explain(plant, &mut found, self.options.memory_limit_mb, watch)
        {
            return error;
        }
        found.stats.seconds = watch.seconds();
        found.stats.states = self.board.states();
        Error::NoSchedule(Box::new(found))
    }
}

/// The user's own schedule, checked.
fn given(plant: &Plant, options: &Options) -> Result<Option<Schedule>, Error> {
    let Some(given) = &options.start_from else { return Ok(None) };
    let checked = flowspin_model::schedule::check(&plant.layout, given)
        .and_then(|_| Schedule::checked(&plant.layout, given.moves.clone(), "given", options.objective));
    let help = "mend it, or check that it was made for this layout and these --items";
    checked
        .map(Some)
        .map_err(|violation| Error::usage(format!("the schedule to start from is illegal: {violation}"), help))
}
