//! A limit on a weighted sum of how far some times pass their due dates.

use super::trail::{Conflict, Literal, Point, Trail, Value};

#[derive(Clone, Copy)]
pub struct Term {
    pub finish: Point,
    pub due: i64,
    /// Above 0.
    pub weight: i64,
}

pub struct Budget {
    pub terms: Vec<Term>,
    pub most: i64,
}

impl Term {
    fn lateness(&self, trail: &Trail) -> i64 {
        (i64::from(trail.least(self.finish)) - self.due).max(0)
    }
}

impl Budget {
    pub fn spent(&self, trail: &Trail) -> i64 {
        self.terms.iter().fold(0, |sum, term| term.lateness(trail).saturating_mul(term.weight).saturating_add(sum))
    }

    /// No term may take more than the others leave. `causes` is scratch space. Returns the effort.
    pub fn propagate(&self, trail: &mut Trail, causes: &mut Vec<Literal>) -> Result<usize, Conflict> {
        let left = self.most - self.spent(trail);
        if left < 0 {
            self.blame(trail, None, -left - 1, causes);
            return trail.infer(!Literal::TRUE, causes).map(|()| 0);
        }
        let mut effort = self.terms.len();
        for (index, term) in self.terms.iter().enumerate() {
            let latest = term.due + term.lateness(trail) + left / term.weight;
            if latest < -i64::from(trail.least(term.finish.negated())) {
                self.blame(trail, Some(index), term.weight - 1 - left % term.weight, causes);
                trail.infer(term.finish.at_most(latest as Value), causes)?;
                effort += self.terms.len();
            }
        }
        Ok(effort)
    }

    /// The bounds of the late terms but one, weakened by as much as `slack` allows.
    fn blame(&self, trail: &Trail, but: Option<usize>, mut slack: i64, causes: &mut Vec<Literal>) {
        causes.clear();
        for (_, term) in self.terms.iter().enumerate().filter(|&(index, _)| Some(index) != but) {
            let lateness = term.lateness(trail);
            let forgiven = lateness.min(slack / term.weight);
            slack -= forgiven * term.weight;
            if forgiven < lateness {
                let time = (term.due + lateness - forgiven).max(0);
                causes.push(term.finish.at_least(time as Value));
            }
        }
    }
}
