//! The errors and the verdict as users read them, in a terminal, a browser or Python.
//!
//! It opens no file and prints nothing, so it builds wherever the verifier does. It may change in any release.

#![forbid(unsafe_code)]

mod check;
mod failure;
pub mod input;
mod report;
mod role;
pub mod value;

pub use check::Check;
pub use failure::{Exit, Failure, Result, name};
pub use report::{Names, Report, ascii_json};
pub use role::Role;
