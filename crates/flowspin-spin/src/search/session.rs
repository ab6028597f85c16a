//! What all runs of one search share: the verifier, its sizes, and the way from a trail to the board.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use flowspin_model::board::just_above;
use flowspin_model::{Board, Cost, Key, StoppedBy};

use crate::error::Error;
use crate::output::{Ending, Event};
use crate::pan::usual_depth;
use crate::pan::{PAN_HELP, Run};
use crate::settings::Settings;
use crate::trail::Trail;
use crate::verifier::Build;
use crate::workspace::Workspace;
use crate::{folder, trail};

/// What flowspin itself needs beside its verifiers.
const OWN_MEMORY_MB: u64 = 20;
/// The compiler needs about this much beside a running verifier.
const COMPILER_MB: u64 = 150;

pub struct Session<'a> {
    pub board: &'a Board<'a>,
    pub workspace: &'a Workspace<'a>,
    pub settings: &'a Settings,
    verifier: Mutex<Option<(Build, PathBuf)>>,
    depth: AtomicU64,
    published: Mutex<Option<Key>>,
    /// The best that Spin has found. A schedule from elsewhere may be better, but has no trail.
    pub best_trail: Mutex<Trail>,
}

/// Hears of each schedule that pan announces, with its trail's name, and is called with nothing in between.
type OnNews<'f> = dyn FnMut(Option<(Cost, &str)>) -> Result<(), Error> + 'f;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

impl<'a> Session<'a> {
    pub fn new(board: &'a Board<'a>, workspace: &'a Workspace<'a>, settings: &'a Settings) -> Session<'a> {
        let depth = settings.max_depth.unwrap_or_else(|| usual_depth(board.plant, settings.model)).into();
        Session {
            board,
            workspace,
            settings,
            verifier: None.into(),
            depth,
            published: None.into(),
            best_trail: Mutex::default(),
        }
    }

    /// Gets a first verifier: an optimised one if the cache has it, or else one that compiles fast.
    pub fn prepare(&self, flags: &'static [&'static str]) -> Result<(), Error> {
        let quick = Build::quick(&self.workspace.source, flags);
        let optimised = Build { optimised: true, ..quick };
        match self.workspace.cached(optimised) {
            Some(path) => *lock(&self.verifier) = Some((optimised, path)),
            None => self.rebuild(quick, &|| true)?,
        }
        Ok(())
    }

    fn rebuild(&self, build: Build, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        let path = self.workspace.compile(build, wanted)?;
        *lock(&self.verifier) = Some((build, path));
        Ok(())
    }

    pub fn verifier(&self) -> (Build, PathBuf) {
        lock(&self.verifier).clone().expect("`prepare` comes first")
    }

    pub fn is_optimised(&self) -> bool {
        self.verifier().0.optimised
    }

    /// Compiles with -O2 for the runs to come, unless `wanted` turns false first.
    pub fn optimise(&self, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        match self.rebuild(Build { optimised: true, ..self.verifier().0 }, wanted) {
            Err(Error::Stopped(_)) => Ok(()),
            other => other,
        }
    }

    /// Does long work on the quick verifier while the optimised one compiles. `work` gets the memory that it may use.
    pub fn while_optimising<T>(&self, work: impl FnOnce(u64) -> Result<T, Error>) -> Result<T, Error> {
        if self.is_optimised() || self.memory_mb() < 2 * COMPILER_MB {
            return work(self.memory_mb());
        }
        let over = AtomicBool::new(false);
        std::thread::scope(|scope| {
            let compiler = scope.spawn(|| self.optimise(&|| !over.load(Relaxed)));
            let outcome = work(self.memory_mb() - COMPILER_MB);
            over.store(true, Relaxed);
            compiler.join().expect("compiling does not panic").and(outcome)
        })
    }

    /// As [`Self::improve`], starting over when the optimised verifier becomes ready.
    pub fn improve_at_best_speed(
        &self,
        folder: &Path,
        run: &dyn Fn() -> Run,
        wanted: &dyn Fn() -> bool,
    ) -> Result<Ending, Error> {
        let was_optimised = self.is_optimised();
        match self.improve(folder, run, &|| wanted() && self.is_optimised() == was_optimised)? {
            Ending::Partial if self.is_optimised() != was_optimised => self.improve(folder, run, wanted),
            ending => Ok(ending),
        }
    }

    /// The memory for all verifiers together.
    pub fn memory_mb(&self) -> u64 {
        self.settings.memory_mb.saturating_sub(OWN_MEMORY_MB).max(self.settings.memory_mb / 2)
    }

    fn limit_file(&self) -> PathBuf {
        self.workspace.path().join("limit")
    }

    /// A run that looks for a better schedule than the best, and learns of those that other runs find.
    pub fn improving_run(&self, memory_mb: u64) -> Run {
        self.bare_run(memory_mb).below(self.board.limit()).set("FS_LIMIT_FILE", self.limit_file().display())
    }

    pub fn bare_run(&self, memory_mb: u64) -> Run {
        let run = Run::new(self.depth.load(Relaxed), memory_mb);
        // pan clears its hash table first and grows it as needed, so a small batch starts sooner with a small one.
        let hash_bits = run.hash_bits.min(12 + 2 * self.board.plant.items.len() as u32);
        Run { stop_when_too_deep: self.settings.max_depth.is_none(), hash_bits, ..run }
    }

    /// Runs pan, and again with more room for as long as a size that we chose cuts it short.
    fn run(
        &self,
        folder: &Path,
        run: &dyn Fn() -> Run,
        wanted: &dyn Fn() -> bool,
        on_news: &mut OnNews,
    ) -> Result<Ending, Error> {
        while wanted() && self.board.watch.expired().is_none() {
            let ((build, verifier), run) = (self.verifier(), run());
            let crate::pan::Outcome { ending, .. } =
                run.execute(&verifier, folder, &self.board.watch, wanted, |event| {
                    match event {
                        Event::Best(best) => return on_news(Some((best.cost, &best.file))),
                        Event::Bound(bound) => self.board.raise(bound),
                        Event::States(states) => self.board.count_states(states),
                    }
                    self.publish_limit().and(on_news(None))
                })?;
            match ending {
                Ending::Vector => self.rebuild(Build { vector_size: 2 * build.vector_size, ..build }, &|| true)?,
                Ending::Depth if run.stop_when_too_deep => drop(self.depth.fetch_max(4 * run.max_depth, Relaxed)),
                _ => return Ok(ending),
            }
        }
        Ok(Ending::Partial)
    }

    /// As [`Self::run`], posting each schedule that is the best so far, and ending with the search.
    pub fn improve(&self, folder: &Path, run: &dyn Fn() -> Run, wanted: &dyn Fn() -> bool) -> Result<Ending, Error> {
        Ok(self.improve_and_tell(folder, run, wanted)?.0)
    }

    /// As [`Self::improve`]. Also gives the best cost that this run reached, even if another run did better.
    pub fn improve_and_tell(
        &self,
        folder: &Path,
        run: &dyn Fn() -> Run,
        wanted: &dyn Fn() -> bool,
    ) -> Result<(Ending, Option<Cost>), Error> {
        // pan can find schedules faster than they replay. So a trail waits for as long as the last replay took,
        // in case a better one is right behind it, and once time is up only the last is replayed.
        let (mut held, mut reached, mut busy_until) = (None, None, Instant::now());
        let wanted = || self.board.stopped().is_none() && wanted();
        let ending = self.run(folder, run, &wanted, &mut |found| {
            if let Some((cost, name)) = found {
                (held, reached) = (Some((cost, name.to_string())), Some(cost));
            }
            let started = Instant::now();
            if let Some((cost, name)) = held.take_if(|_| started >= busy_until && self.board.watch.expired().is_none())
            {
                self.post(folder, cost, &name)?;
                busy_until = Instant::now() + started.elapsed();
            }
            Ok(())
        })?;
        if let Some((cost, name)) = held {
            self.post(folder, cost, &name)?;
        }
        Ok((ending, reached))
    }

    /// As [`Self::run`], posting nothing. Gives the last trail that pan announced, with its name.
    pub fn last_trail(
        &self,
        folder: &Path,
        run: &dyn Fn() -> Run,
        wanted: &dyn Fn() -> bool,
    ) -> Result<Option<(Trail, String)>, Error> {
        let mut last = None;
        self.run(folder, run, wanted, &mut |found| {
            last = found.map(|(_, name)| name.to_string()).or(last.take());
            Ok(())
        })?;
        // pan may have been stopped between renaming a trail and announcing it, so the file decides the cost.
        let Some(name) = last else { return Ok(None) };
        Ok(Some((trail::replay(self.board.plant, &self.verifier().1, folder, &name, &self.board.watch)?, name)))
    }

    /// The plan in a trail that pan has announced at `cost`.
    fn replay(&self, folder: &Path, cost: Cost, name: &str) -> Result<Trail, Error> {
        let mismatch = |output: String| Error::Failed {
            what: "replaying a trail",
            command: format!("pan -S {name}"),
            status: "it does not reach the cost that was announced".into(),
            output,
            help: PAN_HELP,
        };
        match trail::replay(self.board.plant, &self.verifier().1, folder, name, &self.board.watch) {
            Ok(replayed) if replayed.plan.cost() == cost => Ok(replayed),
            Ok(Trail { plan, .. }) => Err(mismatch(format!("{:?} is not {cost:?}", plan.cost()))),
            Err(Error::Input { message, .. }) => Err(mismatch(message)),
            Err(other) => Err(other),
        }
    }

    fn post(&self, folder: &Path, cost: Cost, name: &str) -> Result<(), Error> {
        if cost.key(self.board.objective) <= self.board.limit() || self.board.best().is_none() {
            self.post_trail(&self.replay(folder, cost, name)?, folder, name)?;
        }
        Ok(())
    }

    /// Posts the trail `folder/name`. If it is the best so far, keeps it and says so.
    pub fn post_trail(&self, trail: &Trail, folder: &Path, name: &str) -> Result<bool, Error> {
        let mut best = lock(&self.best_trail);
        let is_best = self.board.offer(&trail.plan, Some(name.into()));
        if is_best {
            self.keep(folder, name)?;
            self.publish_limit()?;
        }
        // An equal trail is a new place to look from.
        let key = |trail: &Trail| trail.plan.cost().key(self.board.objective);
        if best.plan.turns.is_empty() || key(trail) <= key(&best) {
            *best = trail.clone();
        }
        Ok(is_best)
    }

    /// Tells the running verifiers the cost to beat, if it has changed. Another task of a cluster may have changed it.
    fn publish_limit(&self) -> Result<(), Error> {
        let (mut published, limit) = (lock(&self.published), self.board.limit());
        if published.replace(limit) == Some(limit) {
            return Ok(());
        }
        let draft = self.workspace.path().join("limit.new");
        let written = std::fs::write(&draft, format!("{} {}\n", limit.0, limit.1));
        written.and_then(|()| std::fs::rename(&draft, self.limit_file())).map_err(Error::io(&draft))
    }

    fn keep(&self, folder: &Path, name: &str) -> Result<(), Error> {
        self.settings.keep.as_ref().map_or(Ok(()), |keep| folder::copy(&folder.join(name), &keep.join(name)))
    }

    /// With the cost settled, lets `pan -i` look briefly for the trail with the fewest steps, which drops idle laps.
    pub fn shorten(&self) -> Result<(), Error> {
        let (board, started) = (self.board, Instant::now());
        if board.best().is_none() || board.watch.expired().is_some() {
            return Ok(());
        }
        let allowed = (board.watch.started.elapsed() / 10).clamp(Duration::from_millis(250), Duration::from_secs(1));
        let (folder, limit) = (self.workspace.new_run_folder()?, just_above(board.limit(), board.objective));
        let run = || self.bare_run(self.memory_mb()).below(limit).set("FS_FIXED_LIMIT", 1).flag("-i");
        let Some((trail, name)) = self.last_trail(&folder, &run, &|| started.elapsed() < allowed)? else {
            return Ok(());
        };
        if board.tidy(trail.plan) { self.keep(&folder, &name) } else { Ok(()) }
    }

    /// Why the search is over, given how its exact run ended.
    pub fn outcome(&self, ending: Ending) -> StoppedBy {
        if ending == Ending::Complete && !self.settings.plain {
            self.board.exhausted();
        }
        match (self.board.stopped(), ending) {
            (Some(stopped @ (StoppedBy::Proof | StoppedBy::Interrupt)), _) => stopped,
            (_, Ending::Memory) => StoppedBy::Memory,
            (_, Ending::Depth) => StoppedBy::Depth,
            (stopped, _) => stopped.unwrap_or(StoppedBy::Heuristic),
        }
    }
}
