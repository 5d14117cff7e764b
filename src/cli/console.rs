//! The two output streams. Results go to standard output; progress, notes and errors to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, OnceLock};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use veridl_data::Message;
use veridl_messages::ascii_json;

use super::capture::Capture;
use super::progress::Progress;
use super::words::printable;
use crate::failure::{Exit, Failure, Result};

const GOOD: Style = AnsiColor::Green.on_default().bold();
const CAREFUL: Style = AnsiColor::Yellow.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();

/// Everything that a command prints goes through here, so that no control character reaches a terminal
/// and no failed write panics.
#[derive(Default)]
pub struct Console {
    quiet: bool,
    /// The first failed write to standard output. It does not stop the work: files still get written.
    lost: OnceLock<io::Error>,
    /// If there is one, neither stream is written to.
    capture: Option<Arc<Capture>>,
}

impl Console {
    /// With a capture it prints nothing.
    pub fn new(quiet: bool, capture: Option<Arc<Capture>>) -> Self {
        Self { quiet, capture, ..Self::default() }
    }

    /// Whether a caller in this process takes what is said.
    pub(super) fn is_captured(&self) -> bool {
        self.capture.is_some()
    }

    /// What the command was asked for. Printed even under `--quiet`.
    pub(super) fn answer(&self, text: impl Display) {
        self.data(lines(text).as_bytes());
    }

    /// The first line of a verdict, which starts with `word`. Printed even under `--quiet`.
    pub(super) fn verdict(&self, good: bool, word: &str, text: impl Display) {
        let style = if good { GOOD } else { BAD };
        let colour = if self.is_captured() { ColorChoice::Never } else { AutoStream::choice(&io::stdout()) };
        self.data(labelled(colour, style, word, text).as_bytes());
    }

    /// The result as a value, for a capture, or for standard output if it `is_asked` for.
    pub(super) fn json(&self, is_asked: bool, value: &impl serde::Serialize) -> Result<()> {
        if is_asked || self.is_captured() {
            self.json_text(is_asked, &serde_json::to_string(value).map_err(Failure::new)?);
        }
        Ok(())
    }

    /// The same, for a value that is spelled already.
    pub(super) fn json_text(&self, is_asked: bool, json: &str) {
        match &self.capture {
            Some(capture) => capture.said().json = Some(json.into()),
            None if is_asked => self.answer(ascii_json(json)),
            None => {}
        }
    }

    /// A CSV file on standard output: exact in a pipe or a file, made printable on a terminal.
    pub(super) fn csv(&self, bytes: &[u8]) {
        if io::stdout().is_terminal() {
            self.answer(String::from_utf8_lossy(bytes).trim_end_matches('\n'));
        } else {
            self.data(bytes);
        }
    }

    /// What was done or found.
    pub(super) fn report(&self, text: impl Into<Message>) {
        match &self.capture {
            Some(capture) => self.answer(text.into().spelled(capture.spell)),
            None if !self.quiet => self.answer(text.into()),
            None => {}
        }
    }

    /// Which files were written, and the command that comes next. A capture has no use for either.
    pub(super) fn guide(&self, text: impl Display) {
        if !self.is_captured() {
            self.report(text.to_string());
        }
    }

    /// A remark on the way, such as a choice made for the user.
    pub(super) fn note(&self, text: impl Into<Message>) {
        if !self.quiet {
            self.remark(false, text.into());
        }
    }

    /// The score of predictions, which stays out of the CSV on standard output.
    pub(super) fn score(&self, score: impl Display) {
        match self.capture {
            Some(_) => self.answer(score),
            None => aside(Style::new().bold(), "score", score),
        }
    }

    /// Something that the user may regret not knowing. Printed even under `--quiet`.
    pub(super) fn warn(&self, text: impl Into<Message>) {
        self.remark(true, text.into());
    }

    fn remark(&self, is_warning: bool, text: Message) {
        match &self.capture {
            Some(capture) => capture
                .said()
                .remarks
                .push((is_warning, lines(text.spelled(capture.spell)).trim_end().into())),
            None if is_warning => aside(CAREFUL, "warning", text),
            None => aside(Style::new().bold(), "note", text),
        }
    }

    /// A progress bar, which erases itself when dropped. Without a terminal it is a line now and then.
    pub(super) fn progress(&self, activity: &'static str) -> Progress {
        Progress::new(activity, self.quiet, self.capture.clone())
    }

    /// Runs work that reports its stages, under a progress bar.
    pub(super) fn working<T>(
        &self,
        activity: &'static str,
        work: impl FnOnce(veridl_verify::Progress) -> T,
    ) -> T {
        let bar = self.progress(activity);
        work(&|stage, done, total| bar.stage(stage, done, total))
    }

    /// Bytes as they are, so nothing from a user unless standard output is known not to be a terminal.
    pub(super) fn data(&self, bytes: &[u8]) {
        if let Some(capture) = &self.capture {
            return capture.said().text.push_str(&String::from_utf8_lossy(bytes));
        }
        let mut stdout = io::stdout().lock();
        if self.lost.get().is_none()
            && let Err(error) = stdout.write_all(bytes).and_then(|()| stdout.flush())
        {
            self.lost.get_or_init(|| error);
        }
    }

    /// Prints the error, if any. A reader that has gone, as `head` does, changes no exit code; a full disk does.
    pub(super) fn finish(self, outcome: Result<Exit>) -> Exit {
        let exit = outcome.unwrap_or_else(fail);
        match self.lost.get() {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                let cause = format!("standard output cannot be written: {error}");
                fail(Failure::new(cause).way_out(match error.kind() {
                    io::ErrorKind::FileTooLarge => crate::files::refusal::too_large(),
                    _ => "Free some space, or send it elsewhere.".into(),
                }))
            }
            _ => exit,
        }
    }
}

fn fail(failure: Failure) -> Exit {
    aside(BAD, "error", &failure);
    failure.exit
}

fn aside(style: Style, label: &str, text: impl Display) {
    to_stderr(&labelled(AutoStream::choice(&io::stderr()), style, label, text));
}

pub(super) fn to_stderr(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().write_all(text.as_bytes());
}

fn labelled(colour: ColorChoice, style: Style, label: &str, text: impl Display) -> String {
    let style = if colour == ColorChoice::Never { Style::new() } else { style };
    format!("{style}{label}:{style:#} {}", lines(text))
}

fn lines(text: impl Display) -> String {
    text.to_string().split('\n').map(|line| printable(line) + "\n").collect()
}
