//! The errors and the verdict as users read them, in a terminal, a browser or Python.
//!
//! A [`Finding`] and its causes have types and no advice in words. A [`Report`] spells them for the commands, and the page
//! spells them in its own way.
//!
//! It opens no file and prints nothing, so it builds wherever the verifier does. It may change in any release.

#![forbid(unsafe_code)]

mod cause;
mod check;
mod failure;
mod finding;
pub mod input;
mod report;
mod role;
pub mod value;

pub use cause::{Note, Remedy, WayOut};
pub use check::Check;
pub use failure::{Exit, Failure, Result, name};
pub use finding::{Finding, Names, acceptance};
pub use report::{Report, ascii_json};
pub use role::Role;
