//! A command's failure as an exception.

use pyo3::PyErr;
use veridl_cli::{Exit, Failure};

pyo3::import_exception!(veridl._errors, InputError);
pyo3::import_exception!(veridl._errors, RefusedError);

pub fn raised(failure: Failure) -> PyErr {
    match failure.exit() {
        Exit::No => RefusedError::new_err(failure.to_string()),
        _ => InputError::new_err(failure.to_string()),
    }
}
