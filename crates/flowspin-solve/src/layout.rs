//! A layout that is ready to solve.

use std::path::Path;

use flowspin_model::schedule::Violation;
use flowspin_model::{Objective, Plant, Schedule};

use crate::error::Error;
use crate::reading::Reading;

/// A valid floor with its orders: each ordered product can get through it.
#[derive(Clone, Debug)]
pub struct Layout {
    #[doc(hidden)]
    pub plant: Plant,
}

impl Layout {
    /// Reads a layout file in any usual encoding, a planner's workbook, or a folder of tables.
    pub fn load(path: impl AsRef<Path>) -> Result<Layout, Error> {
        let reading = Reading::open(path.as_ref(), &Default::default())?;
        Layout::compile(reading.description, &reading.file, &reading.text)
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
