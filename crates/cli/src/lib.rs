//! What VeriDL's commands share: files, progress, messages and exit codes.
//!
//! This crate serves those commands only, and may change in any release. The library is `veridl`.

#![forbid(unsafe_code)]

mod app;
mod capture;
mod console;
pub mod cost;
pub mod files;
mod grammar;
pub mod held;
mod inspect;
pub mod load;
mod log;
pub mod memory;
mod mounts;
pub mod plot;
mod progress;
pub mod value;
pub mod words;

pub use app::{Completions, Program, isolated, run, run_captured};
pub use capture::{Capture, Said};
pub use console::Console;
pub use grammar::Flag;
pub use inspect::Inspect;
pub use progress::Progress;
pub use veridl_messages::{Exit, Failure, Result};
