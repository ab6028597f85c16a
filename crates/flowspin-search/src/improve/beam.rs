//! Beam search: the event model, keeping only the most promising states as time goes on.

use flowspin_model::plant::HopId;
use flowspin_model::{Key, Plan};

use super::score::{Score, Scorer, Taste};
use crate::events::{Floor, Judge, Memory, Next, Tables};

const ROOT: u32 = u32::MAX;

/// A state at which an item has a choice, or which must not run further ahead of the others.
struct Node<'a> {
    floor: Box<Floor<'a>>,
    choice: Option<(usize, HopId)>,
    score: Score,
    /// The last of the decisions that led here.
    trace: u32,
}

pub struct Beam<'a> {
    pub width: usize,
    taste: Taste,
    pace: f64,
    /// States that cannot get below this are dropped.
    limit: Key,
    root: Floor<'a>,
    nodes: Vec<Node<'a>>,
    #[expect(clippy::vec_box, reason = "these boxes go back into nodes, which are sorted and so must be small")]
    spare: Vec<Box<Floor<'a>>>,
    /// For each decision, the one before it, and whether the item moved.
    traces: Vec<(u32, bool)>,
    memory: Memory,
    best: Option<(Key, u32)>,
}

/// What all beams of one thread share.
pub struct Tools {
    judge: Judge,
    scorer: Scorer,
}

impl Tools {
    pub fn new(tables: &Tables) -> Tools {
        Tools { judge: Judge::new(tables), scorer: Scorer::new(tables) }
    }
}

impl<'a> Beam<'a> {
    pub fn new(mut root: Floor<'a>, width: usize, taste: Taste, pace: f64, limit: Key, tools: &mut Tools) -> Beam<'a> {
        root.carriers = taste.carriers;
        let memory = Memory::new(Beam::memory_bytes(width, taste.carriers).max(1 << 18));
        let (nodes, spare, traces) = Default::default();
        let mut beam = Beam { width, taste, pace, limit, root, nodes, spare, traces, memory, best: None };
        beam.admit(Box::new(beam.root.clone()), ROOT, None, tools);
        beam
    }

    /// Only states of about the same time can dominate each other, so a small memory serves, and stays in the cache.
    pub fn memory_bytes(width: usize, carriers: usize) -> usize {
        width * 60 * (40 + 24 * carriers.min(40))
    }

    /// Runs a floor on to its next choice, and keeps it if it may lead somewhere. `answer` is the one just given.
    fn admit(&mut self, mut floor: Box<Floor<'a>>, before: u32, answer: Option<bool>, tools: &mut Tools) {
        let Tools { judge, scorer } = tools;
        let mut trace =
            || answer.map_or(before, |moves| (self.traces.len() as u32, self.traces.push((before, moves))).0);
        let next = floor.advance_until(floor.clock + scorer.comparable_span());
        floor.forget_history();
        match next {
            Next::Choice(..) | Next::Later => {
                let choice = if let Next::Choice(item, hop) = next { Some((item, hop)) } else { None };
                // The bound is dear, and seldom cuts while most items are still outside.
                let is_early = floor.queues().map(<[usize]>::len).sum::<usize>() > 2 * floor.carriers.min(12);
                let may_win = if is_early {
                    judge.outlook.estimate(&floor) && floor.clock < self.limit.0
                } else {
                    judge.bound(&floor, self.limit) < self.limit
                };
                if may_win && !(choice.is_some() && judge.is_dominated(&floor, &self.memory)) {
                    let score = scorer.score(&floor, &judge.outlook, &self.taste, self.pace);
                    return self.nodes.push(Node { floor, choice, score, trace: trace() });
                }
            }
            Next::Done => {
                let key = floor.cost.key(floor.tables.objective);
                if key < self.limit {
                    (self.best, self.limit) = (Some((key, trace())), key);
                }
            }
            Next::Dead => {}
        }
        self.spare.push(floor);
    }

    /// Answers the choices of the states that are earliest in time. Returns how many states that made; 0 at the end.
    pub fn step(&mut self, tools: &mut Tools) -> u64 {
        if self.nodes.is_empty() {
            return 0;
        }
        let later = self.nodes.len() * 2 / 3;
        self.nodes.select_nth_unstable_by_key(later, |node| -node.floor.clock);
        let now = self.nodes[later].floor.clock;
        let mut due: Vec<Node> = self.nodes.extract_if(.., |node| node.floor.clock <= now).collect();
        // Good states go first, so that they dominate the others.
        let order = |a: &Node, b: &Node| a.score.at(now).total_cmp(&b.score.at(now));
        due.sort_unstable_by(order);
        let made = 2 * due.len() as u64;
        for Node { floor, choice, trace, .. } in due {
            let Some((item, hop)) = choice else {
                self.admit(floor, trace, None, tools);
                continue;
            };
            let mut copy = self.spare.pop().unwrap_or_else(|| floor.clone());
            copy.copy_from(&floor);
            for (mut floor, moves) in [(floor, true), (copy, false)] {
                if floor.decide(item, hop, moves) {
                    self.admit(floor, trace, Some(moves), tools);
                } else {
                    self.spare.push(floor);
                }
            }
        }
        if self.nodes.len() > self.width {
            self.nodes.select_nth_unstable_by(self.width, order);
            self.spare.extend(self.nodes.drain(self.width..).map(|node| node.floor));
        }
        made
    }

    /// The best schedule that was reached.
    pub fn finish(mut self) -> Option<Plan> {
        let last = Some(self.best?.1).filter(|&trace| trace != ROOT);
        let before = |&trace: &u32| Some(self.traces[trace as usize].0).filter(|&trace| trace != ROOT);
        let mut answers: Vec<bool> =
            std::iter::successors(last, before).map(|trace| self.traces[trace as usize].1).collect();
        while let Next::Choice(item, hop) = self.root.advance() {
            self.root.decide(item, hop, answers.pop().expect("the same decisions lead to the same choices"));
        }
        Some(Plan { turns: self.root.turns })
    }
}
