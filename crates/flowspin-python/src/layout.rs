//! A layout, with its plant and the files that it came from.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use flowspin_model::clock::{seconds_in, written};
use flowspin_model::{Clock, Fault, Plant, write_atomically};
use flowspin_solve::Error;
use flowspin_solve::outputs::{cannot_write, check_target};
use flowspin_solve::reading::Reading;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use pyo3::prelude::*;

use crate::errors::guarded;

#[pyclass(frozen, from_py_object, module = "flowspin._native")]
#[derive(Clone)]
pub struct Layout {
    reading: Arc<Reading>,
    /// The files that an output must not replace.
    pub inputs: Vec<PathBuf>,
    /// Compiled at its first use. The snapshot of a finished plan has nothing to make, and so no plant.
    plant: Arc<OnceLock<Plant>>,
}

pub fn sentence(fault: &Fault) -> String {
    format!("{} ({})", fault.message, fault.help)
}

impl Layout {
    pub fn new(reading: Reading, inputs: Vec<PathBuf>) -> Layout {
        Layout { reading: Arc::new(reading), inputs, plant: Arc::default() }
    }

    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    pub fn description(&self) -> &flowspin_model::Layout {
        &self.reading.description
    }

    pub fn plant(&self) -> Result<&Plant, Error> {
        if let Some(plant) = self.plant.get() {
            return Ok(plant);
        }
        let Reading { description, file, text } = self.reading();
        let compiled = flowspin_solve::Layout::compile(description.clone(), file, text)?;
        Ok(self.plant.get_or_init(|| compiled.plant))
    }

    /// When it begins, in UTC. With no time zone, that is the time as written.
    pub fn utc_begins(&self) -> Option<String> {
        let layout = self.description();
        let clock = Clock::new(layout.begins.as_ref()?, layout.time_zone.as_deref(), Some("s")).ok()?;
        let seconds = -clock.since_begin(Timestamp::UNIX_EPOCH).to_f64();
        Some(written(TimeZone::UTC.to_datetime(Timestamp::from_second(seconds as i64).ok()?)))
    }
}

#[pymethods]
impl Layout {
    fn name(&self) -> &str {
        &self.description().name
    }

    fn item_count(&self) -> u64 {
        self.description().item_count()
    }

    fn notes(&self) -> Vec<String> {
        self.description().notes.clone()
    }

    fn time_unit(&self) -> Option<&str> {
        self.description().time_unit.as_deref()
    }

    /// When it begins in UTC, the seconds in its unit, and its time zone as IANA spells it.
    fn clock(&self) -> Option<(String, i64, Option<String>)> {
        let zone = self.description().time_zone.as_ref().and_then(|name| TimeZone::get(name.trim()).ok());
        let zone = zone.and_then(|zone| zone.iana_name().map(String::from));
        Some((self.utc_begins()?, seconds_in(self.time_unit()?)?, zone))
    }

    /// All that looks like a slip in it.
    fn warnings(&self, py: Python) -> PyResult<Vec<String>> {
        guarded(py, || Ok(self.plant()?.warnings().iter().map(sentence).collect()))
    }

    fn to_json(&self, py: Python) -> PyResult<String> {
        guarded(py, || Ok(self.description().to_json()))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        guarded(py, || {
            if !has_json_name(&path) {
                return Err(Error::usage(format!("{} is no name for a layout", path.display()), "end it in .json"));
            }
            check_target(&path, &[])?;
            write_atomically(&path, self.description().to_json().as_bytes()).map_err(|error| cannot_write(&path, error))
        })
    }
}

fn has_json_name(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
}
