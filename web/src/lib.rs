//! What the page runs: files of unknown kinds and the options as typed go in, and all that it shows comes out.
//!
//! Every check is that of `veridl-messages`. This crate finds each file's place, and has the page's words.

#![deny(clippy::indexing_slicing)]

#[cfg(target_family = "wasm")]
mod abi;
mod answer;
mod files;
mod judge;
mod known;
mod options;
mod places;
mod recognise;
mod refusal;
mod rows;
#[cfg(test)]
mod tests;
mod verdict;

pub use answer::{Answer, Event, Outcome};
pub use files::{Given, Host, Origin};
pub use judge::{Request, judge};
pub use known::Known;
pub use options::Options;
