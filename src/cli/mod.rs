//! The commands of the three programs. The binaries parse each from a command line, and the Python package fills in the
//! same structs from keywords. This module serves those two only, and may change in any release.

#![allow(missing_docs, reason = "a comment on a command or a flag would become its help")]

mod app;
mod capture;
mod cgroup;
mod console;
mod grammar;
mod inspect;
mod memory;
mod own_folder;
pub mod owner;
mod plot;
mod programs;
mod progress;
pub mod server;
pub mod value;
pub mod verifier;
mod words;

pub use app::{Completions, Program, isolated, run};
pub use capture::{Capture, Said};
pub use console::Console;
pub use grammar::help_of_flags;
pub use inspect::Inspect;
pub use programs::{Owner, Server, Verifier};
