//! Why a step stopped, and the exit code that says so.

use std::fmt::Display;
use std::path::Path;

use veridl_data::{Message, say};
use veridl_messages::name;

/// What a script learns from a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Done, or accepted.
    Yes = 0,
    /// The answer is no: a wrong proof or model, or missed terms.
    No = 1,
    /// There is no answer: bad usage, or a file that cannot be used.
    NoAnswer = 2,
}

/// An error as the user reads it, on one line that is safe to print: the file, the cause and the way out.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Failure {
    /// The exit code.
    pub exit: Exit,
    /// The text, with the options that it names as values.
    pub message: Message,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// A failure whose cause names options. Exits 2.
impl From<Message> for Failure {
    fn from(cause: Message) -> Self {
        Self { exit: Exit::NoAnswer, message: cause.printable() }
    }
}

impl Failure {
    /// A failure whose cause is plain text. Exits 2.
    pub fn new(cause: impl Display) -> Self {
        say!("{}", cause).into()
    }

    /// The same, caused by one file.
    pub fn of(path: &Path, cause: impl Display) -> Self {
        Self::new(cause).about(path)
    }

    /// Names the file at fault.
    pub fn about(self, path: &Path) -> Self {
        Self { message: say!("{}: {}", name(path), self.message), ..self }
    }

    /// Adds the way out, as a sentence.
    pub fn way_out(self, advice: impl Into<Message>) -> Self {
        let stop = if self.message.ends_with(['.', '?']) { " " } else { ". " };
        Self { message: Message::join([self.message, advice.into().printable()], stop), ..self }
    }

    /// Makes this an answer of "no", which exits 1.
    pub fn answers_no(self) -> Self {
        Self { exit: Exit::No, ..self }
    }
}
