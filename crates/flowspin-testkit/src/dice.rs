//! Random choices.

use flowspin_model::Time;

pub struct Dice<'a> {
    /// Picks a number below its argument.
    pub roll: &'a mut dyn FnMut(usize) -> usize,
    pub longest_time: usize,
}

impl Dice<'_> {
    pub fn below(&mut self, choices: usize) -> usize {
        (self.roll)(choices)
    }

    pub fn one_in(&mut self, choices: usize) -> bool {
        self.below(choices) == choices - 1
    }

    pub fn time(&mut self) -> Time {
        Time::whole(self.below(self.longest_time + 1) as i64)
    }
}
