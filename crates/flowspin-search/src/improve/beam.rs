//! Beam search: the event model, keeping only the most promising states as time goes on.
//!
//! It assumes nothing of a plant beyond the rules in its tables, since it makes legal moves only and proves nothing.

use flowspin_model::{Board, Key, Measure, Plan, Tick};

use super::score::{Parameters, Score, Scorer};
use crate::events::{Answer, Choice, Next, Pruner, State, Tables, Visited};

/// Only states of about the same time can dominate each other, so this many for each unit of width serve, and they
/// stay in the cache.
const VISITED_PER_WIDTH: usize = 60;
/// What a visited state takes: a header, and three words for each item.
const VISITED_BYTES: usize = 40;
const VISITED_BYTES_PER_ITEM: usize = 24;
/// On a fuller floor, states seldom meet again, so they get no more room.
const MOST_VISITED_ITEMS: usize = 40;
/// Enough for each shard to hold some states, however narrow the beam.
const LEAST_VISITED_BYTES: usize = 1 << 18;
/// The lower bound is dear, and seldom cuts while more than two floors' worth of items, or this many, are outside.
const MOST_OUTSIDE_TO_BOUND: usize = 24;

/// An index into [`Beam::decisions`], or none before the first decision.
type DecisionId = Option<u32>;

#[derive(Clone, Copy)]
struct Decision {
    previous: DecisionId,
    answer: Answer,
}

/// A state at which an item has a choice, or which must not run further ahead of the others.
struct Node<'a> {
    state: Box<State<'a>>,
    choice: Option<Choice>,
    score: Score,
    last_decision: DecisionId,
}

/// The best schedule that a beam has reached.
struct Incumbent {
    last_decision: DecisionId,
}

pub struct Beam<'a> {
    pub width: usize,
    parameters: Parameters,
    /// See [`Scorer::score`].
    pace: f64,
    /// States that cannot get below this are dropped.
    limit: Key,
    root: State<'a>,
    nodes: Vec<Node<'a>>,
    #[expect(clippy::vec_box, reason = "these boxes go back into nodes, which are sorted and so must be small")]
    spare: Vec<Box<State<'a>>>,
    decisions: Vec<Decision>,
    visited: Visited,
    incumbent: Option<Incumbent>,
}

/// What all beams of one thread share.
pub struct Evaluator {
    pruner: Pruner,
    scorer: Scorer,
}

impl Evaluator {
    pub fn new(tables: &Tables) -> Evaluator {
        Evaluator { pruner: Pruner::new(tables), scorer: Scorer::new(tables) }
    }
}

impl<'a> Beam<'a> {
    pub fn new(
        mut root: State<'a>,
        width: usize,
        parameters: Parameters,
        pace: f64,
        limit: Key,
        evaluator: &mut Evaluator,
    ) -> Beam<'a> {
        root.carriers = parameters.carriers;
        let mut beam = Beam {
            width,
            parameters,
            pace,
            limit,
            root,
            nodes: Vec::new(),
            spare: Vec::new(),
            decisions: Vec::new(),
            visited: Visited::new(Beam::visited_bytes(width, parameters.carriers).max(LEAST_VISITED_BYTES)),
            incumbent: None,
        };
        beam.admit(Box::new(beam.root.clone()), None, None, evaluator);
        beam
    }

    pub fn visited_bytes(width: usize, carriers: usize) -> usize {
        width * VISITED_PER_WIDTH * (VISITED_BYTES + VISITED_BYTES_PER_ITEM * carriers.min(MOST_VISITED_ITEMS))
    }

    /// Runs a state on to its next choice, and keeps it if it may lead somewhere. `answer` is the one just given.
    fn admit(
        &mut self,
        mut state: Box<State<'a>>,
        previous: DecisionId,
        answer: Option<Answer>,
        evaluator: &mut Evaluator,
    ) {
        let Evaluator { pruner, scorer } = evaluator;
        let next = state.advance_until(state.clock + scorer.comparable_span());
        state.forget_history();
        match next {
            Next::Choice(_) | Next::Paused => {
                let choice = if let Next::Choice(choice) = next { Some(choice) } else { None };
                if self.may_win(&state, pruner) && !(choice.is_some() && pruner.is_dominated(&state, &self.visited)) {
                    let score = scorer.score(&state, &pruner.times, &self.parameters, self.pace);
                    let last_decision = self.record(previous, answer);
                    self.nodes.push(Node { state, choice, score, last_decision });
                    return;
                }
            }
            Next::Done => {
                let key = state.cost.key(state.tables.objective);
                if key < self.limit {
                    self.limit = key;
                    self.incumbent = Some(Incumbent { last_decision: self.record(previous, answer) });
                }
            }
            Next::Dead => {}
        }
        self.spare.push(state);
    }

    /// Whether a state might get below the limit. Leaves its earliest times in the pruner.
    fn may_win(&self, state: &State, pruner: &mut Pruner) -> bool {
        let outside: usize = state.queues().map(<[usize]>::len).sum();
        let tables = state.tables;
        let chases_tardiness = tables.objective.first() == Measure::Tardiness;
        // No limit stops an item without a due date from circling, so the time of sending all one by one does.
        if chases_tardiness && state.clock > self.root.clock + tables.plant.one_by_one.makespan {
            return false;
        }
        if outside > MOST_OUTSIDE_TO_BOUND.min(2 * state.carriers) {
            let so_far = if chases_tardiness { (state.cost.tardiness, 0) } else { (state.clock, Tick::MAX) };
            pruner.times.update(state) && so_far < self.limit
        } else {
            pruner.lower_bound(state, self.limit) < self.limit
        }
    }

    fn record(&mut self, previous: DecisionId, answer: Option<Answer>) -> DecisionId {
        let Some(answer) = answer else { return previous };
        self.decisions.push(Decision { previous, answer });
        Some(self.decisions.len() as u32 - 1)
    }

    /// Expands the third of the nodes that is earliest in time. Returns how many states that made, which is 0 once
    /// the beam or the whole search is over.
    pub fn step(&mut self, evaluator: &mut Evaluator, board: &Board) -> u64 {
        if self.nodes.is_empty() {
            return 0;
        }
        let later = self.nodes.len() * 2 / 3;
        self.nodes.select_nth_unstable_by_key(later, |node| -node.state.clock);
        let now = self.nodes[later].state.clock;
        let mut due: Vec<Node> = self.nodes.extract_if(.., |node| node.state.clock <= now).collect();
        // Good states go first, so that they dominate the others.
        let by_score = |a: &Node, b: &Node| a.score.at(now).total_cmp(&b.score.at(now));
        due.sort_unstable_by(by_score);
        let made = 2 * due.len() as u64;
        let nodes_per_slice = self.root.tables.nodes_per_slice();
        for (count, node) in (1..).zip(due) {
            if count % nodes_per_slice == 0 && board.stopped().is_some() {
                return 0;
            }
            self.expand(node, evaluator);
        }
        if self.nodes.len() > self.width {
            self.nodes.select_nth_unstable_by(self.width, by_score);
            self.spare.extend(self.nodes.drain(self.width..).map(|node| node.state));
        }
        made
    }

    fn expand(&mut self, node: Node<'a>, evaluator: &mut Evaluator) {
        let Some(choice) = node.choice else {
            self.admit(node.state, node.last_decision, None, evaluator);
            return;
        };
        let mut copy = self.spare.pop().unwrap_or_else(|| node.state.clone());
        copy.copy_from(&node.state);
        for (mut state, answer) in [(node.state, Answer::Move), (copy, Answer::Wait)] {
            if state.decide(choice, answer) {
                self.admit(state, node.last_decision, Some(answer), evaluator);
            } else {
                self.spare.push(state);
            }
        }
    }

    /// The best schedule that was reached, by replaying its decisions. A long replay ends when the search does.
    pub fn finish(mut self, board: &Board) -> Option<Plan> {
        let decision = |id: DecisionId| id.map(|id| self.decisions[id as usize]);
        let backwards = std::iter::successors(decision(self.incumbent?.last_decision), |last| decision(last.previous));
        let mut answers: Vec<Answer> = backwards.map(|decision| decision.answer).collect();
        let nodes_per_slice = self.root.tables.nodes_per_slice();
        for count in 1u64.. {
            if count % nodes_per_slice == 0 && board.stopped().is_some() {
                return None;
            }
            match self.root.advance() {
                Next::Choice(choice) => {
                    self.root.decide(choice, answers.pop().expect("the same decisions lead to the same choices"));
                }
                Next::Paused => {}
                Next::Done | Next::Dead => break,
            }
        }
        Some(Plan { turns: self.root.turns })
    }
}
