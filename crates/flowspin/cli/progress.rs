//! Shows a running search on standard error.

use flowspin_model::Progress;

use super::Context;
use super::output::note;

pub struct Display {
    verbose: bool,
}

impl Display {
    pub fn new(context: &Context) -> Display {
        Display { verbose: context.verbose }
    }

    pub fn show(&self, progress: Progress) {
        match progress {
            Progress::Improved(found) => {
                note(&format!("{:7.2} s  makespan {}, total {}", found.seconds, found.makespan, found.total));
            }
            Progress::Notice(text) => note(&format!("note: {text}")),
            Progress::Command(command) if self.verbose => note(&format!("$ {command}")),
            _ => {}
        }
    }
}
