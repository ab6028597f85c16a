//! Reads the files that a command names.

use std::io::Read;
use std::path::{Path, PathBuf};

use flowspin_model::{InputError, Schedule};

use super::args::LayoutArgs;
use crate::layout::{decode, read_bytes};
use crate::{Error, Layout};

/// A text file, or standard input.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source, InputError> {
        let (name, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            let failed = |error| InputError::plain("stdin", format!("cannot read it: {error}"), "name a file instead");
            std::io::stdin().read_to_end(&mut bytes).map_err(failed)?;
            ("stdin".to_string(), bytes)
        } else {
            (path.display().to_string(), read_bytes(path)?)
        };
        Ok(Source { text: decode(&name, bytes)?, name })
    }
}

pub fn read_schedule(path: &Path) -> Result<Schedule, InputError> {
    let source = Source::read(path)?;
    Schedule::parse(&source.name, &source.text)
}

impl LayoutArgs {
    /// The files that an output must not replace.
    pub fn paths(&self) -> Vec<&PathBuf> {
        vec![&self.layout]
    }

    /// The layout as described, with the orders that the command line asks for.
    /// Without --items, the number of items is that of `schedule`.
    pub fn describe(&self, schedule: Option<&Schedule>) -> Result<(flowspin_model::Layout, Source), Error> {
        let source = Source::read(&self.layout)?;
        let mut description = flowspin_model::Layout::parse(&source.name, &source.text)?;
        let in_schedule =
            schedule.map(Schedule::item_count).filter(|count| (1..=flowspin_model::limits::ITEMS).contains(count));
        if let Some(count) = self.items.map(|count| usize::try_from(count).unwrap_or(usize::MAX)).or(in_schedule) {
            description.set_items(count);
        }
        Ok((description, source))
    }

    pub fn load(&self, schedule: Option<&Schedule>) -> Result<Layout, Error> {
        let (description, source) = self.describe(schedule)?;
        Layout::compile(description, &source.name, &source.text)
    }
}
