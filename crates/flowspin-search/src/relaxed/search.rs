//! Asks the solver whether the relaxed problem has a solution below some cost, and posts what follows from its answer.

use flowspin_model::plant::Reach;
use flowspin_model::{Board, Key, Measure, Tick};

use super::encoding::{Cap, Encoding};
use super::jobs::Relaxed;
use super::realise::realise;
use crate::improve::Method;
use crate::learning::Answer;

/// About a millisecond.
const EFFORT_PER_SLICE: u64 = 150_000;
/// About the microsecond that a node stands for.
const EFFORT_PER_NODE: u64 = 150;
/// Building a solver takes about this much effort for each operation.
const EFFORT_PER_OPERATION: u64 = 1000;
/// The effort that the first probe may take: some tens of milliseconds.
const FIRST_ALLOWANCE: u64 = 10_000_000;
/// A higher cap costs more, so a probe may take this many times the effort of one that ended.
const ALLOWANCE_GROWTH: u64 = 6;
/// A probe should take about this many times the effort of the one before. Smaller steps would repeat too much.
const AIMED_GROWTH: f64 = 2.5;
/// The first probe goes this share of the way to the best cost.
const FIRST_STRIDE_DIVISOR: Tick = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Caps a little above the lower bound, which raise it.
    Bound,
    /// A cap just below the best cost, which finds a better schedule or proves that there is none.
    Proof,
}

/// The part of the objective that is still open. Values are of that part.
#[derive(Clone, Copy)]
struct Question {
    /// The first part, once it is proved.
    settled: Option<Cap>,
    measure: Measure,
    bound: Tick,
    best: Tick,
}

impl Question {
    fn on(board: &Board) -> Question {
        let (bound, best) = (board.bound(), board.limit());
        let first = board.objective.first();
        match board.objective.second().filter(|_| bound.0 == best.0) {
            Some(measure) => Question { settled: Some((first, best.0)), measure, bound: bound.1, best: best.1 },
            None => Question { settled: None, measure: first, bound: bound.0, best: best.0 },
        }
    }

    fn key(&self, value: Tick) -> Key {
        self.settled.map_or((value, 0), |(_, first)| (first, value))
    }
}

/// A search for a solution that costs `cap` or less.
struct Probe<'a> {
    encoding: Encoding<'a>,
    cap: Tick,
}

pub struct Learner<'a> {
    relaxed: &'a Relaxed<'a>,
    reach: &'a Reach,
    aim: Aim,
    /// What `probe` and all below belong to.
    settled: Option<Cap>,
    probe: Option<Probe<'a>>,
    /// The cost of a relaxed solution. No bound from here can be higher.
    ceiling: Tick,
    /// How far above the bound the next cap lies, or 0 at first.
    stride: Tick,
    /// The effort of the last probe that ended, and what the next may take before a shorter stride is tried.
    last_effort: u64,
    allowance: u64,
    /// The plan that the search tries first.
    followed: Key,
}

impl<'a> Learner<'a> {
    pub fn new(relaxed: &'a Relaxed<'a>, reach: &'a Reach, aim: Aim) -> Learner<'a> {
        Learner {
            relaxed,
            reach,
            aim,
            settled: None,
            probe: None,
            ceiling: Tick::MAX,
            stride: 0,
            last_effort: 0,
            allowance: FIRST_ALLOWANCE,
            followed: (0, 0),
        }
    }

    /// Keeps the running probe if it can still raise the bound, and else starts one.
    fn probe(&mut self, question: &Question, highest: Tick) -> Option<Probe<'a>> {
        let old = self.probe.take();
        let is_overdue = |probe: &Probe| self.aim == Aim::Bound && probe.encoding.solver.effort > self.allowance;
        if let Some(probe) = old.as_ref().filter(|probe| probe.cap >= question.bound) {
            let mut cap = probe.cap.min(highest);
            if is_overdue(probe) {
                self.stride = (self.stride / 2).max(1);
                self.allowance *= 2;
                cap = cap.min(question.bound + self.stride - 1);
            }
            let mut probe = old?;
            if cap < probe.cap {
                probe.cap = cap;
                probe.encoding.tighten(cap);
            }
            return Some(probe);
        }
        if self.stride == 0 {
            self.stride = 1 + (highest - question.bound) / FIRST_STRIDE_DIVISOR;
        }
        // Close below the best cost, a bound takes nearly as long as a proof.
        let is_close = highest - question.bound < self.stride.saturating_add(self.stride / 2);
        let cap = if self.aim == Aim::Proof || is_close { highest } else { question.bound + self.stride - 1 };
        self.stride = cap + 1 - question.bound;
        let caps: Vec<Cap> = question.settled.into_iter().chain([(question.measure, cap)]).collect();
        let mut encoding = Encoding::new(self.relaxed, &caps)?;
        encoding.solver.effort += EFFORT_PER_OPERATION * self.relaxed.operations.len() as u64;
        old.inspect(|old| encoding.solver.take_experience(&old.encoding.solver));
        self.followed = (0, 0);
        Some(Probe { encoding, cap })
    }

    /// Effort grows about exponentially with the cap, so the last growth tells how far to go next.
    fn note_success(&mut self, effort: u64) {
        let growth = (effort as f64 / self.last_effort.max(1) as f64).max(1.0);
        let factor = if self.last_effort == 0 { 1.0 } else { (AIMED_GROWTH.ln() / growth.ln()).clamp(0.5, 1.5) };
        self.stride = (self.stride as f64 * factor).ceil() as Tick;
        self.last_effort = effort;
        self.allowance = FIRST_ALLOWANCE.max(ALLOWANCE_GROWTH * effort);
    }
}

impl Method for Learner<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        let question = Question::on(board);
        if question.settled != self.settled {
            *self = Learner { settled: question.settled, ..Learner::new(self.relaxed, self.reach, self.aim) };
        }
        let highest = question.best.min(self.ceiling) - 1;
        if highest < question.bound {
            return 0;
        }
        let Some(mut probe) = self.probe(&question, highest) else { return 0 };
        if self.followed != board.limit() {
            self.followed = board.limit();
            board.best().inspect(|plan| probe.encoding.follow(plan));
        }
        let before = probe.encoding.solver.effort;
        match probe.encoding.solver.solve(EFFORT_PER_SLICE) {
            Answer::Paused => {}
            Answer::NoSolution => {
                board.raise(question.key(probe.cap + 1));
                self.note_success(probe.encoding.solver.effort);
            }
            Answer::Solution => {
                self.ceiling = probe.encoding.cost().of(question.measure);
                if let Some(plan) = realise(self.relaxed, self.reach, &probe.encoding.sequence()) {
                    board.offer(&plan, None);
                }
            }
        }
        let effort = probe.encoding.solver.effort - before;
        self.probe = Some(probe);
        1 + effort / EFFORT_PER_NODE
    }
}
