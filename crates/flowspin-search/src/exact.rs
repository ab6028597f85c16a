//! Exact depth-first branch-and-bound over events. `docs/promela.md` says why its rules lose no optimum.
//!
//! One item decides at a time: it makes the move on offer, or puts that move to sleep.

mod bounds;
mod floor;
mod memory;
mod outlook;
mod tables;

use flowspin_model::plant::HopId;
use flowspin_model::{Key, Plan};

use bounds::Bounds;
use floor::{Floor, Next};
pub use memory::Memory;
use memory::Sketch;
use outlook::Outlook;
pub use tables::Tables;

/// A decision on the current path.
struct Branch {
    /// The length of the undo log before it.
    mark: usize,
    item: usize,
    hop: HopId,
    /// The answer that is still to be tried: true to move, false to wait.
    untried: Option<bool>,
}

/// Why [`Search::run`] returned.
pub enum Pause {
    /// A schedule below the limit.
    Found(Plan),
    /// The budget is used up.
    Budget,
    /// Nothing below the limit is left.
    Exhausted,
}

/// A search that can be paused and resumed.
pub struct Search<'a> {
    floor: Floor<'a>,
    outlook: Outlook,
    bounds: Bounds,
    sketch: Sketch,
    path: Vec<Branch>,
    /// Whether the floor is at a state that is still to be explored.
    alive: bool,
    pub nodes: u64,
}

impl<'a> Search<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Search<'a> {
        Search {
            floor: Floor::new(tables),
            outlook: Outlook::new(tables),
            bounds: Bounds::default(),
            sketch: Sketch::default(),
            path: Vec::new(),
            alive: true,
            nodes: 0,
        }
    }

    /// A lower bound on every schedule that goes on from the current state.
    pub fn bound(&mut self) -> Key {
        const NO_LIMIT: Key = (i64::MAX, 0);
        if self.outlook.estimate(&self.floor) {
            self.bounds.key(&self.floor, &self.outlook, NO_LIMIT)
        } else {
            NO_LIMIT
        }
    }

    /// Looks for a schedule with a key below `limit`, until [`Self::nodes`] reaches `budget`.
    /// The limit may fall from call to call, but must never rise while `memory` is in use.
    pub fn run(&mut self, memory: &Memory, limit: Key, budget: u64) -> Pause {
        while self.nodes < budget {
            if !self.alive && !self.backtrack() {
                return Pause::Exhausted;
            }
            self.nodes += 1;
            let next = if self.alive { self.floor.advance() } else { Next::Dead };
            self.alive = false;
            match next {
                Next::Choice(item, hop) if self.is_promising(memory, limit) => {
                    let moves = !self.outlook.better_way_opens_soon(&self.floor, item, hop);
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

    fn is_promising(&mut self, memory: &Memory, limit: Key) -> bool {
        self.outlook.estimate(&self.floor)
            && self.bounds.key(&self.floor, &self.outlook, limit) < limit
            // Tested more than once between two moves, a state would cut its own waiting child.
            && !(self.floor.has_moved && memory.is_dominated(self.sketch.of(&self.floor, &self.outlook)))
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
}
