//! Turns errors and panics into the exceptions of `flowspin._errors`.

use std::panic::{AssertUnwindSafe, catch_unwind};

use flowspin_solve::Error;
use pyo3::prelude::*;

fn exception(py: Python, error: Error) -> PyResult<Bound<PyAny>> {
    let errors = py.import("flowspin._errors")?;
    match error {
        Error::Input(input) => {
            // The JSON of a dict is one line, which its owner has never seen.
            let has_lines = input.text.contains('\n');
            let faults = input.faults.iter().map(|fault| {
                let line = input.line(fault).filter(|_| has_lines);
                (&fault.message, &fault.help, &fault.path, line)
            });
            errors.call_method1("input_error", (&input.file, faults.collect::<Vec<_>>()))
        }
        Error::System { message, help, .. } => errors.call_method1("system_error", (message, help)),
        other => errors.call_method1("Error", (other.to_string(),)),
    }
}

pub fn raised(py: Python, error: Error) -> PyErr {
    exception(py, error).map_or_else(|failure| failure, PyErr::from_value)
}

/// Makes an error of a panic. PyO3's own exception for one would slip past `except Exception`.
pub fn without_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        Err(Error::system(
            format!("flowspin panicked: {}", text.unwrap_or("no cause was given")),
            "this is a fault in flowspin: please report it with the layout",
        ))
    })
}

/// Does short work while other Python threads run.
pub fn guarded<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(|| without_panic(work)).map_err(|error| raised(py, error))
}
