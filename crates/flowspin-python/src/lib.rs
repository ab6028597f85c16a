//! `flowspin._native`, the compiled part of the Python package. Its stub is `python/flowspin/_native.pyi`.
//!
//! Results cross as the JSON that the command line prints, and `python/flowspin` makes objects of them.

mod cells;
mod chart;
mod cluster;
mod errors;
mod keywords;
mod layout;
mod options;
mod schedule;
mod searches;
mod source;
mod sweep;
mod worker;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use flowspin_slurm::Program;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::layout::Layout;
    #[pymodule_export]
    use crate::schedule::Schedule;
    #[pymodule_export]
    use crate::searches::{solve, sweep, verify};
    #[pymodule_export]
    use crate::source::Source;
    #[pymodule_export]
    use crate::sweep::Sweep;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit code.
    #[pyfunction]
    fn main(py: Python, interpreter: PathBuf, words: Vec<OsString>) -> u8 {
        /// What a Rust program exits with after a panic.
        const PANICKED: u8 = 101;
        let run = || flowspin_cli::run_as(Program::InPython(interpreter), words);
        py.detach(|| std::panic::catch_unwind(run).unwrap_or(PANICKED))
    }

    #[pyfunction]
    fn seconds_in(unit: &str) -> Option<i64> {
        flowspin_model::clock::seconds_in(unit)
    }

    /// Panics on the thread of a search, so that a test can see the interpreter survive.
    #[pyfunction]
    fn panic(listener: &Bound<PyAny>) -> PyResult<()> {
        crate::worker::run::<()>(listener, |_| panic!("as asked")).map(drop)
    }
}
