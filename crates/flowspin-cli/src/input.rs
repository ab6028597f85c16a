//! Reads the files that a command names.

use std::io::Read;
use std::path::Path;

use flowspin_formats::tables::read_bytes;
use flowspin_model::{Fault, InputError, Schedule};

use crate::diagnostic::show_faults;

/// A text file, or standard input.
pub struct Source {
    pub name: String,
    pub text: String,
}

/// The name for messages, and the content.
pub fn named_bytes(path: &Path) -> Result<(String, Vec<u8>), InputError> {
    if path != Path::new("-") {
        return Ok((path.display().to_string(), read_bytes(path)?));
    }
    let mut bytes = Vec::new();
    let failed = |error| InputError::plain("stdin", format!("cannot read it: {error}"), "name a file instead");
    std::io::stdin().read_to_end(&mut bytes).map_err(failed)?;
    Ok(("stdin".into(), bytes))
}

impl Source {
    pub fn warn(&self, warnings: Vec<Fault>) {
        if !warnings.is_empty() {
            show_faults(&flowspin_model::layout::locate(&self.name, &self.text, warnings), miette::Severity::Warning);
        }
    }

    pub fn read(path: &Path) -> Result<Source, InputError> {
        let (name, bytes) = named_bytes(path)?;
        Ok(Source { text: flowspin_formats::text::decode(&name, &bytes)?, name })
    }
}

pub fn read_schedule(path: &Path) -> Result<Schedule, InputError> {
    let source = Source::read(path)?;
    Schedule::parse(&source.name, &source.text)
}
