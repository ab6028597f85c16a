//! Which choice to decide next: one that had much to do with recent dead ends, and whose times have little room.

use super::trail::{Literal, Point, Trail};

/// Each dead end counts this much more than the one before.
const GROWTH: f64 = 1.04;
/// Past this, all activities are scaled down.
const HIGHEST: f64 = 1e100;
/// A choice gets this share of the activity of its two times, so that it is tried before it has had a part itself.
const SHARE_OF_TIMES: f64 = 0.1;
/// No activity is lower, so that the room of the times decides at first.
const LOWEST: f64 = 1e-3;

/// A yes-or-no variable, and the two times that it is about.
struct Choice {
    literal: Literal,
    times: [Point; 2],
}

pub struct Branching {
    choices: Vec<Choice>,
    /// By variable.
    pub activities: Vec<f64>,
    /// By variable: the answer to try first.
    pub likely: Vec<bool>,
    step: f64,
    /// The choices before this are made. The list has that number for each level.
    made: usize,
    made_by_level: Vec<usize>,
}

impl Default for Branching {
    fn default() -> Branching {
        Branching {
            choices: Vec::new(),
            activities: Vec::new(),
            likely: Vec::new(),
            step: 1.0,
            made: 0,
            made_by_level: Vec::new(),
        }
    }
}

impl Branching {
    pub fn add_variable(&mut self) {
        self.activities.push(LOWEST);
        self.likely.push(false);
    }

    pub fn add_choice(&mut self, literal: Literal, times: [Point; 2]) {
        self.choices.push(Choice { literal, times });
    }

    #[inline]
    pub fn bump(&mut self, literal: Literal) {
        self.activities[literal.variable()] += self.step;
    }

    pub fn end_conflict(&mut self) {
        self.step *= GROWTH;
        if self.step > HIGHEST {
            self.activities.iter_mut().for_each(|activity| *activity = *activity / HIGHEST + LOWEST);
            self.step /= HIGHEST;
        }
    }

    pub fn go_back(&mut self, level: u32) {
        if let Some(&made) = self.made_by_level.get(level as usize) {
            self.made = made;
            self.made_by_level.truncate(level as usize);
        }
    }

    /// Nothing if all choices are made. Adds to `effort`.
    pub fn next(&mut self, trail: &Trail, effort: &mut u64) -> Option<Literal> {
        let mut best = None;
        let mut highest = -1.0;
        *effort += (self.choices.len() - self.made) as u64;
        for index in self.made..self.choices.len() {
            let Choice { literal, times } = self.choices[index];
            if !trail.is_open(literal) {
                self.choices.swap(index, self.made);
                self.made += 1;
                continue;
            }
            let own = self.activities[literal.variable()];
            let of_times = self.activities[times[0].side as usize / 2] + self.activities[times[1].side as usize / 2];
            let room = |time: Point| -trail.bound(time.side ^ 1) - trail.bound(time.side) + 1;
            let rooms = f64::from(room(times[0]) + room(times[1]));
            let score = (own + SHARE_OF_TIMES * of_times) / rooms;
            if score > highest {
                highest = score;
                best = Some(literal);
            }
        }
        self.made_by_level.push(self.made);
        best.map(|literal| if self.likely[literal.variable()] { literal } else { !literal })
    }
}
