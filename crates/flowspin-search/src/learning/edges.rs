//! Constraints of the form: if a literal holds, one time follows another by a gap.

use super::hours::Hours;
use super::trail::{Conflict, Literal, Point, Reason, Side, Trail, Value};

/// How far one time must follow another.
#[derive(Clone, Copy)]
pub struct Gap<'a> {
    pub length: Value,
    /// With these, only open time counts.
    pub hours: Option<Hours<'a>>,
}

impl Gap<'_> {
    pub fn of(length: Value) -> Gap<'static> {
        Gap { length, hours: None }
    }
}

/// One direction of a constraint. The other, which moves upper bounds, has the index with the last bit flipped.
struct Edge<'a> {
    from: Point,
    to: Point,
    gap: Gap<'a>,
    condition: Literal,
}

impl Edge<'_> {
    /// The bound that the side of `to` gets from a bound on the side of `from`.
    fn pushes_to(&self, from: Value) -> Value {
        let time = from + self.from.offset;
        let Gap { length, hours } = self.gap;
        hours.map_or(time + length, |hours| hours.first_with(hours.open_time(time) + length)) - self.to.offset
    }

    /// The weakest literal on `from` that pushes the side of `to` up to a bound.
    fn needs(&self, to: Value) -> Literal {
        let time = to + self.to.offset;
        let Gap { length, hours } = self.gap;
        self.from
            .at_least(hours.map_or(time - length, |hours| hours.first_with(hours.open_time(time - 1) + 1 - length)))
    }
}

/// What the inner loop needs of an edge.
#[derive(Clone, Copy)]
struct Arrow {
    to: Side,
    /// From side to side. Nothing if it depends on the hours.
    shift: Option<Value>,
    condition: Literal,
    edge: u32,
}

#[derive(Default)]
pub struct Edges<'a> {
    all: Vec<Edge<'a>>,
    /// By side: the edges that start there, and those whose condition is on it.
    leaving: Vec<Vec<Arrow>>,
    switched: Vec<Vec<u32>>,
}

impl<'a> Edges<'a> {
    pub fn add_variable(&mut self) {
        self.leaving.extend([Vec::new(), Vec::new()]);
        self.switched.extend([Vec::new(), Vec::new()]);
    }

    pub fn add(
        &mut self,
        trail: &mut Trail,
        from: Point,
        to: Point,
        gap: Gap<'a>,
        condition: Literal,
    ) -> Result<(), Conflict> {
        let hours = gap.hours.filter(|_| gap.length > 0);
        let forwards = Edge { from, to, gap: Gap { hours, ..gap }, condition };
        let gap = Gap { hours: hours.map(Hours::mirrored), ..gap };
        for edge in [forwards, Edge { from: to.negated(), to: from.negated(), gap, condition }] {
            let index = self.all.len() as u32;
            let shift = hours.is_none().then(|| edge.pushes_to(0));
            self.leaving[edge.from.side as usize].push(Arrow { to: edge.to.side, shift, condition, edge: index });
            self.switched[condition.side as usize].push(index);
            self.all.push(edge);
            self.apply(trail, index)?;
        }
        Ok(())
    }

    fn apply(&self, trail: &mut Trail, index: u32) -> Result<(), Conflict> {
        let edge = &self.all[index as usize];
        let value = edge.pushes_to(trail.bound(edge.from.side));
        self.push(trail, index, Literal { side: edge.to.side, value }, edge.condition)
    }

    #[inline(always)]
    fn push(&self, trail: &mut Trail, index: u32, pushed: Literal, condition: Literal) -> Result<(), Conflict> {
        if trail.holds(condition) {
            trail.set(pushed, Reason::Edge(index))
        } else if trail.holds(!pushed) && !trail.holds(!condition) {
            let too_late = 1 - trail.bound(pushed.side ^ 1);
            trail.set(!condition, Reason::NoRoom(index, too_late))
        } else {
            Ok(())
        }
    }

    /// Follows up a bound that has risen. Returns the number of edges that it looked at.
    pub fn propagate(&self, trail: &mut Trail, Literal { side, value }: Literal) -> Result<usize, Conflict> {
        for &index in &self.switched[side as usize] {
            self.apply(trail, index)?;
        }
        let arrows = &self.leaving[side as usize];
        for arrow in arrows {
            let value = match arrow.shift {
                Some(shift) => value + shift,
                None if trail.holds(!arrow.condition) => continue,
                None => self.all[arrow.edge as usize].pushes_to(value),
            };
            if value > trail.bound(arrow.to) {
                self.push(trail, arrow.edge, Literal { side: arrow.to, value }, arrow.condition)?;
            }
        }
        Ok(arrows.len())
    }

    /// Why an edge pushed its target to a literal.
    pub fn causes_of_push(&self, index: u32, pushed: Literal) -> [Literal; 2] {
        let edge = &self.all[index as usize];
        [edge.needs(pushed.value), edge.condition]
    }

    /// Why an edge cannot hold: it would push its target to `too_late`.
    pub fn causes_of_no_room(&self, index: u32, too_late: Value) -> [Literal; 2] {
        let edge = &self.all[index as usize];
        [edge.needs(too_late), !Literal { side: edge.to.side, value: too_late }]
    }
}
