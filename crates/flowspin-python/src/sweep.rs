//! The table of a sweep.

use std::path::PathBuf;

use flowspin_solve::outputs::Outputs;
use flowspin_solve::wording::summary;
use pyo3::prelude::*;

use crate::errors::guarded;

#[pyclass(frozen, module = "flowspin._native")]
pub struct Sweep {
    pub table: flowspin_model::sweep::Sweep,
    /// The files that an output must not replace.
    pub inputs: Vec<PathBuf>,
}

#[pymethods]
impl Sweep {
    fn to_json(&self, py: Python) -> PyResult<String> {
        guarded(py, || Ok(flowspin_model::to_lines(&self.table)))
    }

    fn save(&self, py: Python, paths: Vec<PathBuf>) -> PyResult<()> {
        guarded(py, || Outputs::new(&paths, &self.inputs)?.write_sweep(&self.table, &|_| {}))
    }

    fn summary(&self, py: Python) -> PyResult<String> {
        guarded(py, || Ok(summary::sweep(&self.table)))
    }

    fn page(&self, py: Python) -> PyResult<String> {
        guarded(py, || Ok(flowspin_report::sweep_page(&self.table)))
    }
}
