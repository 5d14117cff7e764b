//! The three programs, by name.

use std::ffi::OsString;
use std::sync::Arc;

use pyo3::prelude::*;
use veridl_cli::files::Folder;
use veridl_cli::{Capture, Exit, Failure, Flag, Program};
use veridl_commands::{Owner, Server, Verifier};

use crate::error::raised;

/// What can be done with a program.
pub struct Entries {
    run: fn(Vec<OsString>) -> Exit,
    pub run_captured: fn(&[OsString], &Folder, Arc<Capture>) -> veridl_cli::Result<Exit>,
    flags: fn(&str) -> Vec<Flag>,
}

impl Entries {
    pub fn named(program: &str) -> PyResult<Self> {
        match program {
            "owner" => Ok(Self::of::<Owner>()),
            "server" => Ok(Self::of::<Server>()),
            "verifier" => Ok(Self::of::<Verifier>()),
            _ => Err(raised(Failure::new(format_args!("there is no program {program}")))),
        }
    }

    fn of<P: Program>() -> Self {
        Self {
            run: veridl_cli::run::<P>,
            run_captured: veridl_cli::run_captured::<P>,
            flags: Flag::all_of::<P>,
        }
    }
}

/// Runs a program as this process, once, and gives its exit code.
#[pyfunction]
pub fn main(python: Python, program: &str, words: Vec<OsString>) -> PyResult<u8> {
    let run = Entries::named(program)?.run;
    Ok(python.detach(|| run(words)) as u8)
}

/// Each flag of a command, what it takes, and its help.
#[pyfunction]
pub fn flags(program: &str, command: &str) -> PyResult<Vec<(String, &'static str, String)>> {
    let flags = (Entries::named(program)?.flags)(command);
    Ok(flags.into_iter().map(|flag| (flag.name, flag.takes, flag.help)).collect())
}
