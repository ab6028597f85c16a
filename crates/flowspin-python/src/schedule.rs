//! A schedule, and all that can be made of it and its layout.

use std::path::PathBuf;
use std::sync::Arc;

use flowspin_formats::{sheets, tables, text};
use flowspin_model::schedule::{Timeline, check};
use flowspin_model::to_lines;
use flowspin_solve::outputs::Outputs;
use flowspin_solve::reading::Reading;
use flowspin_solve::snapshot::{moment, snapshot};
use flowspin_solve::wording::summary;
use flowspin_solve::{Error, Legality};
use pyo3::prelude::*;

use crate::chart::chart;
use crate::errors::guarded;
use crate::layout::Layout;

#[pyclass(frozen, from_py_object, module = "flowspin._native")]
#[derive(Clone)]
pub struct Schedule(pub Arc<flowspin_model::Schedule>);

impl Schedule {
    fn timeline(&self, layout: &Layout) -> Result<Timeline, Error> {
        let help = "mend it, or check that it was made for this layout";
        check(layout.description(), &self.0)
            .map_err(|violation| Error::usage(format!("the schedule is illegal: {violation}"), help))
    }
}

#[pymethods]
impl Schedule {
    #[staticmethod]
    fn parse(py: Python, text: &str) -> PyResult<Schedule> {
        guarded(py, || Ok(Schedule(flowspin_model::Schedule::parse("plan", text)?.into())))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Schedule> {
        guarded(py, || {
            let file = path.display().to_string();
            let text = text::decode(&file, &tables::read_bytes(&path)?)?;
            Ok(Schedule(flowspin_model::Schedule::parse(&file, &text)?.into()))
        })
    }

    fn to_json(&self, py: Python) -> PyResult<String> {
        guarded(py, || Ok(self.0.to_json()))
    }

    fn gap(&self) -> f64 {
        self.0.gap()
    }

    /// The layout with as many items as this schedule has.
    fn fit(&self, py: Python, layout: &Layout) -> PyResult<Layout> {
        guarded(py, || {
            if layout.description().item_count() == self.0.item_count() as u64 {
                return Ok(layout.clone());
            }
            let mut reading = layout.reading().clone();
            reading.choose_items(None, Some(&self.0))?;
            Ok(Layout::new(reading, layout.inputs.clone()))
        })
    }

    /// The checker's answer as JSON, and the schedule with what it had left out.
    fn check(&self, py: Python, layout: &Layout) -> PyResult<(String, Schedule)> {
        guarded(py, || {
            let mut schedule = flowspin_model::Schedule::clone(&self.0);
            let violation = schedule.check_and_fill_in(layout.description()).err();
            Ok((to_lines(&Legality::new(&schedule, violation.as_ref())), Schedule(schedule.into())))
        })
    }

    fn snapshot(&self, py: Python, layout: &Layout, at: &str) -> PyResult<Layout> {
        guarded(py, || {
            let mut description = snapshot(layout.description(), &self.0, moment(layout.description(), at)?)?.layout;
            description.notes.clear();
            // With its text it takes a list of orders just as the same layout would from a file.
            let text = description.to_json().replace('\n', " ");
            Ok(Layout::new(Reading { description, file: "snapshot".into(), text }, layout.inputs.clone()))
        })
    }

    fn save(&self, py: Python, layout: &Layout, paths: Vec<PathBuf>) -> PyResult<()> {
        guarded(py, || {
            let outputs = Outputs::new(&paths, &layout.inputs)?;
            outputs.write_schedule(layout.description(), &self.0, &self.timeline(layout)?, &|_| {})
        })
    }

    fn summary(&self, py: Python, layout: &Layout) -> PyResult<String> {
        guarded(py, || Ok(summary::schedule(layout.description(), &self.0, &self.timeline(layout)?)))
    }

    fn page(&self, py: Python, layout: &Layout) -> PyResult<String> {
        guarded(py, || Ok(flowspin_report::schedule_page(layout.description(), &self.0, &self.timeline(layout)?)))
    }

    /// The CSV's header and rows. Clock times are in UTC, where no hour comes twice.
    fn rows(&self, py: Python, layout: &Layout) -> PyResult<Vec<Vec<String>>> {
        guarded(py, || {
            let begins = layout.utc_begins();
            let in_utc = flowspin_model::Layout { begins, time_zone: None, ..layout.description().clone() };
            Ok(sheets::move_rows(&in_utc, &self.timeline(layout)?, str::to_string))
        })
    }

    fn chart(&self, py: Python, layout: &Layout) -> PyResult<String> {
        guarded(py, || Ok(to_lines(&chart(layout.description(), &self.timeline(layout)?))))
    }
}
