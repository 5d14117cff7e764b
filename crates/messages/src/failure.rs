//! Why a command stopped, and the exit code that says so.

use std::fmt::Display;
use std::path::Path;

use veridl_core::text::printable;

/// A file's name, safe to print.
pub fn name(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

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

/// An error as the user reads it, on one line: the file, the cause and the way out.
#[derive(Debug)]
pub struct Failure {
    exit: Exit,
    message: String,
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

/// What every step of a command returns.
pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    /// A failure that has no file to name. Exits 2.
    pub fn new(cause: impl Display) -> Self {
        Self { exit: Exit::NoAnswer, message: printable(&cause.to_string()) }
    }

    /// A failure caused by one file. Exits 2.
    pub fn of(path: &Path, cause: impl Display) -> Self {
        Self::new(format_args!("{}: {cause}", name(path)))
    }

    /// Adds the way out, as a sentence.
    pub fn way_out(mut self, advice: impl Display) -> Self {
        let cause = self.message.trim_end_matches('.');
        let stop = if cause.ends_with('?') { "" } else { "." };
        self.message = format!("{cause}{stop} {}", printable(&advice.to_string()));
        self
    }

    /// The exit code.
    pub fn exit(&self) -> Exit {
        self.exit
    }

    /// Makes this an answer of "no", which exits 1.
    pub fn answers_no(self) -> Self {
        Self { exit: Exit::No, ..self }
    }
}
