//! A layout that is ready to solve.

use std::path::Path;

use flowspin_formats::text::decode;
use flowspin_model::schedule::Violation;
use flowspin_model::{InputError, Objective, Plant, Schedule};

use crate::error::Error;

/// A valid floor with its orders: each ordered product can get through it.
#[derive(Clone, Debug)]
pub struct Layout {
    #[doc(hidden)]
    pub plant: Plant,
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    std::fs::read(path).map_err(|error| {
        InputError::plain(
            &path.display().to_string(),
            format!("cannot read the file: {error}"),
            "check its name and folder",
        )
    })
}

impl Layout {
    /// Reads a layout file in UTF-8, UTF-16 or Windows-1252.
    pub fn load(path: impl AsRef<Path>) -> Result<Layout, Error> {
        let file = path.as_ref().display().to_string();
        Layout::parse(&file, &decode(&file, &read_bytes(path.as_ref())?)?)
    }

    /// Reads a layout from JSON text. `file` names it in messages.
    pub fn parse(file: &str, text: &str) -> Result<Layout, Error> {
        Layout::compile(flowspin_model::Layout::parse(file, text)?, file, text)
    }

    /// `text` is where the description came from, or empty.
    #[doc(hidden)]
    pub fn compile(description: flowspin_model::Layout, file: &str, text: &str) -> Result<Layout, Error> {
        match Plant::new(description) {
            Ok(plant) => Ok(Layout { plant }),
            Err(faults) => Err(flowspin_model::layout::locate(file, text, faults).into()),
        }
    }

    /// The same floor, with the list of items repeated or cut to `count`.
    pub fn with_items(&self, count: usize) -> Result<Layout, Error> {
        let mut description = self.plant.layout.clone();
        description.set_items(count);
        Layout::compile(description, self.name(), "")
    }

    pub fn name(&self) -> &str {
        &self.plant.layout.name
    }

    /// The objective that the layout names, or else the makespan. [`Options::objective`](crate::Options::objective)
    /// is what a search minimises, so set that to this.
    pub fn objective(&self) -> Objective {
        self.plant.layout.objective.unwrap_or_default()
    }

    /// What a user should know about how it was read, such as that times were rounded.
    pub fn notes(&self) -> &[String] {
        &self.plant.layout.notes
    }

    pub fn item_count(&self) -> usize {
        self.plant.items.len()
    }
}

/// Replays a schedule against the rules, and checks what it says about its own cost.
pub fn check(layout: &Layout, schedule: &Schedule) -> Result<(), Violation> {
    flowspin_model::schedule::check(&layout.plant.layout, schedule).map(drop)
}
