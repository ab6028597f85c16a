//! Turns a dead end into a clause: it replaces the latest bounds by their causes, until one is left on its level.

use std::collections::BinaryHeap;

use super::branching::Branching;
use super::clauses::Clauses;
use super::edges::Edges;
use super::trail::{Conflict, Literal, Reason, Trail, Value};

/// How many causes deep it looks for a proof that a literal adds nothing to a clause.
const DEEPEST_LOOK: u32 = 8;
const UNWANTED: Value = Value::MIN;

/// All that can tell why a bound rose.
pub struct Record<'r, 'a> {
    pub trail: &'r Trail,
    pub clauses: &'r Clauses,
    pub edges: &'r Edges<'a>,
}

impl Record<'_, '_> {
    /// Adds literals that held before `literal`, and imply it.
    fn add_causes(&self, literal: Literal, reason: Reason, causes: &mut Vec<Literal>) {
        match reason {
            Reason::Decision => unreachable!("a decision is the last literal of its level"),
            Reason::Clause(clause) => {
                let others = self.clauses.literals(clause).iter().filter(|other| other.side != literal.side);
                causes.extend(others.map(|&other| !other));
            }
            Reason::Edge(edge) => causes.extend(self.edges.causes_of_push(edge, literal)),
            Reason::NoRoom(edge, too_late) => causes.extend(self.edges.causes_of_no_room(edge, too_late)),
            Reason::Listed(first, count) => causes.extend(&self.trail.causes[first as usize..][..count as usize]),
        }
    }
}

#[derive(Clone, Copy)]
struct Blamed {
    literal: Literal,
    event: u32,
}

#[derive(Default)]
pub struct Analysis {
    /// The first literal is the one to set, and the second is on the level to go back to.
    pub clause: Vec<Literal>,
    pub back_to: u32,
    pub levels: u32,
    pub used_clauses: Vec<u32>,
    pub effort: usize,
    /// The events that are blamed, and by event the value that is needed of it.
    pending: BinaryHeap<u32>,
    wanted: Vec<Value>,
    blamed: Vec<Blamed>,
    /// By side: its entry in `blamed`.
    of_side: Vec<Option<Blamed>>,
    /// The events for which a look has failed are marked in `wanted`, and listed here.
    needed: Vec<u32>,
    causes: Vec<Literal>,
}

impl Analysis {
    pub fn add_variable(&mut self) {
        self.of_side.extend([None; 2]);
    }

    fn blame_causes(&mut self, trail: &Trail, branching: &mut Branching) {
        self.effort += self.causes.len();
        for literal in self.causes.drain(..) {
            let Some(event) = trail.event_of(literal) else { continue };
            let wanted = &mut self.wanted[event as usize];
            if *wanted == UNWANTED {
                self.pending.push(event);
                branching.bump(literal);
            }
            *wanted = literal.value.max(*wanted);
        }
    }

    fn take_latest(&mut self, trail: &Trail) -> Option<Blamed> {
        let event = self.pending.pop()?;
        let value = std::mem::replace(&mut self.wanted[event as usize], UNWANTED);
        Some(Blamed { literal: Literal { value, ..trail.events[event as usize].literal }, event })
    }

    /// Fills in the clause. False if no decision is to blame, so that there is no solution.
    pub fn learn(&mut self, record: &Record, conflict: Conflict, branching: &mut Branching) -> bool {
        let trail = record.trail;
        self.wanted.resize(self.wanted.len().max(trail.events.len()), UNWANTED);
        self.used_clauses.clear();
        let opposite = Literal { side: conflict.literal.side ^ 1, value: trail.bound(conflict.literal.side ^ 1) };
        record.add_causes(!opposite, conflict.reason, &mut self.causes);
        self.causes.push(if matches!(conflict.reason, Reason::Edge(_)) { opposite } else { !conflict.literal });
        let level_of = |event: u32| trail.events[event as usize].level;
        let last = loop {
            self.blame_causes(trail, branching);
            let Some(latest) = self.take_latest(trail) else { return false };
            if self.pending.peek().is_none_or(|&next| level_of(next) < level_of(latest.event)) {
                break latest;
            }
            let reason = trail.events[latest.event as usize].reason;
            if let Reason::Clause(clause) = reason {
                self.used_clauses.push(clause);
            }
            record.add_causes(latest.literal, reason, &mut self.causes);
        };
        self.blamed.clear();
        let mut next = Some(last);
        while let Some(blamed) = next {
            // The latest literal on a side implies the others there.
            if self.of_side[blamed.literal.side as usize].is_none() {
                self.of_side[blamed.literal.side as usize] = Some(blamed);
                self.blamed.push(blamed);
            }
            next = self.take_latest(trail);
        }
        self.write_clause(record);
        true
    }

    fn write_clause(&mut self, record: &Record) {
        self.clause.clear();
        self.back_to = 0;
        self.levels = 0;
        let mut last_level = 0;
        for index in 0..self.blamed.len() {
            let blamed = self.blamed[index];
            if index > 0 && self.follows_from_the_rest(record, blamed, blamed.event, DEEPEST_LOOK) {
                continue;
            }
            let level = record.trail.events[blamed.event as usize].level;
            self.clause.push(!blamed.literal);
            if self.clause.len() == 2 {
                self.back_to = level;
            }
            self.levels += u32::from(level != last_level);
            last_level = level;
        }
        self.blamed.iter().for_each(|blamed| self.of_side[blamed.literal.side as usize] = None);
        self.needed.drain(..).for_each(|event| self.wanted[event as usize] = UNWANTED);
    }

    /// Whether a literal follows from blamed ones that held before the event `before`.
    fn follows_from_the_rest(&mut self, record: &Record, blamed: Blamed, before: u32, depth: u32) -> bool {
        let reason = record.trail.events[blamed.event as usize].reason;
        if depth == 0 || matches!(reason, Reason::Decision) || self.wanted[blamed.event as usize] != UNWANTED {
            return false;
        }
        let first = self.causes.len();
        record.add_causes(blamed.literal, reason, &mut self.causes);
        let follows = (first..self.causes.len()).all(|index| {
            let literal = self.causes[index];
            self.effort += 1;
            let implies = |other: Blamed| other.literal.value >= literal.value && other.event < before;
            self.of_side[literal.side as usize].is_some_and(implies)
                || (record.trail.event_of(literal)).is_none_or(|event| {
                    self.follows_from_the_rest(record, Blamed { literal, event }, before, depth - 1)
                })
        });
        self.causes.truncate(first);
        if !follows {
            self.wanted[blamed.event as usize] = 0;
            self.needed.push(blamed.event);
        }
        follows
    }
}
