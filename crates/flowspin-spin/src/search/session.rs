//! What all runs of one search share, and the ways to make a run.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use fastrand::Rng;
use flowspin_model::{Board, Cost, Measure, StoppedBy};

use super::incumbent::{Incumbent, Solution};
use super::verifiers::Verifiers;
use crate::error::Error;
use crate::output::{Announcement, Ending, Event};
use crate::pan::{PAN_HELP, Run, usual_depth};
use crate::replay::replay;
use crate::settings::Settings;
use crate::trail::Trail;
use crate::workspace::Workspace;

/// The compiler needs about this much beside a running verifier.
const COMPILER_MB: u64 = 150;
/// A run that was too deep starts over, so the depth grows in large steps.
const DEPTH_GROWTH: u64 = 4;
/// pan clears its hash table first and grows it as needed, so a small batch starts sooner with a small one.
const LEAST_HASH_BITS: u32 = 12;
const HASH_BITS_PER_ITEM: u32 = 2;
/// A prime above any usual number of threads, so that neighbouring seeds share no random stream.
const STREAMS_PER_SEED: u64 = 1021;

pub struct Session<'a> {
    pub board: &'a Board<'a>,
    pub workspace: &'a Workspace<'a>,
    pub settings: &'a Settings,
    pub verifiers: Verifiers<'a>,
    pub incumbent: Incumbent<'a>,
    /// About the number of states on the way to one schedule, with room to spare.
    pub usual_depth: u64,
    max_depth: AtomicU64,
    /// Whether someone else has told a verifier to stop. Our own signal may come later, or never.
    interrupted: AtomicBool,
}

/// What a run of [`Session::improve`] came to.
pub struct Attempt {
    pub ending: Ending,
    /// The best cost that this run reached, even if another run did better.
    pub reached: Option<Cost>,
}

/// Hears of each schedule that pan announces, and is called with nothing in between.
type OnNews<'f> = dyn FnMut(Option<Announcement>) -> Result<(), Error> + 'f;

impl<'a> Session<'a> {
    /// Compiles the first verifier.
    pub fn new(board: &'a Board<'a>, workspace: &'a Workspace<'a>, settings: &'a Settings) -> Result<Self, Error> {
        let verifiers = Verifiers::new(workspace, settings.search)?;
        let usual_depth = usual_depth(board.plant, settings.model);
        Ok(Session {
            board,
            workspace,
            settings,
            verifiers,
            incumbent: Incumbent::new(board, workspace.path(), settings.keep.as_deref()),
            usual_depth,
            max_depth: settings.max_depth.unwrap_or(usual_depth).into(),
            interrupted: false.into(),
        })
    }

    /// Why no verifier should run any more, even to tidy a proved schedule.
    pub fn expired(&self) -> Option<StoppedBy> {
        if self.interrupted.load(Relaxed) { Some(StoppedBy::Interrupt) } else { self.board.watch.expired() }
    }

    /// Whether there is both time and need to search on.
    pub fn is_open(&self) -> bool {
        self.board.stopped().is_none() && !self.interrupted.load(Relaxed)
    }

    /// Why the search is over, given how its exact run ended.
    pub fn outcome(&self, ending: Ending) -> StoppedBy {
        if ending == Ending::Complete && !self.settings.plain {
            self.board.exhausted();
        }
        if self.board.stopped() == Some(StoppedBy::Proof) {
            return StoppedBy::Proof;
        }
        match (self.expired(), ending) {
            (Some(StoppedBy::Interrupt), _) | (_, Ending::Interrupted) => StoppedBy::Interrupt,
            (_, Ending::Memory) => StoppedBy::Memory,
            (_, Ending::Depth) => StoppedBy::Depth,
            (expired, _) => expired.unwrap_or(StoppedBy::Heuristic),
        }
    }

    /// The random numbers of one thread.
    pub fn random(&self, thread: usize) -> Rng {
        Rng::with_seed(self.settings.seed.wrapping_mul(STREAMS_PER_SEED).wrapping_add(thread as u64))
    }

    /// A run with the present sizes and no limit on the cost.
    pub fn bare_run(&self, memory_mb: u64) -> Run {
        let run = Run::new(self.max_depth.load(Relaxed), memory_mb);
        let hash_bits = run.hash_bits.min(LEAST_HASH_BITS + HASH_BITS_PER_ITEM * self.board.plant.items.len() as u32);
        Run { stop_when_too_deep: self.settings.max_depth.is_none(), hash_bits, ..run }
    }

    /// A run that looks for a better schedule than the incumbent, and learns of those that other runs find.
    pub fn improving_run(&self, memory_mb: u64) -> Run {
        self.bare_run(memory_mb).below(self.board.limit()).set("FS_LIMIT_FILE", self.incumbent.limit_file.display())
    }

    /// Does long work on the quick verifier while the optimised one compiles. `work` gets the memory that it may use.
    pub fn while_optimising<T>(&self, work: impl FnOnce(u64) -> Result<T, Error>) -> Result<T, Error> {
        let memory_mb = self.settings.verifier_memory_mb();
        if self.verifiers.is_optimised() || memory_mb < 2 * COMPILER_MB {
            return work(memory_mb);
        }
        let over = AtomicBool::new(false);
        std::thread::scope(|scope| {
            let compiler = scope.spawn(|| self.verifiers.optimise(&|| !over.load(Relaxed)));
            let outcome = work(memory_mb - COMPILER_MB);
            over.store(true, Relaxed);
            compiler.join().expect("compiling does not panic").and(outcome)
        })
    }

    /// Runs pan, and again with more room for as long as a size that we chose cuts it short.
    fn run(
        &self,
        folder: &Path,
        make_run: &dyn Fn() -> Run,
        wanted: &dyn Fn() -> bool,
        on_news: &mut OnNews,
    ) -> Result<Ending, Error> {
        while wanted() && self.expired().is_none() {
            let verifier = self.verifiers.current();
            let run = make_run();
            let outcome = run.execute(&verifier.path, folder, &self.board.watch, wanted, |event| {
                match event {
                    Event::Best(announcement) => return on_news(Some(announcement)),
                    Event::Bound(bound) => self.board.raise(bound),
                    Event::States(states) => self.board.count_states(states),
                }
                self.incumbent.publish_limit().and(on_news(None))
            })?;
            match outcome.ending {
                Ending::Vector => self.verifiers.replace(verifier.build.with_larger_vector(), &|| true)?,
                Ending::Depth if run.stop_when_too_deep => {
                    self.max_depth.fetch_max(DEPTH_GROWTH * run.max_depth, Relaxed);
                }
                Ending::Interrupted => self.interrupted.store(true, Relaxed),
                ending => return Ok(ending),
            }
        }
        Ok(Ending::Partial)
    }

    /// Runs pan while `wanted` holds and the search is open, and posts each schedule that is the best so far.
    pub fn improve(
        &self,
        folder: &Path,
        make_run: &dyn Fn() -> Run,
        wanted: &dyn Fn() -> bool,
    ) -> Result<Attempt, Error> {
        // pan can find schedules faster than they replay. So a trail waits for as long as the last replay took,
        // in case a better one is right behind it, and once time is up only the last is replayed.
        let mut waiting = None;
        let mut reached = None;
        let mut busy_until = Instant::now();
        let ending = self.run(folder, make_run, &|| self.is_open() && wanted(), &mut |news| {
            if let Some(announcement) = news {
                reached = Some(announcement.cost);
                waiting = Some(announcement);
            }
            let started = Instant::now();
            if let Some(announcement) = waiting.take_if(|_| started >= busy_until && self.expired().is_none()) {
                self.post(folder, &announcement)?;
                busy_until = Instant::now() + started.elapsed();
            }
            Ok(())
        });
        // However the run ended, the schedule that it announced last must not be lost.
        let posted = waiting.map_or(Ok(()), |announcement| self.post(folder, &announcement));
        let ending = ending?;
        posted?;
        Ok(Attempt { ending, reached })
    }

    /// As [`Self::improve`], starting over when the optimised verifier becomes ready.
    pub fn improve_at_best_speed(
        &self,
        folder: &Path,
        make_run: &dyn Fn() -> Run,
        wanted: &dyn Fn() -> bool,
    ) -> Result<Ending, Error> {
        let was_optimised = self.verifiers.is_optimised();
        let is_outdated = || self.verifiers.is_optimised() != was_optimised;
        match self.improve(folder, make_run, &|| wanted() && !is_outdated())?.ending {
            Ending::Partial if is_outdated() => Ok(self.improve(folder, make_run, wanted)?.ending),
            ending => Ok(ending),
        }
    }

    /// Runs pan while `wanted` holds, posts nothing, and returns the last schedule that it announced.
    pub fn last_solution(
        &self,
        folder: &Path,
        make_run: &dyn Fn() -> Run,
        wanted: &dyn Fn() -> bool,
    ) -> Result<Option<Solution>, Error> {
        let mut last = None;
        self.run(folder, make_run, wanted, &mut |news| {
            last = news.or(last.take());
            Ok(())
        })?;
        // Once time is up, only a schedule that may become the result is worth its replay.
        let last = last.filter(|last| self.expired().is_none() || self.rivals_incumbent(last));
        // pan may have been stopped between renaming a trail and announcing it, so the file decides the cost.
        last.map(|last| self.replay(folder, &last.file)).transpose()
    }

    /// Replays the trail `folder/file`.
    pub fn replay(&self, folder: &Path, file: &str) -> Result<Solution, Error> {
        let printout = replay(&self.verifiers.current().path, folder, file, &self.board.watch)?;
        Ok(Solution { trail: Trail::of(self.board.plant, file, &printout)?, folder: folder.into(), file: file.into() })
    }

    fn rivals_incumbent(&self, announcement: &Announcement) -> bool {
        announcement.cost.key(self.board.objective) <= self.board.limit()
    }

    fn post(&self, folder: &Path, announcement: &Announcement) -> Result<(), Error> {
        if !self.rivals_incumbent(announcement) && self.board.best().is_some() {
            return Ok(());
        }
        let Announcement { cost, file } = announcement;
        let mismatch = |output: String| Error::Failed {
            what: "replaying a trail",
            command: format!("pan -S {file}"),
            status: "it does not reach the cost that was announced".into(),
            output,
            help: PAN_HELP,
        };
        let counts_tardiness = self.board.objective.counts(Measure::Tardiness);
        let is_as_announced =
            |found: Cost| *cost == if counts_tardiness { found } else { Cost { tardiness: 0, ..found } };
        match self.replay(folder, file) {
            Ok(solution) if is_as_announced(solution.trail.plan.cost(self.board.plant)) => {
                if !self.incumbent.offer(&solution)? && self.settings.plain && self.board.best().is_none() {
                    // The paper's set-up is a baseline, so its result is of interest even if it is poor.
                    self.board.offer_even_if_worse_than_serial(&solution.trail.plan);
                    self.incumbent.keep(&solution)?;
                }
                Ok(())
            }
            Ok(solution) => Err(mismatch(format!("{:?} is not {cost:?}", solution.trail.plan.cost(self.board.plant)))),
            Err(Error::Input { message, .. }) => Err(mismatch(message)),
            Err(other) => Err(other),
        }
    }
}
