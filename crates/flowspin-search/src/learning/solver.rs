//! Holds the constraints, and searches: decide, propagate, learn from a dead end, go back.

use super::analysis::{Analysis, Record};
use super::branching::Branching;
use super::budget::Budget;
use super::clauses::Clauses;
use super::edges::{Edges, Gap};
use super::hours::Hours;
use super::machines::{Machine, Task};
use super::trail::{Conflict, Literal, Point, Reason, Trail, Value};

/// The search starts from the top after this many dead ends, and then after ever more.
const FIRST_PATIENCE: f64 = 100.0;
const PATIENCE_GROWTH: f64 = 1.02;
/// With more learnt clauses than this, half are forgotten. The number grows by `MORE_CLAUSES` each time.
const FIRST_CLAUSES: usize = 3000;
const MORE_CLAUSES: usize = 200;
/// Effort is counted in edges looked at. An event and a cause in an analysis take about this much.
const EFFORT_PER_EVENT: u64 = 8;
const EFFORT_PER_CAUSE: u64 = 4;

pub enum Answer {
    /// All choices are made, and the least values of all variables are a solution.
    Solution,
    NoSolution,
    Paused,
}

#[derive(Default)]
pub struct Solver<'a> {
    trail: Trail,
    clauses: Clauses,
    edges: Edges<'a>,
    machines: Vec<[Machine<'a>; 2]>,
    budgets: Vec<Budget>,
    /// By variable: the machines that it has a bearing on.
    machines_of: Vec<Vec<u32>>,
    /// The machines that must be looked at again, and by machine whether it is among them.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    analysis: Analysis,
    branching: Branching,
    causes: Vec<Literal>,
    /// The events before this have been followed up.
    followed: usize,
    has_no_solution: bool,
    conflicts: u64,
    restart_at: u64,
    patience: f64,
    most_clauses: usize,
    /// In steps of a few nanoseconds.
    pub effort: u64,
}

impl<'a> Solver<'a> {
    pub fn new() -> Solver<'a> {
        let mut solver = Solver { patience: FIRST_PATIENCE, most_clauses: FIRST_CLAUSES, ..Solver::default() };
        solver.add_number(0, 0);
        solver
    }

    pub fn add_number(&mut self, least: Value, most: Value) -> Point {
        self.has_no_solution |= least > most;
        self.clauses.add_variable();
        self.edges.add_variable();
        self.analysis.add_variable();
        self.branching.add_variable();
        self.machines_of.push(Vec::new());
        Point { side: self.trail.add_variable(least, most.max(least)), offset: 0 }
    }

    /// A literal for the search to decide, which has to do with two times.
    pub fn add_choice(&mut self, times: [Point; 2]) -> Literal {
        let literal = self.add_number(0, 1).at_least(1);
        self.branching.add_choice(literal, times);
        literal
    }

    pub fn prefer(&mut self, choice: Literal, holds: bool) {
        self.branching.likely[choice.variable()] = holds == (choice.value == 1);
    }

    /// Its literals must be on different variables, unless they are constant.
    pub fn add_clause(&mut self, literals: &[Literal]) {
        self.go_back(0);
        if literals.iter().any(|&literal| self.trail.holds(literal)) {
            return;
        }
        let open: Vec<Literal> = literals.iter().copied().filter(|&literal| self.trail.is_open(literal)).collect();
        match open[..] {
            [] => self.has_no_solution = true,
            [only] => self.has_no_solution |= self.trail.set(only, Reason::Decision).is_err(),
            _ => drop(self.clauses.add(&open, 0, 0)),
        }
    }

    pub fn add_edge(&mut self, from: Point, to: Point, gap: Gap<'a>, condition: Literal) {
        self.has_no_solution |= self.edges.add(&mut self.trail, from, to, gap, condition).is_err();
    }

    /// Only speeds up the search: edges must keep the tasks apart.
    pub fn add_machine(&mut self, tasks: Vec<Task>, hours: Option<Hours<'a>>) {
        let number = self.machines.len() as u32;
        for task in &tasks {
            for side in [task.start.side, task.end.side, task.presence.side] {
                self.machines_of[side as usize / 2].push(number);
            }
        }
        self.machines.push(Machine::both_ways(tasks, hours));
        self.stale.push(number);
        self.is_stale.push(true);
    }

    pub fn add_budget(&mut self, budget: Budget) -> usize {
        self.budgets.push(budget);
        self.budgets.len() - 1
    }

    pub fn cut_budget(&mut self, budget: usize, most: i64) {
        self.go_back(0);
        self.budgets[budget].most = most.min(self.budgets[budget].most);
    }

    /// Starts with what another solver of the same variables has found worth deciding first.
    pub fn take_experience(&mut self, other: &Solver) {
        let highest = other.branching.activities.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for (own, other) in self.branching.activities.iter_mut().zip(&other.branching.activities) {
            *own += other / highest;
        }
    }

    pub fn least(&self, point: Point) -> Value {
        self.trail.least(point)
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.trail.holds(literal)
    }

    fn go_back(&mut self, level: u32) {
        self.trail.go_back(level);
        self.branching.go_back(level);
        self.followed = self.followed.min(self.trail.events.len());
    }

    fn follow_events(&mut self) -> Result<(), Conflict> {
        while let Some(&event) = self.trail.events.get(self.followed) {
            self.followed += 1;
            self.effort += EFFORT_PER_EVENT + self.clauses.propagate(&mut self.trail, &event)? as u64;
            if self.trail.bound(event.literal.side) > event.literal.value {
                continue;
            }
            self.effort += self.edges.propagate(&mut self.trail, event.literal)? as u64;
            for &machine in &self.machines_of[event.literal.variable()] {
                if !std::mem::replace(&mut self.is_stale[machine as usize], true) {
                    self.stale.push(machine);
                }
            }
        }
        Ok(())
    }

    /// The dearer constraints wait until the cheaper ones have nothing left to say.
    fn propagate(&mut self) -> Result<(), Conflict> {
        loop {
            self.follow_events()?;
            for budget in &self.budgets {
                self.effort += budget.propagate(&mut self.trail, &mut self.causes)? as u64;
            }
            while self.followed == self.trail.events.len() {
                let Some(machine) = self.stale.pop() else { return Ok(()) };
                self.is_stale[machine as usize] = false;
                for direction in &mut self.machines[machine as usize] {
                    self.effort += direction.propagate(&mut self.trail, &mut self.causes)? as u64;
                }
            }
        }
    }

    fn learn(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        let record = Record { trail: &self.trail, clauses: &self.clauses, edges: &self.edges };
        if self.trail.level() == 0 || !self.analysis.learn(&record, conflict, &mut self.branching) {
            self.has_no_solution = true;
            return;
        }
        self.branching.end_conflict();
        self.effort += EFFORT_PER_CAUSE * std::mem::take(&mut self.analysis.effort) as u64;
        self.analysis.used_clauses.iter().for_each(|&clause| self.clauses.mark_used(clause, self.conflicts));
        self.go_back(self.analysis.back_to);
        self.stale.drain(..).for_each(|machine| self.is_stale[machine as usize] = false);
        let Analysis { clause, levels, .. } = &self.analysis;
        let reason = match clause.len() {
            1 => Reason::Decision,
            _ => Reason::Clause(self.clauses.add(clause, *levels, self.conflicts)),
        };
        if let Err(conflict) = self.trail.set(clause[0], reason) {
            self.learn(conflict);
        }
    }

    /// Searches on for about so much effort.
    pub fn solve(&mut self, effort: u64) -> Answer {
        let until = self.effort + effort;
        while !self.has_no_solution {
            if let Err(conflict) = self.propagate() {
                self.learn(conflict);
            } else if self.effort >= until {
                return Answer::Paused;
            } else if self.conflicts >= self.restart_at {
                self.restart_at = self.conflicts + self.patience as u64;
                self.patience *= PATIENCE_GROWTH;
                self.go_back(0);
            } else if self.trail.level() == 0 && self.clauses.learnt > self.most_clauses {
                self.clauses.forget(&self.trail);
                self.most_clauses = self.most_clauses.max(self.clauses.learnt) + MORE_CLAUSES;
            } else if let Some(literal) = self.branching.next(&self.trail, &mut self.effort) {
                self.trail.begin_level();
                self.has_no_solution |= self.trail.set(literal, Reason::Decision).is_err();
            } else {
                self.trail.begin_level();
                return Answer::Solution;
            }
        }
        Answer::NoSolution
    }
}
