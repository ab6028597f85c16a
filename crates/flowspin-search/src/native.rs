//! Runs the native engine on a board.

use flowspin_model::{Board, Key, Objective, Plan, Plant, StoppedBy};

use crate::Rules;
use crate::exact::{Memory, Pause, Search, Tables};

#[derive(Clone, Debug)]
pub struct Settings {
    pub memory_mb: u64,
    pub threads: usize,
    pub seed: u64,
    pub rules: Rules,
}

/// A bound on every schedule of a plant, found without search.
pub fn lower_bound(plant: &Plant, objective: Objective) -> Key {
    Search::new(&Tables::new(plant, objective, Rules::ALL)).bound()
}

/// Searches, posts what it finds on the board, and tells why it ended. `start` is a legal plan to improve on.
pub fn solve(board: &Board, settings: &Settings, start: Option<&Plan>) -> StoppedBy {
    let plant = board.plant;
    for plan in start.into_iter().chain([&Plan::serial(plant)]) {
        board.offer(&plan.compacted(plant), None);
    }
    let tables = Tables::new(plant, board.objective, settings.rules);
    let (mut search, memory) = (Search::new(&tables), Memory::new(settings.memory_mb as usize * 750_000));
    board.raise(search.bound());
    let slice = (40_000 / plant.items.len() as u64).max(1);
    loop {
        if let Some(stopped) = board.stopped() {
            return stopped;
        }
        let before = search.nodes;
        match search.run(&memory, board.limit(), before + slice) {
            Pause::Found(plan) => drop(board.offer(&plan, None)),
            Pause::Budget => {}
            Pause::Exhausted => board.exhausted(),
        }
        board.count_states(search.nodes - before);
    }
}
