//! Runs the native engine on a board. Each thread takes turns at the exact search and at the improvers that fit.

use flowspin_model::jam::Standing;
use flowspin_model::plant::Reach;
use flowspin_model::{Board, Key, Measure, Objective, Plan, Plant, StoppedBy};

use crate::drain::{Drain, Drainer};
use crate::events::{NO_LIMIT, Pruner, State, Tables, wave_bound};
use crate::exact::Search;
use crate::improve::{Annealing, Beams, Blocking, Line, Shop, Workshop};
use crate::portfolio::{Portfolio, Share};
use crate::proofs::{Exhaustive, Probes};
use crate::relaxed::{Aim, Learner, Relaxed, is_the_floor};
use crate::rules::Rules;

/// Up to this many items, a proof is likely enough to get most of the time once the improvers stall.
const FEW_ITEMS: usize = 11;

/// With fewer items of each kind, a pattern has no room to repeat.
const ITEMS_PER_KIND_IN_A_PATTERN: usize = 4;

/// An improver's share of a thread, by which the others are measured.
const IMPROVER_SHARE: Share = Share::Fixed(1.0);
/// For a general improver, where a special one serves the whole objective and is far faster.
const BACKUP_SHARE: Share = Share::Fixed(0.1);
/// In a shop with a store they are slower still, and help only where an item had better not wait for a closed store.
const SHOP_BACKUP_SHARE: Share = Share::Fixed(0.03);
/// For the exact search with few items.
const LIKELY_PROOF_SHARE: Share = Share::Growing(0.25);
/// With many items it ends only where the bound is all but tight, and then it ends soon.
const UNLIKELY_PROOF_SHARE: Share = Share::Fixed(0.03);
/// Probes cost more with each rise of the bound, so more time would gain little.
const PROBE_SHARE: Share = Share::Earned(0.2);
/// Where the relaxed problem is the real one, learning gives the best bounds, and schedules too.
const EXACT_LEARNER_SHARE: Share = Share::Earned(0.6);

/// Percentages of the memory limit. The rest is left for the plant, the tables and the plans.
const SEARCH_MEMORY_PERCENT: usize = 55;
const BEAM_MEMORY_PERCENT: usize = 20;
const PROBE_MEMORY_PERCENT: usize = 10;

/// From this many hops on, the tables take long enough that the improvers that need none go first.
const MANY_HOPS: usize = 10_000;
/// Their head start, which is about as long as the tables take.
const HEAD_START_SECONDS_PER_HOP: f64 = 2e-6;
/// The size of the tables is capped, and so is the head start.
const LONGEST_HEAD_START_SECONDS: f64 = 0.5;
/// From this many items on, the first bound takes long enough that a first schedule goes before it.
const MANY_ITEMS: usize = 100;
/// Enough for a slice of each improver.
const FIRST_SCHEDULE_SECONDS: f64 = 0.005;
/// More than any number of threads, so that no two pairs of seed and thread get the same random numbers.
const SEED_STRIDE: u64 = 1021;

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

impl Settings {
    fn memory_bytes(&self, percent: usize) -> usize {
        (self.memory_mb.max(1) as usize).saturating_mul(1_000_000) / 100 * percent
    }

    fn seed_of(&self, thread: usize) -> u64 {
        self.seed.wrapping_mul(SEED_STRIDE).wrapping_add(thread as u64)
    }

    fn minds_the_time(&self) -> bool {
        self.node_limit.is_none()
    }
}

/// A bound on every schedule of a plant, found without search.
pub fn lower_bound(plant: &Plant, objective: Objective) -> Key {
    root_bound(&Tables::new(plant, objective, Rules::ALL))
}

fn root_bound(tables: &Tables) -> Key {
    let by_state = Pruner::new(tables).lower_bound(&State::new(tables), NO_LIMIT);
    match tables.objective.first() {
        Measure::Makespan => (by_state.0.max(wave_bound(tables)), by_state.1),
        _ => by_state,
    }
}

/// Searches, posts what it finds on the board, and tells why it ended. `start` is a legal plan to improve on.
pub fn solve(board: &Board, settings: &Settings, start: Option<&Plan>) -> StoppedBy {
    let plant = board.plant;
    if let Some(plan) = start {
        board.offer(&plan.compacted(plant), None);
    }
    // A schedule to start from shows already that the floor can be emptied.
    if (start.is_none() || plant.on_floor == 0)
        && let Some(stopped) = post_first_schedule(board, settings)
    {
        return stopped;
    }
    if let Some(stopped) = board.stopped() {
        return stopped;
    }
    let is_replan = start.is_some() || plant.on_floor > 0;
    let mut first = Worker::new(board, settings, 0, is_replan);
    let hops = plant.routes.all_hops().len();
    if hops >= MANY_HOPS {
        first.portfolio.run(board, (hops as f64 * HEAD_START_SECONDS_PER_HOP).min(LONGEST_HEAD_START_SECONDS));
    } else if plant.items.len() >= MANY_ITEMS {
        first.portfolio.run(board, FIRST_SCHEDULE_SECONDS);
    }
    if let Some(stopped) = board.stopped() {
        return stopped;
    }
    let tables = &Tables::until(plant, board.objective, settings.rules, &|| board.stopped().is_some());
    board.raise(root_bound(tables));
    if let Some(stopped) = board.stopped() {
        return stopped;
    }
    let search = &Search::new(tables, settings.memory_bytes(SEARCH_MEMORY_PERCENT));
    let relaxed = tables.rules.learning.then(|| Relaxed::of(plant)).flatten();
    let relaxed = relaxed.as_ref();
    std::thread::scope(|scope| {
        for thread in 1..settings.threads {
            scope.spawn(move || Worker::new(board, settings, thread, is_replan).run(board, tables, search, relaxed));
        }
        first.run(board, tables, search, relaxed);
    });
    board.stopped().unwrap_or(StoppedBy::Heuristic)
}

/// Empties the floor, and then sends the other items through one after another. Tells why not, if it does not.
fn post_first_schedule(board: &Board, settings: &Settings) -> Option<StoppedBy> {
    let plant = board.plant;
    let stopped = || board.watch.expired().filter(|_| plant.on_floor > 0);
    match Drainer::new(plant, settings.memory_bytes(SEARCH_MEMORY_PERCENT), &stopped).drain(&Standing::new(plant)) {
        Drain::Emptied(moves) => {
            board.offer(&moves.then_the_rest(plant).compacted(plant), None);
            None
        }
        Drain::Locked(_) => {
            board.exhausted();
            Some(StoppedBy::Proof)
        }
        Drain::Stopped(stopped) => Some(stopped),
    }
}

/// Adds the improvers that are made for this kind of plant, and returns the share that suits a general one beside them.
fn add_special_improvers<'a>(
    portfolio: &mut Portfolio<'a>,
    board: &Board<'a>,
    settings: &Settings,
    seed: u64,
    is_replan: bool,
) -> Share {
    let Board { plant, objective, .. } = *board;
    if let Some(line) = Line::new(plant, board.objective, seed) {
        portfolio.add(line, IMPROVER_SHARE);
        return if objective == Objective::Makespan { BACKUP_SHARE } else { IMPROVER_SHARE };
    }
    // The tabu search knows only the makespan of a plain shop, and there it is the best.
    if objective.first() == Measure::Makespan
        && let Some(shop) = Shop::new(plant, &Reach::without_times(plant), seed, settings.minds_the_time())
    {
        portfolio.add(shop, IMPROVER_SHARE);
        if objective == Objective::Makespan {
            return BACKUP_SHARE;
        }
    }
    if let Some(mut workshop) = Workshop::new(plant, objective, seed, settings.minds_the_time()) {
        if is_replan {
            workshop.take_over(board);
        }
        portfolio.add(workshop, IMPROVER_SHARE);
    }
    if !portfolio.is_empty() {
        return SHOP_BACKUP_SHARE;
    }
    let Some(blocking) = Blocking::new(plant, objective, seed, settings.minds_the_time()) else {
        return IMPROVER_SHARE;
    };
    portfolio.add(blocking, IMPROVER_SHARE);
    // Many equal items flow best in a pattern that repeats, which the general improvers find more often.
    let has_repeats = plant.kinds(objective).count * ITEMS_PER_KIND_IN_A_PATTERN <= plant.items.len();
    if has_repeats { IMPROVER_SHARE } else { BACKUP_SHARE }
}

/// On tardiness, beams are far ahead of annealing on some floors and far behind on others, so they earn their share.
fn beam_share(general_share: Share, objective: Objective) -> Share {
    match (general_share, objective.first()) {
        (Share::Fixed(share), Measure::Tardiness) => Share::Earned(share),
        _ => general_share,
    }
}

/// One thread's methods.
struct Worker<'a> {
    settings: &'a Settings,
    thread: usize,
    portfolio: Portfolio<'a>,
    /// The share of each improver that fits any plant.
    general_share: Share,
}

impl<'a> Worker<'a> {
    /// Begins with the improvers that need no tables. In a replan, the board has a plan worth carrying on from.
    fn new(board: &Board<'a>, settings: &'a Settings, thread: usize, is_replan: bool) -> Worker<'a> {
        let plant = board.plant;
        let seed = settings.seed_of(thread);
        let mut portfolio = Portfolio::new(settings.node_limit);
        let mut general_share = IMPROVER_SHARE;
        if settings.improvers {
            general_share = add_special_improvers(&mut portfolio, board, settings, seed, is_replan);
            portfolio.add(Annealing::new(plant, board.objective, seed, settings.minds_the_time()), general_share);
        }
        Worker { settings, thread, portfolio, general_share }
    }

    /// Adds the methods that need tables, and works until the search is over.
    fn run<'t>(self, board: &Board, tables: &'t Tables<'t>, search: &Search<'t>, relaxed: Option<&'t Relaxed<'t>>) {
        let Worker { settings, thread, mut portfolio, general_share } = self;
        if settings.improvers {
            let bytes = settings.memory_bytes(BEAM_MEMORY_PERCENT) / settings.threads.max(1);
            let beams = Beams::new(tables, settings.seed_of(thread), bytes, settings.minds_the_time());
            portfolio.add(beams, beam_share(general_share, tables.objective));
        }
        let is_exact = relaxed.is_some_and(|relaxed| is_the_floor(relaxed, &tables.reach));
        let is_small = tables.plant.items.len() <= FEW_ITEMS && !is_exact;
        let proof_share = if is_small { LIKELY_PROOF_SHARE } else { UNLIKELY_PROOF_SHARE };
        portfolio.add(Exhaustive::new(tables, search), proof_share);
        if thread == 0 && tables.rules.probes && !is_exact {
            portfolio.add(Probes::new(tables, settings.memory_bytes(PROBE_MEMORY_PERCENT)), PROBE_SHARE);
        }
        if let Some(relaxed) = relaxed {
            if thread == 0 {
                let share = if is_exact { EXACT_LEARNER_SHARE } else { PROBE_SHARE };
                portfolio.add(Learner::new(relaxed, &tables.reach, Aim::Bound), share);
            }
            if is_exact && thread == usize::from(settings.threads > 1) {
                portfolio.add(Learner::new(relaxed, &tables.reach, Aim::Proof), EXACT_LEARNER_SHARE);
            }
        }
        portfolio.run(board, f64::INFINITY);
    }
}
