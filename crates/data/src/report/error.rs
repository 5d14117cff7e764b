//! What can go wrong, in words that name the way out.

use std::fmt::Display;

use super::message::{Message, say};
use super::words::printable;

/// Why a table, schema or model cannot be used. The message is safe to print, and does not name the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be read, or its compression is damaged.
    #[error("cannot be read to its end ({0}); if it is damaged or cut short, copy it again")]
    Io(#[from] std::io::Error),
    /// The table is unusable, or ambiguous without an option.
    #[error("{}", self.message())]
    Table {
        /// The line of the file (or row of the sheet) at fault, from 1.
        line: Option<u64>,
        /// The cause and the way out.
        message: Message,
    },
    /// The schema is damaged, foreign or of a newer version.
    #[error("{0}")]
    Schema(String),
    /// The model does not fit the schema.
    #[error("{0}")]
    Model(String),
}

/// The result of this crate's functions.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The text, with the options that would mend it as values.
    pub fn message(&self) -> Message {
        match self {
            Self::Table { line: Some(line), message } => say!("line {}: {}", line, message),
            Self::Table { line: None, message } => message.clone(),
            Self::Io(_) | Self::Schema(_) | Self::Model(_) => self.to_string().into(),
        }
    }

    pub(crate) fn table(message: impl Into<Message>) -> Self {
        Self::Table { line: None, message: message.into().printable() }
    }

    /// What is wrong with the table, as plain text, and what the user can do about it.
    pub(crate) fn ask(trouble: impl Display, way_out: impl Into<Message>) -> Self {
        Self::table(Message::advising(trouble, way_out))
    }

    pub(crate) fn at(line: u64, message: impl Into<Message>) -> Self {
        Self::Table { line: Some(line), message: message.into().printable() }
    }

    pub(crate) fn schema(message: impl AsRef<str>) -> Self {
        Self::Schema(printable(message.as_ref()))
    }
}
