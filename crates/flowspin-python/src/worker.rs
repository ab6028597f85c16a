//! Runs a search on a thread of its own. The caller's thread hands its news to Python, and looks for Ctrl-C.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::{Progress, to_lines};
use flowspin_solve::Error;
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use crate::errors::{raised, without_panic};

/// How often signals are looked for while there is no news. A person does not notice this long.
const POLL: Duration = Duration::from_millis(50);
/// As much as the main thread of the command line has.
const STACK_BYTES: usize = 8 << 20;

/// Its kind and its text, as `flowspin._listener` reads them.
type News = (&'static str, String);

/// A result, and the exception that cut the work short if one did. There is no result only after such an exception.
pub type Ending<T> = (Option<T>, Option<Py<PyBaseException>>);

/// The search's end of the line to Python.
pub struct Line<'a> {
    started: Instant,
    interrupt: &'a AtomicBool,
    sender: Sender<News>,
}

impl Line<'_> {
    pub fn tell(&self, kind: &'static str, text: String) {
        // The receiver outlives the search.
        let _ = self.sender.send((kind, text));
    }

    pub fn report(&self, progress: Progress) {
        match progress {
            Progress::Improved(found) => self.tell("improved", to_lines(&found)),
            Progress::Bound(rise) => self.tell("bound", rise.lower_bound.to_string()),
            Progress::Notice(text) => self.tell("notice", text),
            Progress::Command(text) => self.tell("command", text),
            _ => {}
        }
    }

    pub fn watch<'b>(&'b self, limit: Duration, report: &'b (dyn Fn(Progress) + Sync)) -> Watch<'b> {
        Watch { started: self.started, limit, interrupt: self.interrupt, report }
    }
}

/// Passes on all news, until the search has ended or Python raises an exception.
fn listen(listener: &Bound<PyAny>, receiver: Receiver<News>) -> PyResult<()> {
    let py = listener.py();
    let receiver = Mutex::new(receiver);
    loop {
        let news = py.detach(|| receiver.lock().map_err(|_| RecvTimeoutError::Disconnected)?.recv_timeout(POLL));
        py.check_signals()?;
        match news {
            Ok(news) => listener.call1(news)?,
            Err(RecvTimeoutError::Timeout) => listener.call1(("tick", ""))?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
    }
}

/// It returns only when the work has ended, so no thread and no process is left behind.
pub fn run<T: Send>(
    listener: &Bound<PyAny>,
    work: impl FnOnce(&Line) -> Result<T, Error> + Send,
) -> PyResult<Ending<T>> {
    let py = listener.py();
    let interrupt = AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    let line = Line { started: Instant::now(), interrupt: &interrupt, sender };
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("flowspin".into()).stack_size(STACK_BYTES);
        let worker = builder.spawn_scoped(scope, move || without_panic(|| work(&line)))?;
        let heard = listen(listener, receiver);
        interrupt.store(true, Relaxed);
        let outcome = py.detach(|| worker.join()).expect("the worker catches its panics");
        match heard {
            Ok(()) => Ok((Some(outcome.map_err(|error| raised(py, error))?), None)),
            Err(exception) => {
                // An impatient second Ctrl-C must not take the place of the first, which is to carry the plan.
                let _ = py.check_signals();
                Ok((outcome.ok(), Some(exception.into_value(py))))
            }
        }
    })
}
