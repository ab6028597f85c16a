//! The arguments that name a layout, and the layout that they come to.

use std::path::PathBuf;

use clap::{Args, value_parser};
use flowspin_model::{InputError, Schedule};
use flowspin_solve::{Error, Layout};

use crate::input::{Source, named_bytes};
use crate::output::note;

#[derive(Args)]
pub struct LayoutArgs {
    /// A layout file, or - for standard input
    pub layout: PathBuf,
    /// Repeat or cut the list of ordered items to this many
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub items: Option<u64>,
    /// Replace the layout's orders with a .csv or .xlsx list: product, count, release
    #[arg(long, value_name = "FILE")]
    pub orders: Option<PathBuf>,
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
        description.notes.iter().for_each(|text| note(&format!("note: {}: {text}", source.name)));
        if let Some(path) = &self.orders {
            let (name, bytes) = named_bytes(path)?;
            let products: Vec<&str> = description.products.iter().map(|product| product.id.as_str()).collect();
            let read = flowspin_formats::orders::read(&name, &bytes, &products)?;
            read.notes.iter().for_each(|text| note(&format!("note: {name}: {text}")));
            description.orders = read.orders;
        }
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
