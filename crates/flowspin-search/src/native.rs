//! Runs the native engine on a board. Each thread takes turns at the exact search and at the improvers that fit.

use std::time::Instant;

use flowspin_model::{Board, Key, Objective, Plan, Plant, StoppedBy};

use crate::Rules;
use crate::events::{NO_LIMIT, Pruner, State, Tables};
use crate::exact::Search;
use crate::improve::{Annealing, Beams, Line, Method, Shop};
use crate::proofs::{Exhaustive, Probes};

/// Up to this many items, a proof is likely enough to get most of the time.
const FEW_ITEMS: usize = 11;
/// Where effort is counted in nodes, this many stand for a second.
const NODES_PER_SECOND: f64 = 1e6;

#[derive(Clone, Debug)]
pub struct Settings {
    pub memory_mb: u64,
    pub threads: usize,
    pub seed: u64,
    /// With a node limit no choice depends on the clock, so a run on one thread repeats exactly.
    pub node_limit: Option<u64>,
    pub rules: Rules,
    /// Without the improvers, the exact search must find the optimum itself. Tests of its rules need that.
    pub improvers: bool,
}

/// A method, its claim on a thread, and the seconds that it has had, divided by that claim.
struct Turn<'a> {
    method: Box<dyn Method + 'a>,
    weight: f64,
    /// Whether its claim grows while no better schedule is found.
    takes_over: bool,
    served: f64,
}

/// A bound on every schedule of a plant, found without search.
pub fn lower_bound(plant: &Plant, objective: Objective) -> Key {
    root_bound(&Tables::new(plant, objective, Rules::ALL))
}

fn root_bound(tables: &Tables) -> Key {
    Pruner::new(tables).lower_bound(&State::new(tables), NO_LIMIT)
}

/// Searches, posts what it finds on the board, and tells why it ended. `start` is a legal plan to improve on.
pub fn solve(board: &Board, settings: &Settings, start: Option<&Plan>) -> StoppedBy {
    let plant = board.plant;
    for plan in start.into_iter().chain([&Plan::serial(plant)]) {
        board.offer(&plan.compacted(plant), None);
    }
    if let Some(stopped) = board.stopped() {
        return stopped;
    }
    let tables = &Tables::new(plant, board.objective, settings.rules);
    board.raise(root_bound(tables));
    let bytes = (settings.memory_mb.max(1) as usize).saturating_mul(1_000_000);
    let search = &Search::new(tables, bytes / 100 * 55);
    std::thread::scope(|scope| {
        for thread in 1..settings.threads {
            scope.spawn(move || work(board, settings, turns(tables, search, settings, thread, bytes)));
        }
        work(board, settings, turns(tables, search, settings, 0, bytes));
    });
    board.stopped().unwrap_or(StoppedBy::Heuristic)
}

fn turns<'a: 'b, 'b>(
    tables: &'a Tables<'a>,
    search: &'b Search<'a>,
    settings: &Settings,
    thread: usize,
    bytes: usize,
) -> Vec<Turn<'b>> {
    let (plant, seed) = (tables.plant, settings.seed.wrapping_mul(1021).wrapping_add(thread as u64));
    let (is_small, mut turns) = (plant.items.len() <= FEW_ITEMS, Vec::new());
    let mut add =
        |method: Box<dyn Method + 'b>, weight, takes_over| turns.push(Turn { method, weight, takes_over, served: 0.0 });
    if settings.improvers {
        let line = || Line::new(plant, seed).map(|line| Box::new(line) as Box<dyn Method>);
        let shop = || Shop::new(plant, &tables.reach, seed).map(|shop| Box::new(shop) as Box<dyn Method>);
        // These two know only the makespan. Where one fits, it is far faster than a beam.
        let special = (tables.objective != Objective::Total).then(|| line().or_else(shop)).flatten();
        let beams = Beams::new(tables, seed, bytes / 5 / settings.threads.max(1), settings.node_limit.is_none());
        let beam_weight = if special.is_some() && tables.objective == Objective::Makespan { 0.1 } else { 1.0 };
        special.into_iter().for_each(|special| add(special, 1.0, false));
        add(Box::new(beams), beam_weight, false);
        add(Box::new(Annealing::new(plant, tables.objective, seed, settings.node_limit.is_none())), beam_weight, false);
    }
    add(Box::new(Exhaustive::new(tables, search)), if is_small { 0.25 } else { 0.03 }, is_small);
    if thread == 0 && settings.rules.probes {
        add(Box::new(Probes::new(tables, bytes / 10)), 0.2, false);
    }
    turns
}

fn work(board: &Board, settings: &Settings, mut turns: Vec<Turn>) {
    let (mut spent, mut last_gain, mut limit) = (0.0, 0.0, board.limit());
    while board.stopped().is_none() && settings.node_limit.is_none_or(|nodes| board.states() < nodes) {
        let turn =
            turns.iter_mut().min_by(|a, b| a.served.total_cmp(&b.served)).expect("the exact search always has a turn");
        let started = Instant::now();
        let nodes = turn.method.slice(board);
        board.count_states(nodes);
        let seconds = if settings.node_limit.is_some() {
            nodes.max(100) as f64 / NODES_PER_SECOND
        } else {
            started.elapsed().as_secs_f64()
        };
        spent += seconds;
        if board.limit() < std::mem::replace(&mut limit, board.limit()) {
            last_gain = spent;
        }
        let stagnation: f64 = if turn.takes_over { (spent / (last_gain + 0.5)).clamp(1.0, 6.0).powi(2) } else { 1.0 };
        // A thread that found no subtree to search asks again soon, but not at once.
        turn.served += seconds.max(1e-4) / (turn.weight * stagnation);
    }
}
