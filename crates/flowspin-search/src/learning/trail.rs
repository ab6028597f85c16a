//! The bounds of all variables, and the record of how they came about.

use std::ops::Not;

pub type Value = i32;
/// No bound or gap is larger, so that the sum of three cannot overflow.
pub const LARGEST: Value = 1 << 29;

/// A variable has two sides: itself, at an even number, and its negative, at the next.
/// So an upper bound is a lower bound on the other side, and all code deals in lower bounds.
pub type Side = u32;

/// The claim that a side is at least `value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    pub side: Side,
    pub value: Value,
}

impl Literal {
    /// The first variable is the constant 0.
    pub const TRUE: Literal = Literal { side: 0, value: 0 };

    pub fn variable(self) -> usize {
        self.side as usize / 2
    }
}

impl Not for Literal {
    type Output = Literal;

    #[inline]
    fn not(self) -> Literal {
        Literal { side: self.side ^ 1, value: 1 - self.value }
    }
}

/// A side plus a constant.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub side: Side,
    pub offset: Value,
}

impl Point {
    pub fn plus(self, amount: Value) -> Point {
        Point { offset: self.offset + amount, ..self }
    }

    pub fn negated(self) -> Point {
        Point { side: self.side ^ 1, offset: -self.offset }
    }

    #[inline]
    pub fn at_least(self, value: Value) -> Literal {
        Literal { side: self.side, value: value - self.offset }
    }

    #[inline]
    pub fn at_most(self, value: Value) -> Literal {
        !self.at_least(value + 1)
    }
}

/// Why a bound rose.
#[derive(Clone, Copy)]
pub enum Reason {
    Decision,
    Clause(u32),
    /// An edge pushed its target.
    Edge(u32),
    /// An edge cannot hold, as it would push its target to this.
    NoRoom(u32, Value),
    /// So many literals, from this index of the trail's `causes` on.
    Listed(u32, u32),
}

#[derive(Clone, Copy)]
pub struct Event {
    pub literal: Literal,
    pub old_value: Value,
    /// The event before it on the same side.
    pub previous: u32,
    pub level: u32,
    pub reason: Reason,
}

/// A literal is false, and yet there is a reason for it.
pub struct Conflict {
    pub literal: Literal,
    pub reason: Reason,
}

const NO_EVENT: u32 = u32::MAX;

/// Where a level of decisions begins.
struct Level {
    events: usize,
    causes: usize,
}

#[derive(Default)]
pub struct Trail {
    /// By side.
    least: Vec<Value>,
    latest_event: Vec<u32>,
    pub events: Vec<Event>,
    pub causes: Vec<Literal>,
    levels: Vec<Level>,
}

impl Trail {
    pub fn add_variable(&mut self, least: Value, most: Value) -> Side {
        self.least.extend([least, -most]);
        self.latest_event.extend([NO_EVENT; 2]);
        self.least.len() as Side - 2
    }

    #[inline]
    pub fn bound(&self, side: Side) -> Value {
        self.least[side as usize]
    }

    #[inline]
    pub fn least(&self, point: Point) -> Value {
        self.bound(point.side) + point.offset
    }

    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.bound(literal.side) >= literal.value
    }

    #[inline]
    pub fn is_open(&self, literal: Literal) -> bool {
        !self.holds(literal) && !self.holds(!literal)
    }

    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub fn set(&mut self, literal: Literal, reason: Reason) -> Result<(), Conflict> {
        if self.holds(literal) {
            return Ok(());
        }
        if self.holds(!literal) {
            return Err(Conflict { literal, reason });
        }
        let side = literal.side as usize;
        let old_value = std::mem::replace(&mut self.least[side], literal.value);
        let previous = std::mem::replace(&mut self.latest_event[side], self.events.len() as u32);
        self.events.push(Event { literal, old_value, previous, level: self.level(), reason });
        Ok(())
    }

    /// Sets a literal that follows from some that hold.
    pub fn infer(&mut self, literal: Literal, causes: &[Literal]) -> Result<(), Conflict> {
        debug_assert!(causes.iter().all(|&cause| self.holds(cause)));
        let reason = Reason::Listed(self.causes.len() as u32, causes.len() as u32);
        self.causes.extend(causes);
        self.set(literal, reason)
    }

    pub fn begin_level(&mut self) {
        self.levels.push(Level { events: self.events.len(), causes: self.causes.len() });
    }

    /// Undoes all above a level.
    pub fn go_back(&mut self, level: u32) {
        let Some(&Level { events, causes }) = self.levels.get(level as usize) else { return };
        for event in self.events.drain(events..).rev() {
            self.least[event.literal.side as usize] = event.old_value;
            self.latest_event[event.literal.side as usize] = event.previous;
        }
        self.causes.truncate(causes);
        self.levels.truncate(level as usize);
    }

    /// The event that made a literal hold. Nothing if it holds with no decision.
    #[inline]
    pub fn event_of(&self, literal: Literal) -> Option<u32> {
        debug_assert!(self.holds(literal));
        let mut index = self.latest_event[literal.side as usize];
        loop {
            let event = self.events.get(index as usize).filter(|event| event.level > 0)?;
            if event.old_value < literal.value {
                return Some(index);
            }
            index = event.previous;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_literal_is_blamed_on_the_first_event_that_implies_it() {
        let mut trail = Trail::default();
        let time = Point { side: trail.add_variable(0, 9), offset: 0 };
        for value in [2, 5, 7] {
            assert!(trail.set(time.at_least(value), Reason::Decision).is_ok());
            trail.begin_level();
        }
        assert_eq!([2, 3, 5, 6].map(|value| trail.event_of(time.at_least(value))), [None, Some(1), Some(1), Some(2)]);
        assert!(trail.set(time.at_most(6), Reason::Decision).is_err());
        trail.go_back(1);
        assert_eq!(trail.least(time), 5);
    }
}
