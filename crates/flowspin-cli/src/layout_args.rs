//! The arguments that name a layout, and the layout that they come to.

use std::path::PathBuf;

use clap::{Args, value_parser};
use flowspin_formats::tables;
use flowspin_model::Schedule;
use flowspin_solve::reading::{OrderList, Reading};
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
        let read = |options: &tables::Options| {
            if self.layout.is_dir() {
                return Reading::open(&self.layout, options);
            }
            let (name, bytes) = named_bytes(&self.layout)?;
            Reading::of_bytes(&name, &bytes, options)
        };
        let list = self.orders.as_ref().map(|path| {
            move || {
                let (name, bytes) = named_bytes(path)?;
                Ok(tables::sheets(&name, &bytes)?)
            }
        });
        let reading = Reading::with_list(read, list.as_ref().map(|list| list as OrderList), &self.tables.options())?;
        show_notes(&reading.description.notes);
        Ok(reading)
    }

    /// The layout as described, with the orders that the command line asks for.
    /// Without --items, the number of items is that of `schedule`.
    pub fn describe(&self, schedule: Option<&Schedule>) -> Result<(flowspin_model::Layout, Source), Error> {
        let mut reading = self.read()?;
        reading.choose_items(self.items, schedule)?;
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
