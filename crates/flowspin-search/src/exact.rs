//! Exact depth-first branch-and-bound, which can be paused, and split between threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use flowspin_model::{Key, Plan};

use crate::events::{Answer, Choice, Mark, Next, Pruner, State, Tables, Visited};

/// A decision on the current path.
struct Branch {
    before: Mark,
    choice: Choice,
    untried: Option<Answer>,
}

/// Why a search returned.
pub enum Outcome {
    /// A schedule below the limit.
    Found(Plan),
    /// The budget is used up.
    Paused,
    /// Nothing below the limit is left.
    Exhausted,
}

/// The search of one subtree.
struct Subtree<'a> {
    state: State<'a>,
    path: Vec<Branch>,
    /// Whether `state` is still to be explored.
    is_live: bool,
}

impl<'a> Subtree<'a> {
    fn run(&mut self, pruner: &mut Pruner, visited: &Visited, limit: Key, budget: &mut u64) -> Outcome {
        while *budget > 0 {
            if !self.is_live && !self.backtrack() {
                return Outcome::Exhausted;
            }
            *budget -= 1;
            let next = if self.is_live { self.state.advance() } else { Next::Dead };
            self.is_live = false;
            match next {
                Next::Choice(choice) => {
                    if pruner.lower_bound(&self.state, limit) < limit && !pruner.is_dominated(&self.state, visited) {
                        self.branch(choice, pruner.times.likelier_answer(&self.state, choice));
                    }
                }
                Next::Paused => {
                    // That was a slice's work, however few nodes it counts for.
                    self.is_live = true;
                    break;
                }
                Next::Done if self.state.cost.key(self.state.tables.objective) < limit => {
                    return Outcome::Found(Plan { turns: self.state.turns.clone() });
                }
                Next::Done | Next::Dead => {}
            }
        }
        Outcome::Paused
    }

    fn branch(&mut self, choice: Choice, first: Answer) {
        self.path.push(Branch { before: self.state.mark(), choice, untried: Some(first.opposite()) });
        self.is_live = self.state.decide(choice, first);
    }

    /// Tries the other answer of the latest decision that has one left.
    fn backtrack(&mut self) -> bool {
        while let Some(branch) = self.path.last_mut() {
            if let Some(answer) = branch.untried.take() {
                self.state.undo_to(branch.before);
                self.is_live = self.state.decide(branch.choice, answer);
                return true;
            }
            self.path.pop();
        }
        false
    }

    /// Gives away the untried answer that is nearest to the root, and so has the largest subtree.
    fn split(&mut self) -> Option<Subtree<'a>> {
        let branch = self.path.iter_mut().find(|branch| branch.untried.is_some())?;
        let answer = branch.untried.take()?;
        let mut state = self.state.clone();
        state.undo_to(branch.before);
        let is_live = state.decide(branch.choice, answer);
        Some(Subtree { state, path: Vec::new(), is_live })
    }
}

/// The subtrees that are not exhausted yet.
struct Pool<'a> {
    waiting: Vec<Subtree<'a>>,
    /// The waiting ones and those that some thread holds.
    open: usize,
    /// Whether a thread has come and found none waiting.
    is_wanted: bool,
}

/// One search of the whole tree, in which any number of threads take turns.
pub struct Search<'a> {
    pool: Mutex<Pool<'a>>,
    visited: Visited,
}

impl<'a> Search<'a> {
    pub fn new(tables: &'a Tables<'a>, memory_bytes: usize) -> Search<'a> {
        let whole = Subtree { state: State::new(tables), path: Vec::new(), is_live: true };
        let pool = Pool { waiting: vec![whole], open: 1, is_wanted: false };
        Search { pool: Mutex::new(pool), visited: Visited::new(memory_bytes) }
    }

    fn pool(&self) -> MutexGuard<'_, Pool<'a>> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Looks for a schedule below `limit`, and takes the nodes that it visits from `budget`.
    /// The limit may fall from call to call but never rise, since the visited states were searched under it.
    pub fn run(&self, pruner: &mut Pruner, limit: Key, budget: &mut u64) -> Outcome {
        loop {
            let mut pool = self.pool();
            let Some(mut subtree) = pool.waiting.pop() else {
                pool.is_wanted = true;
                return if pool.open == 0 { Outcome::Exhausted } else { Outcome::Paused };
            };
            drop(pool);
            let outcome = subtree.run(pruner, &self.visited, limit, budget);
            let mut pool = self.pool();
            if let Outcome::Exhausted = outcome {
                pool.open -= 1;
                continue;
            }
            if std::mem::take(&mut pool.is_wanted)
                && let Some(part) = subtree.split()
            {
                pool.open += 1;
                pool.waiting.push(part);
            }
            pool.waiting.push(subtree);
            return outcome;
        }
    }
}
