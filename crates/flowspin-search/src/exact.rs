//! Exact depth-first branch-and-bound, which can be paused, and split between threads.

use std::sync::{Mutex, PoisonError};

use flowspin_model::plant::HopId;
use flowspin_model::{Key, Plan};

use crate::events::{Floor, Judge, Memory, Next, Tables};

/// A decision on the current path.
struct Branch {
    /// The length of the undo log before it.
    mark: usize,
    item: usize,
    hop: HopId,
    /// The answer that is still to be tried: true to move, false to wait.
    untried: Option<bool>,
}

/// Why a search returned.
pub enum Pause {
    /// A schedule below the limit.
    Found(Plan),
    /// The budget is used up.
    Budget,
    /// Nothing below the limit is left.
    Exhausted,
}

/// The search of one subtree.
struct Walk<'a> {
    floor: Floor<'a>,
    path: Vec<Branch>,
    /// Whether the floor is at a state that is still to be explored.
    alive: bool,
}

impl<'a> Walk<'a> {
    fn run(&mut self, judge: &mut Judge, memory: &Memory, limit: Key, budget: &mut u64) -> Pause {
        while *budget > 0 {
            if !self.alive && !self.backtrack() {
                return Pause::Exhausted;
            }
            *budget -= 1;
            let next = if self.alive { self.floor.advance() } else { Next::Dead };
            self.alive = false;
            match next {
                Next::Choice(item, hop)
                    if judge.bound(&self.floor, limit) < limit && !judge.is_dominated(&self.floor, memory) =>
                {
                    let moves = !judge.outlook.better_way_opens_soon(&self.floor, item, hop);
                    self.path.push(Branch { mark: self.floor.mark(), item, hop, untried: Some(!moves) });
                    self.alive = self.floor.decide(item, hop, moves);
                }
                Next::Done if self.floor.cost.key(self.floor.tables.objective) < limit => {
                    return Pause::Found(Plan { turns: self.floor.turns.clone() });
                }
                _ => {}
            }
        }
        Pause::Budget
    }

    /// Tries the other answer of the latest decision that has one left.
    fn backtrack(&mut self) -> bool {
        while let Some(branch) = self.path.last_mut() {
            if let Some(moves) = branch.untried.take() {
                self.floor.undo_to(branch.mark);
                self.alive = self.floor.decide(branch.item, branch.hop, moves);
                return true;
            }
            self.path.pop();
        }
        false
    }

    /// Gives away the untried answer that is nearest to the root, and so has the largest subtree.
    fn split(&mut self) -> Option<Walk<'a>> {
        let branch = self.path.iter_mut().find(|branch| branch.untried.is_some())?;
        let (mut floor, moves) = (self.floor.clone(), branch.untried.take()?);
        floor.undo_to(branch.mark);
        let alive = floor.decide(branch.item, branch.hop, moves);
        Some(Walk { floor, path: Vec::new(), alive })
    }
}

struct Walks<'a> {
    waiting: Vec<Walk<'a>>,
    /// The waiting ones and those that some thread holds.
    open: usize,
    /// Whether a thread has come and found none waiting.
    wanted: bool,
}

/// One search of the whole tree, in which any number of threads take turns.
pub struct Search<'a> {
    walks: Mutex<Walks<'a>>,
    memory: Memory,
}

impl<'a> Search<'a> {
    pub fn new(tables: &'a Tables<'a>, memory_bytes: usize) -> Search<'a> {
        let whole = Walk { floor: Floor::new(tables), path: Vec::new(), alive: true };
        Search {
            walks: Mutex::new(Walks { waiting: vec![whole], open: 1, wanted: false }),
            memory: Memory::new(memory_bytes),
        }
    }

    /// Looks for a schedule below `limit`, and takes the nodes that it visits from `budget`.
    /// The limit may fall from call to call but never rise, since the states in memory were searched under it.
    pub fn run(&self, judge: &mut Judge, limit: Key, budget: &mut u64) -> Pause {
        let lock = || self.walks.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let mut walks = lock();
            let Some(mut walk) = walks.waiting.pop() else {
                walks.wanted = true;
                return if walks.open == 0 { Pause::Exhausted } else { Pause::Budget };
            };
            drop(walks);
            let pause = walk.run(judge, &self.memory, limit, budget);
            let mut walks = lock();
            if let Pause::Exhausted = pause {
                walks.open -= 1;
                continue;
            }
            if let Some(part) = std::mem::take(&mut walks.wanted).then(|| walk.split()).flatten() {
                walks.open += 1;
                walks.waiting.push(part);
            }
            walks.waiting.push(walk);
            return pause;
        }
    }
}
