//! What the page runs: files of unknown kinds and the options as typed go in, and all that it shows comes out.
//!
//! Every check and every word of a verdict is that of `veridl-messages`. This crate only finds each file's place.

#![deny(clippy::indexing_slicing)]

#[cfg(target_family = "wasm")]
mod abi;
mod answer;
mod files;
mod judge;
mod options;
mod places;
mod recognise;

pub use answer::{Answer, Event, Outcome};
pub use files::{Given, Host};
pub use judge::{Request, judge};
pub use options::Options;
