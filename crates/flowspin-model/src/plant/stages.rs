//! The sets of finished steps that a product can be in.

use rustc_hash::FxHashMap;

use crate::layout::Product;
use crate::limits;

/// A set of one product's steps.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct StepSet([u64; limits::STEPS / 64]);

impl StepSet {
    pub fn has(self, step: usize) -> bool {
        self.0[step / 64] >> (step % 64) & 1 == 1
    }

    fn with(mut self, step: usize) -> StepSet {
        self.0[step / 64] |= 1 << (step % 64);
        self
    }

    fn joined(self, other: StepSet) -> StepSet {
        StepSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    fn covers(self, other: StepSet) -> bool {
        self.0.iter().zip(other.0).all(|(mine, other)| other & !mine == 0)
    }
}

/// A set of steps that are finished or ruled out, and each step that may follow.
pub struct Stage {
    pub done: StepSet,
    pub open: Vec<OpenStep>,
}

#[derive(Clone, Copy)]
pub struct OpenStep {
    pub step: usize,
    /// The stage that it leads to.
    pub next: u32,
}

/// The stage of an item that has made these steps, in an order that its product allows.
pub fn stage_after<'a>(product: &Product, stages: &[Stage], made: impl Iterator<Item = &'a String>) -> u32 {
    let numbers = made.filter_map(|name| product.steps.iter().position(|step| step.id == *name));
    let settled =
        numbers.flat_map(|step| product.ruled_out_by(step).chain([step])).fold(StepSet::default(), StepSet::with);
    stages.iter().position(|stage| stage.done == settled).expect("the state was validated") as u32
}

/// All stages of a product in order of the steps made, or nothing if there are too many.
pub fn stages(product: &Product) -> Option<Vec<Stage>> {
    let set = |steps: Vec<usize>| steps.into_iter().fold(StepSet::default(), StepSet::with);
    let before: Vec<StepSet> = product.predecessors().into_iter().map(set).collect();
    let settles: Vec<StepSet> =
        (0..before.len()).map(|step| set(product.ruled_out_by(step).collect()).with(step)).collect();
    let mut stages = vec![Stage { done: StepSet::default(), open: Vec::new() }];
    let mut numbers = FxHashMap::default();
    let mut index = 0;
    while let Some(&Stage { done, .. }) = stages.get(index) {
        for step in (0..before.len()).filter(|&step| !done.has(step) && done.covers(before[step])) {
            let after = done.joined(settles[step]);
            let next = *numbers.entry(after).or_insert_with(|| {
                stages.push(Stage { done: after, open: Vec::new() });
                stages.len() as u32 - 1
            });
            stages[index].open.push(OpenStep { step, next });
        }
        if stages.len() > limits::STAGES {
            return None;
        }
        index += 1;
    }
    Some(stages)
}
