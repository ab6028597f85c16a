//! The arguments that name a layout, and the layout that they come to.

use std::path::PathBuf;

use clap::{Args, value_parser};
use flowspin_formats::tables;
use flowspin_model::{InputError, Schedule};
use flowspin_solve::reading::Reading;
use flowspin_solve::{Error, Layout};

use crate::input::{Source, named_bytes};
use crate::output::show_notes;
use crate::table_args::TableArgs;

#[derive(Args)]
pub struct LayoutArgs {
    /// A layout file, a workbook, a folder of tables, or - for standard input
    pub layout: PathBuf,
    /// Repeat or cut the list of ordered items to this many
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub items: Option<u64>,
    /// Replace the layout's orders with those of a CSV file or a workbook
    #[arg(long, value_name = "FILE")]
    pub orders: Option<PathBuf>,
    #[command(flatten)]
    tables: TableArgs,
}

impl LayoutArgs {
    /// The files that an output must not replace.
    pub fn paths(&self) -> Vec<PathBuf> {
        std::iter::once(&self.layout).chain(&self.orders).flat_map(|path| tables::files_of(path)).collect()
    }

    fn read(&self) -> Result<Reading, Error> {
        let options = self.tables.options();
        let (for_plan, for_list) = options.split_orders();
        let for_plan = if self.orders.is_some() { &for_plan } else { &options };
        let mut reading = if self.layout.is_dir() {
            Reading::open(&self.layout, for_plan)?
        } else {
            let (name, bytes) = named_bytes(&self.layout)?;
            Reading::of_bytes(&name, &bytes, for_plan)?
        };
        reading.check_options(&options, self.orders.is_some())?;
        if let Some(path) = &self.orders {
            let (name, bytes) = named_bytes(path)?;
            let for_list = if reading.is_json() { &options } else { &for_list };
            reading.replace_orders(&tables::sheets(&name, &bytes)?, for_list)?;
        }
        show_notes(&reading.description.notes);
        Ok(reading)
    }

    /// The layout as described, with the orders that the command line asks for.
    /// Without --items, the number of items is that of `schedule`.
    pub fn describe(&self, schedule: Option<&Schedule>) -> Result<(flowspin_model::Layout, Source), Error> {
        let mut reading = self.read()?;
        let description = &mut reading.description;
        let on_floor = description.floor_items().len();
        if self.items.is_some() && on_floor > 0 && description.item_count() == on_floor as u64 {
            return Err(Error::usage("--items counts ordered items, and there are no orders", "leave out --items"));
        }
        let in_schedule =
            schedule.map(Schedule::item_count).filter(|count| (1..=flowspin_model::limits::ITEMS).contains(count));
        let asked = self.items.map(|count| usize::try_from(count).unwrap_or(usize::MAX));
        if let Some(count) = asked.or(in_schedule.map(|count| count.saturating_sub(on_floor))) {
            description.set_items(count);
        }
        // A fault in the number of items lies in the layout's text only if nothing has replaced its orders.
        if let Some(fault) = self.items.and_then(|_| flowspin_model::plant::item_fault(description)) {
            return Err(InputError::new("--items", "", vec![fault]).into());
        }
        if let Some(path) = &self.orders {
            reading.check_list(&path.display().to_string())?;
        }
        Ok((reading.description, Source { name: reading.file, text: reading.text }))
    }

    pub fn load(&self, schedule: Option<&Schedule>) -> Result<Layout, Error> {
        let (description, source) = self.describe(schedule)?;
        let layout = Layout::compile(description, &source.name, &source.text)?;
        source.warn(layout.plant.likely_typos());
        Ok(layout)
    }
}
