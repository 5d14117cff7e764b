//! What the command `verify` and the page share: how much of each file is read, the values of the options, and the verdict.
//!
//! A [`Finding`] and its causes are values, which the command and the page each put into words of their own.
//!
//! It opens no file and prints nothing, so it builds wherever the verifier does. It may change in any release.

#![forbid(unsafe_code)]

mod cause;
mod check;
mod finding;
pub mod input;
mod role;
pub mod value;

pub use cause::{Note, Remedy, WayOut};
pub use check::Check;
pub use finding::{Finding, Names, acceptance, ascii_json, name};
pub use role::Role;
