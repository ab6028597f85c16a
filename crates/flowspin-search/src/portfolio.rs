//! Shares one thread's time among several methods.

use std::time::Instant;

use flowspin_model::Board;

use crate::improve::Method;

/// Where effort is counted in nodes, this many stand for a second.
const NODES_PER_SECOND: f64 = 1e6;
/// A slice counts as at least this long, so that a thread that found no subtree asks again soon, but not at once.
const SHORTEST_SLICE_SECONDS: f64 = 1e-4;
/// The improvers get at least this long before the search counts as stagnant.
const GRACE_SECONDS: f64 = 0.5;
/// Stagnation multiplies a share by up to the square of this, which leaves the improvers about a fifth of the time.
const MOST_STAGNATION: f64 = 6.0;
/// A method keeps all of an earned share for this long, and never less than `LEAST_EARNED` of it.
const TRIAL_SECONDS: f64 = 0.03;
const LEAST_EARNED: f64 = 0.1;

/// A method's claim on a thread, relative to the others.
#[derive(Clone, Copy)]
pub enum Share {
    Fixed(f64),
    /// It grows while the incumbent does not improve.
    Growing(f64),
    /// It shrinks while the method posts neither a schedule nor a bound.
    Earned(f64),
}

struct Member<'a> {
    method: Box<dyn Method + 'a>,
    share: Share,
    /// The seconds that it has had, divided by its share.
    served: f64,
    /// The seconds that it has had, and had had when the board last gained during a slice of its own.
    seconds: f64,
    last_gain: f64,
}

pub struct Portfolio<'a> {
    members: Vec<Member<'a>>,
    /// With a node limit, time is counted in nodes.
    node_limit: Option<u64>,
}

impl<'a> Portfolio<'a> {
    pub fn new(node_limit: Option<u64>) -> Portfolio<'a> {
        Portfolio { members: Vec::new(), node_limit }
    }

    pub fn add(&mut self, method: impl Method + 'a, share: Share) {
        self.members.push(Member { method: Box::new(method), share, served: 0.0, seconds: 0.0, last_gain: 0.0 });
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// Gives slices to whichever method is furthest behind its share, for `seconds` or until the search is over.
    pub fn run(&mut self, board: &Board, seconds: f64) {
        for member in &mut self.members {
            member.served = 0.0;
        }
        let mut spent = 0.0;
        let mut last_gain = 0.0;
        let mut incumbent = board.limit();
        while spent < seconds && board.stopped().is_none() && self.node_limit.is_none_or(|most| board.states() < most) {
            let Some(member) = self.members.iter_mut().min_by(|a, b| a.served.total_cmp(&b.served)) else { return };
            let started = Instant::now();
            let standing = (board.bound(), board.limit());
            let nodes = member.method.slice(board);
            board.count_states(nodes);
            let taken = match self.node_limit {
                Some(_) => nodes as f64 / NODES_PER_SECOND,
                None => started.elapsed().as_secs_f64(),
            };
            let taken = taken.max(SHORTEST_SLICE_SECONDS);
            spent += taken;
            member.seconds += taken;
            if (board.bound(), board.limit()) != standing {
                member.last_gain = member.seconds;
            }
            if board.limit() < incumbent {
                incumbent = board.limit();
                last_gain = spent;
            }
            let share = match member.share {
                Share::Fixed(share) => share,
                Share::Earned(share) => {
                    share * ((member.last_gain + TRIAL_SECONDS) / member.seconds).clamp(LEAST_EARNED, 1.0)
                }
                Share::Growing(share) => {
                    let stagnation = spent / (last_gain + GRACE_SECONDS);
                    share * stagnation.clamp(1.0, MOST_STAGNATION).powi(2)
                }
            };
            member.served += taken / share;
        }
    }
}
