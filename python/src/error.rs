//! A command's failure as an exception, with each option spelled as its keyword.

use pyo3::PyErr;
use veridl::Setting;
use veridl::error::{Exit, Failure};

pyo3::import_exception!(veridl._errors, InputError);
pyo3::import_exception!(veridl._errors, RefusedError);

/// The options that a message asks to turn on.
const SWITCHES: &str = "anyway clip force grey header no_header no_memory_check private_model round skip_hidden skip_losses unverified with_hidden";

/// `batch_size=`, `force=True`, `holdout=0.2` or `scale="standard"`.
pub fn as_keyword(Setting { name, value }: &Setting) -> String {
    let keyword = name.replace('-', "_");
    match value {
        None if SWITCHES.split(' ').any(|switch| switch == keyword) => format!("{keyword}=True"),
        None => format!("{keyword}="),
        Some(value)
            if value.parse().is_ok_and(|number: f64| number.is_finite() && number.to_string() == *value) =>
        {
            format!("{keyword}={value}")
        }
        Some(value) => format!("{keyword}={value:?}"),
    }
}

pub fn raised(failure: Failure) -> PyErr {
    let message = failure.message.spelled(as_keyword);
    match failure.exit {
        Exit::No => RefusedError::new_err(message),
        Exit::Yes | Exit::NoAnswer => InputError::new_err(message),
    }
}
