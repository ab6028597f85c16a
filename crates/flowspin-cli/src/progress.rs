//! Shows a running search on standard error: one live line on a terminal, and plain lines otherwise.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use flowspin_model::fault::printable;
use flowspin_model::schedule::{Improvement, gap, gap_text};
use flowspin_model::sweep::Values;
use flowspin_model::{Objective, Progress, Time};
use indicatif::{ProgressBar, ProgressStyle};

use crate::context::Context;
use crate::output::note;

/// Plain lines come at least this often while states are being searched.
const HEARTBEAT: Duration = Duration::from_secs(5);

struct Status {
    started: Instant,
    objective: Objective,
    row: String,
    best: Option<Improvement>,
    bound: Time,
    states: u64,
    last_line: Instant,
    notices: HashSet<String>,
}

pub struct Display {
    status: Arc<Mutex<Status>>,
    live: ProgressBar,
    /// Whether to write plain lines.
    lines: bool,
    verbose: bool,
}

fn lock(status: &Mutex<Status>) -> MutexGuard<'_, Status> {
    status.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Status {
    fn line(&self) -> String {
        let seconds = self.started.elapsed().as_secs_f64();
        let best = self.best.as_ref().map_or("no schedule yet".into(), |best| {
            let tardiness = best.tardiness.map(|tardiness| format!("tardiness {tardiness}  ")).unwrap_or_default();
            let gap = gap_text(gap(best.measure(self.objective.first()), self.bound));
            format!("{tardiness}makespan {}  total {}  bound {}  gap {gap}", best.makespan, best.total, self.bound)
        });
        // Improvers build whole schedules and may count no state for a while. A rate of 0 would look like a hang.
        let rate = (self.states as f64 / seconds.max(0.001)) as u64;
        let speed = if rate > 0 { format!("  {rate} states/s") } else { String::new() };
        format!("{}{seconds:6.2} s  {best}{speed}", self.row)
    }
}

impl Display {
    pub fn new(context: &Context, objective: Objective) -> Display {
        let mut display = Display::for_rows(context, objective);
        display.lines = display.live.is_hidden();
        display
    }

    /// Has a live line, but writes only one plain line for each row.
    pub fn for_rows(context: &Context, objective: Objective) -> Display {
        let mut display = Display::quiet(context);
        display.live = ProgressBar::new_spinner();
        let status = Arc::clone(&display.status);
        lock(&status).objective = objective;
        let line = move |_: &indicatif::ProgressState, out: &mut dyn std::fmt::Write| {
            out.write_str(&lock(&status).line()).unwrap_or(())
        };
        display.live.set_style(
            ProgressStyle::with_template("{spinner} {line}").expect("a valid template").with_key("line", line),
        );
        display.live.enable_steady_tick(Duration::from_millis(100));
        display
    }

    /// Shows notices only.
    pub fn quiet(context: &Context) -> Display {
        let (started, objective, notices) = (context.started, Objective::Makespan, HashSet::new());
        let status = Status {
            started,
            objective,
            row: String::new(),
            best: None,
            bound: Time::ZERO,
            states: 0,
            last_line: started,
            notices,
        };
        Display { status: Arc::new(status.into()), live: ProgressBar::hidden(), lines: false, verbose: context.verbose }
    }

    pub fn begin_row(&self, values: &Values) {
        let mut status = lock(&self.status);
        status.row = printable(&format!("{values}  "));
        status.started = Instant::now();
        status.best = None;
        status.bound = Time::ZERO;
        status.states = 0;
        drop(status);
        if self.live.is_hidden() {
            note(&printable(&format!("solving {values}")));
        }
    }

    pub fn show(&self, progress: Progress) {
        let mut status = lock(&self.status);
        let mut is_news = status.last_line.elapsed() > HEARTBEAT;
        let mut text = None;
        match progress {
            Progress::Improved(found) => {
                status.best = Some(found);
                is_news = true;
            }
            Progress::Bound(rise) => {
                status.bound = rise.lower_bound;
                is_news = status.best.is_some();
            }
            Progress::States(states) => status.states += states,
            Progress::Notice(notice) if status.notices.insert(notice.clone()) => text = Some(format!("note: {notice}")),
            Progress::Command(command) if self.verbose => text = Some(format!("$ {command}")),
            _ => {}
        }
        if text.is_none() && is_news && self.lines {
            (text, status.last_line) = (Some(status.line()), Instant::now());
        }
        // The live line needs the status to draw itself.
        drop(status);
        if let Some(text) = text {
            self.live.suspend(|| note(&text));
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.live.finish_and_clear();
    }
}
