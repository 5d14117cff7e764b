//! What the user is told: errors, notes, and the sentences and phrases that they are made of.

mod error;
pub mod message;
mod words;

pub use error::{Error, Result};
pub(crate) use message::say;
pub use message::{Message, Setting};
pub(crate) use words::{LISTED, count, listed_messages, nearest, on_lines, rounded, shown};
pub use words::{Notes, listed, printable, quoted, spelled_bytes};
