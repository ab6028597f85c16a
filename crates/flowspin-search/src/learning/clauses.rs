//! Sets of literals of which at least one must hold. Each is watched by its first two.

use std::ops::Range;

use super::trail::{Conflict, Event, Literal, Reason, Trail, Value};

/// A learnt clause that spans no more levels than this is kept for good.
const FEW_LEVELS: u32 = 3;

struct Clause {
    literals: Range<usize>,
    /// How many levels its literals had when it was learnt. 0 for a clause of the problem.
    levels: u32,
    /// The number of the last conflict that it had a part in.
    last_use: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The watched literal is false once the side reaches this.
    threshold: Value,
    clause: u32,
    /// Another of its literals. While that holds, the clause needs no look.
    blocker: Literal,
}

#[derive(Default)]
pub struct Clauses {
    all: Vec<Clause>,
    literals: Vec<Literal>,
    /// By side.
    watches: Vec<Vec<Watch>>,
    pub learnt: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    fn watch(&mut self, literal: Literal, clause: u32, blocker: Literal) {
        let Literal { side, value } = !literal;
        self.watches[side as usize].push(Watch { threshold: value, clause, blocker });
    }

    /// It must have two literals or more, on different sides.
    pub fn add(&mut self, literals: &[Literal], levels: u32, last_use: u64) -> u32 {
        let number = self.all.len() as u32;
        let start = self.literals.len();
        self.literals.extend(literals);
        self.all.push(Clause { literals: start..self.literals.len(), levels, last_use });
        self.watch(literals[0], number, literals[1]);
        self.watch(literals[1], number, literals[0]);
        self.learnt += usize::from(levels > 0);
        number
    }

    pub fn literals(&self, clause: u32) -> &[Literal] {
        &self.literals[self.all[clause as usize].literals.clone()]
    }

    pub fn mark_used(&mut self, clause: u32, conflict: u64) {
        self.all[clause as usize].last_use = conflict;
    }

    /// Looks at the clauses whose watched literal an event has made false. Returns the effort.
    pub fn propagate(&mut self, trail: &mut Trail, event: &Event) -> Result<usize, Conflict> {
        let side = event.literal.side as usize;
        let mut watches = std::mem::take(&mut self.watches[side]);
        let mut effort = watches.len() / 2;
        let mut outcome = Ok(());
        let mut index = 0;
        while outcome.is_ok()
            && let Some(watch) = watches.get_mut(index)
        {
            index += 1;
            if watch.threshold > event.literal.value || watch.threshold <= event.old_value || trail.holds(watch.blocker)
            {
                continue;
            }
            let clause = watch.clause;
            let literals = &mut self.literals[self.all[clause as usize].literals.clone()];
            effort += literals.len();
            if literals[0].side == event.literal.side ^ 1 {
                literals.swap(0, 1);
            }
            let other = literals[0];
            watch.blocker = other;
            if trail.holds(other) {
                continue;
            }
            match literals[2..].iter().position(|&literal| !trail.holds(!literal)) {
                Some(position) => {
                    literals.swap(1, position + 2);
                    let literal = literals[1];
                    self.watch(literal, clause, other);
                    index -= 1;
                    watches.swap_remove(index);
                }
                None => outcome = trail.set(other, Reason::Clause(clause)),
            }
        }
        self.watches[side] = watches;
        outcome.map(|()| effort)
    }

    /// Drops the half of the learnt clauses that has gone unused for longest, and all that hold for good.
    /// There must be no decision, and nothing left to propagate.
    pub fn forget(&mut self, trail: &Trail) {
        let old = std::mem::take(&mut self.all);
        let literals = std::mem::take(&mut self.literals);
        let mut uses: Vec<u64> =
            old.iter().filter(|clause| clause.levels > FEW_LEVELS).map(|clause| clause.last_use).collect();
        uses.sort_unstable();
        let median_use = uses.get(uses.len() / 2).copied().unwrap_or(0);
        self.watches.iter_mut().for_each(Vec::clear);
        self.learnt = 0;
        let mut open = Vec::new();
        for clause in old.into_iter().filter(|clause| clause.levels <= FEW_LEVELS || clause.last_use >= median_use) {
            let own = &literals[clause.literals];
            if !own.iter().any(|&literal| trail.holds(literal)) {
                open.clear();
                open.extend(own.iter().filter(|&&literal| trail.is_open(literal)));
                self.add(&open, clause.levels, clause.last_use);
            }
        }
    }
}
