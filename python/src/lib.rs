//! `veridl._native`: runs the commands on files in memory. `python/veridl/_native.pyi` has its types.

#![cfg(feature = "extension")]

mod error;
mod file;
mod frame;
mod keywords;
mod program;
mod run;
mod steps;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        file::{File, array, save},
        frame::frame,
        program::{keywords, main},
        run::Run,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
