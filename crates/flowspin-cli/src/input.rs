//! Reads the files that a command names.

use std::io::Read;
use std::path::{Path, PathBuf};

use flowspin_model::{Fault, InputError, Schedule};

use super::args::LayoutArgs;
use super::diagnostic::show_faults;
use super::output::note;
use flowspin_solve::layout::read_bytes;
use flowspin_solve::{Error, Layout};

/// A text file, or standard input.
pub struct Source {
    pub name: String,
    pub text: String,
}

/// The name for messages, and the content.
fn named_bytes(path: &Path) -> Result<(String, Vec<u8>), InputError> {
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

impl LayoutArgs {
    /// The files that an output must not replace.
    pub fn paths(&self) -> Vec<&PathBuf> {
        std::iter::once(&self.layout).chain(&self.orders).collect()
    }

    /// The layout as described, with the orders that the command line asks for.
    /// Without --items, the number of items is that of `schedule`.
    pub fn describe(&self, schedule: Option<&Schedule>) -> Result<(flowspin_model::Layout, Source), Error> {
        let source = Source::read(&self.layout)?;
        let mut description = flowspin_model::Layout::parse(&source.name, &source.text)?;
        if let Some(path) = &self.orders {
            let (name, bytes) = named_bytes(path)?;
            let products: Vec<&str> = description.products.iter().map(|product| product.id.as_str()).collect();
            let read = flowspin_formats::orders::read(&name, &bytes, &products)?;
            read.notes.iter().for_each(|text| note(&format!("note: {name}: {text}")));
            description.orders = read.orders;
        }
        let in_schedule =
            schedule.map(Schedule::item_count).filter(|count| (1..=flowspin_model::limits::ITEMS).contains(count));
        if let Some(count) = self.items.map(|count| usize::try_from(count).unwrap_or(usize::MAX)).or(in_schedule) {
            description.set_items(count);
        }
        // A fault in the number of items lies in the layout's text only if nothing has replaced its orders.
        let culprit =
            self.items.map(|_| "--items".into()).or(self.orders.as_ref().map(|path| path.display().to_string()));
        if let (Some(culprit), Some(fault)) = (culprit, flowspin_model::plant::item_fault(&description)) {
            return Err(InputError::new(&culprit, "", vec![fault]).into());
        }
        Ok((description, source))
    }

    pub fn load(&self, schedule: Option<&Schedule>) -> Result<Layout, Error> {
        let (description, source) = self.describe(schedule)?;
        let layout = Layout::compile(description, &source.name, &source.text)?;
        source.warn(layout.plant.likely_typos());
        Ok(layout)
    }
}
