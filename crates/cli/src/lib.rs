//! What the VeriDL binaries share: files, progress, messages and exit codes.
//!
//! This crate serves those binaries only, and may change in any release. The library is `veridl`.

#![forbid(unsafe_code)]

mod app;
mod console;
pub mod files;
mod inspect;
pub mod load;
pub mod memory;
mod mounts;
pub mod plot;
mod progress;
pub mod value;
pub mod words;

pub use app::{Completions, run};
pub use console::Console;
pub use inspect::Inspect;
pub use progress::Progress;
pub use veridl_messages::{Exit, Failure, Result};
