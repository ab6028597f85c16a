//! Tells what kind of file holds a layout, and reads it: JSON, a planner's tables, or a benchmark instance.

use std::path::{Path, PathBuf};

use flowspin_formats::grid::{Sheet, is_workbook};
use flowspin_formats::text::decode_noting;
use flowspin_formats::{benchmark, tables};
use flowspin_model::{InputError, Layout, Schedule, limits};

use crate::error::Error;

/// A layout as it was described. Its `notes` say how it was read.
#[derive(Clone, Debug)]
pub struct Reading {
    pub description: Layout,
    /// The file, for messages.
    pub file: String,
    /// The JSON that faults point into. It is empty for other kinds of file.
    pub text: String,
}

/// The name of a plan from tables: that of its folder or its first file.
fn plan_name(path: &Path) -> String {
    let whole = path.canonicalize().unwrap_or_else(|_| path.into());
    let name = if path.is_dir() { whole.file_name() } else { path.file_stem() };
    name.map_or("plan".into(), |name| name.to_string_lossy().into_owned())
}

/// Whether a file is tables, whatever else it might be taken for. The last release read JSON under any name.
pub fn holds_tables(file: &str, bytes: &[u8]) -> bool {
    is_workbook(bytes) || (tables::is_table_name(file) && !is_json(file, bytes))
}

pub fn is_json(file: &str, bytes: &[u8]) -> bool {
    decode_noting(file, bytes).is_ok_and(|decoded| decoded.text.trim_start().starts_with(['{', '/']))
}

/// Opens the list that is to replace a layout's orders.
pub type OrderList<'a> = &'a dyn Fn() -> Result<Vec<Sheet>, Error>;

impl Reading {
    /// A layout file, a workbook, one table, or a folder of tables.
    pub fn open(path: &Path, options: &tables::Options) -> Result<Reading, Error> {
        if path.is_dir() {
            return Reading::of_files(&[path.into()], options);
        }
        Reading::of_bytes(&path.display().to_string(), &tables::read_bytes(path)?, options)
    }

    pub fn of_bytes(file: &str, bytes: &[u8], options: &tables::Options) -> Result<Reading, Error> {
        if holds_tables(file, bytes) {
            return Reading::of_sheets(file, &tables::sheets(file, bytes)?, options);
        }
        let decoded = decode_noting(file, bytes)?;
        let mut description = Layout::parse(file, &decoded.text)?;
        description.notes =
            decoded.note.iter().chain(&description.notes).map(|note| format!("{file}: {note}")).collect();
        Ok(Reading { description, file: file.into(), text: decoded.text })
    }

    /// Tables from one or more files and folders.
    pub fn of_files(paths: &[PathBuf], options: &tables::Options) -> Result<Reading, Error> {
        let first = paths.first().map(|path| path.display().to_string()).unwrap_or_default();
        Reading::of_sheets(&first, &tables::open(paths)?, options)
    }

    pub fn of_sheets(file: &str, sheets: &[Sheet], options: &tables::Options) -> Result<Reading, Error> {
        let description = tables::read_plan(&plan_name(Path::new(file)), sheets, options)?;
        Ok(Reading { description, file: file.into(), text: String::new() })
    }

    pub fn of_benchmark(file: &str, bytes: &[u8], options: &benchmark::Options) -> Result<Reading, Error> {
        let decoded = decode_noting(file, bytes)?;
        let mut description = benchmark::import(file, &decoded.text, options)?;
        description.notes.extend(decoded.note);
        Ok(Reading { description, file: file.into(), text: String::new() })
    }

    /// Tables or a benchmark instance. If a text is neither, its name tells which faults to report.
    pub fn import(file: &str, bytes: &[u8], options: &tables::Options) -> Result<Reading, Error> {
        let as_tables = || Reading::of_sheets(file, &tables::sheets(file, bytes)?, options);
        let mut for_benchmark = benchmark::Options::default();
        for_benchmark.buffer = options.buffer.unwrap_or(for_benchmark.buffer);
        let as_benchmark = || Reading::of_benchmark(file, bytes, &for_benchmark);
        if is_workbook(bytes) || *options != (tables::Options { buffer: options.buffer, ..Default::default() }) {
            as_tables()
        } else if tables::is_table_name(file) {
            as_tables().or_else(|error| {
                if tables::has_header(file, bytes) { Err(error) } else { as_benchmark().or(Err(error)) }
            })
        } else {
            as_benchmark().or_else(|error| as_tables().or(Err(error)))
        }
    }

    /// Whatever [`Self::open`] or [`Self::import`] takes. A text that is neither JSON nor named so is imported.
    pub fn open_any(path: &Path, options: &tables::Options) -> Result<Reading, Error> {
        if path.is_dir() {
            return Reading::open(path, options);
        }
        let file = path.display().to_string();
        let bytes = tables::read_bytes(path)?;
        if is_json(&file, &bytes) || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json")) {
            Reading::of_bytes(&file, &bytes, options)
        } else {
            Reading::import(&file, &bytes, options)
        }
    }

    /// What `read` gives, with the orders of `list` if there is one. Each of the two gets its share of the options.
    pub fn with_list(
        read: impl FnOnce(&tables::Options) -> Result<Reading, Error>,
        list: Option<OrderList>,
        options: &tables::Options,
    ) -> Result<Reading, Error> {
        let (for_plan, for_list) = options.split_orders();
        let mut reading = read(if list.is_some() { &for_plan } else { options })?;
        reading.check_options(options, list.is_some())?;
        if let Some(list) = list {
            let for_list = if reading.is_json() { options } else { &for_list };
            reading.replace_orders(&list()?, for_list)?;
        }
        Ok(reading)
    }

    /// Repeats or cuts the orders to as many items as were `asked` for, or else as `schedule` has.
    pub fn choose_items(&mut self, asked: Option<u64>, schedule: Option<&Schedule>) -> Result<(), Error> {
        let description = &mut self.description;
        let on_floor = description.floor_items().len();
        if asked.is_some() && on_floor > 0 && description.item_count() == on_floor as u64 {
            return Err(Error::usage("--items counts ordered items, and there are no orders", "leave out --items"));
        }
        let in_schedule = schedule.map(Schedule::item_count).filter(|count| (1..=limits::ITEMS).contains(count));
        let wanted = asked.map(|count| usize::try_from(count).unwrap_or(usize::MAX));
        if let Some(count) = wanted.or(in_schedule.map(|count| count.saturating_sub(on_floor))) {
            description.set_items(count);
        }
        // A fault in the number of items lies in the layout's text only if nothing has replaced its orders.
        match asked.and_then(|_| flowspin_model::plant::item_fault(description)) {
            Some(fault) => Err(InputError::new("--items", "", vec![fault]).into()),
            None => Ok(()),
        }
    }

    pub fn is_json(&self) -> bool {
        !self.text.is_empty()
    }

    /// Refuses options for tables that no table was read with.
    fn check_options(&self, options: &tables::Options, has_list: bool) -> Result<(), Error> {
        let is_unused =
            if has_list { options.buffer.is_some() || options.steps.is_some() } else { *options != Default::default() };
        if self.is_json() && is_unused {
            let message = format!("{} is a layout, and some of the options are for reading tables", self.file);
            return Err(Error::usage(message, "leave them out, and change the layout itself"));
        }
        Ok(())
    }

    /// Replaces the orders with those of a list.
    pub fn replace_orders(&mut self, sheets: &[Sheet], options: &tables::Options) -> Result<(), Error> {
        let notes = tables::read_orders(&mut self.description, sheets, options)?;
        self.description.notes.extend(notes);
        Ok(())
    }

    /// Refuses too many or too few items, as a fault of the list that they came from.
    pub fn check_list(&self, file: &str) -> Result<(), Error> {
        let Some(mut fault) = flowspin_model::plant::item_fault(&self.description) else { return Ok(()) };
        if self.description.item_count() > limits::ITEMS as u64 {
            fault.help += "; if the quantities count pieces and not items, give --column pieces=HEADER";
        }
        Err(InputError::new(file, "", vec![fault]).into())
    }
}
