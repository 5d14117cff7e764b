//! The three programs, for the wheel's scripts and for the help on each keyword.

use std::ffi::OsString;

use pyo3::prelude::*;
use veridl::cli::{Owner, Server, Verifier, help_of_flags, run};
use veridl::error::Failure;

use crate::error::raised;

/// Runs a program as this process, once, and gives its exit code.
#[pyfunction]
pub fn main(python: Python, program: &str, words: Vec<OsString>) -> PyResult<u8> {
    let run = match program {
        "owner" => run::<Owner>,
        "server" => run::<Server>,
        "verifier" => run::<Verifier>,
        _ => return Err(raised(Failure::new(format_args!("there is no program {program}")))),
    };
    Ok(python.detach(|| run(words)) as u8)
}

/// Each keyword of a step, with the help of its flag.
#[pyfunction]
pub fn keywords(step: &str) -> Vec<(String, String)> {
    let flags =
        [help_of_flags::<Owner>, help_of_flags::<Server>, help_of_flags::<Verifier>].map(|of| of(step));
    flags.into_iter().flatten().map(|(flag, help)| (flag.replace('-', "_"), help)).collect()
}
