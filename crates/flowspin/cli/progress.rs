//! Shows a running search on standard error.

use flowspin_model::Progress;

use super::Context;
use super::output::note;

pub struct Display {
    verbose: bool,
    improvements: bool,
}

impl Display {
    pub fn new(context: &Context) -> Display {
        Display { verbose: context.verbose, improvements: true }
    }

    /// Shows notices only.
    pub fn quiet(context: &Context) -> Display {
        Display { improvements: false, ..Display::new(context) }
    }

    pub fn show(&self, progress: Progress) {
        match progress {
            Progress::Improved(found) if self.improvements => {
                note(&format!("{:7.2} s  makespan {}, total {}", found.seconds, found.makespan, found.total));
            }
            Progress::Notice(text) => note(&format!("note: {text}")),
            Progress::Command(command) if self.verbose => note(&format!("$ {command}")),
            _ => {}
        }
    }
}
