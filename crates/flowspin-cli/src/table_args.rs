//! The options that say how to read a planner's tables.

use flowspin_formats::tables::{ColumnChoice, DateOrder, Options, SheetChoice, Steps};
use flowspin_model::Fault;
use flowspin_model::layout::Capacity;

use crate::words::one_of;

#[derive(clap::Args)]
pub struct TableArgs {
    /// Which column holds a field, such as quantity=Pcs; may be repeated
    #[arg(long, help_heading = "Tables", value_name = "[TABLE.]FIELD=HEADER", value_parser = |text: &str| ColumnChoice::parse(text).map_err(sentence))]
    column: Vec<ColumnChoice>,
    /// Which sheet or file holds a table, such as orders=Week3; may be repeated
    #[arg(long, help_heading = "Tables", value_name = "TABLE=NAME", value_parser = |text: &str| SheetChoice::parse(text).map_err(sentence))]
    sheet: Vec<SheetChoice>,
    /// When the plan begins, such as "2027-01-04 06:00" [default: the earliest release, or today]
    #[arg(long, help_heading = "Tables", value_name = "MOMENT")]
    begins: Option<String>,
    /// The plant's time zone, such as Europe/Berlin [default: no clock changes]
    #[arg(long, help_heading = "Tables", value_name = "NAME")]
    time_zone: Option<String>,
    /// The unit of the plan, and of times whose header names none [default: min]
    #[arg(long, help_heading = "Tables", value_parser = ["s", "min", "h"])]
    time_unit: Option<String>,
    /// Whether 1/5/2027 has its day or its month first
    #[arg(long, help_heading = "Tables", value_parser = one_of(DateOrder::WORDS))]
    dates: Option<DateOrder>,
    /// Split each order into lots of this many pieces, and a rest
    #[arg(long, help_heading = "Tables", value_name = "N", value_parser = lot_size)]
    lot_size: Option<f64>,
    /// Whether each row of a routing is a step, or a product's rows are alternatives for one step
    #[arg(long, help_heading = "Tables", value_parser = one_of(Steps::WORDS))]
    steps: Option<Steps>,
    /// Places in the store, or in each buffer of a flow shop; 0 is the blocking shop [default: unlimited]
    #[arg(long, help_heading = "Tables", value_name = "N|unlimited", value_parser = places)]
    buffer: Option<Capacity>,
}

fn sentence(fault: Fault) -> String {
    format!("{}; {}", fault.message, fault.help)
}

fn lot_size(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|size: &f64| size.is_finite() && *size > 0.0).ok_or("give a number above 0")
}

fn places(text: &str) -> Result<Capacity, &'static str> {
    if text.eq_ignore_ascii_case("unlimited") {
        return Ok(Capacity::Unlimited);
    }
    text.parse().map(Capacity::Places).map_err(|_| "give a whole number from 0, or `unlimited`")
}

impl TableArgs {
    pub fn options(&self) -> Options {
        Options {
            columns: self.column.clone(),
            sheets: self.sheet.clone(),
            begins: self.begins.clone(),
            time_zone: self.time_zone.clone(),
            time_unit: self.time_unit.clone(),
            dates: self.dates,
            lot_size: self.lot_size,
            steps: self.steps,
            buffer: self.buffer,
        }
    }
}
