//! Progress bars with the time left.

use std::io::Read;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const WAITING: &str = "{prefix} {spinner} {elapsed}";

/// One line on standard error that shows how far a long step has come.
pub struct Progress(ProgressBar);

impl Progress {
    /// One that is never drawn.
    pub fn hidden() -> Self {
        Self::new("", false)
    }

    pub(crate) fn new(activity: &'static str, visible: bool) -> Self {
        let bar = if visible { ProgressBar::no_length() } else { ProgressBar::hidden() };
        let progress = Self(bar.with_prefix(activity));
        progress.layout(WAITING);
        if visible {
            progress.0.enable_steady_tick(Duration::from_millis(200));
        }
        progress
    }

    /// Shows that `done` parts of a stage's `total` are done. Each stage has its own time left.
    pub fn stage(&self, stage: &'static str, done: usize, total: usize) {
        if self.0.prefix() != stage {
            self.0.set_prefix(stage);
            self.0.reset();
            self.0.unset_length();
            self.layout(WAITING);
        }
        if total > 1 {
            self.advance(done as u64, total as u64);
        }
    }

    fn advance(&self, done: u64, total: u64) {
        self.show(done, total, "{prefix} [{wide_bar}] {percent:>3}%, {eta} left");
    }

    /// Shows an epoch. Training mostly stops before `max_epochs`, so the time left is an upper bound.
    pub fn epoch(&self, epoch: usize, max_epochs: usize, losses: String) {
        self.0.set_message(losses);
        self.show(
            epoch as u64,
            max_epochs as u64,
            "{prefix} [{bar:10}] {pos}/{len}, at most {eta} left, {wide_msg}",
        );
    }

    /// Follows a reader, whose length is unknown if it is a pipe.
    pub fn follow<R: Read>(&self, reader: R, length: Option<u64>) -> impl Read + use<R> {
        match length {
            Some(length) => self.advance(0, length),
            None => self.layout("{prefix} {spinner} {decimal_bytes}"),
        }
        self.0.wrap_read(reader)
    }

    fn show(&self, done: u64, total: u64, template: &str) {
        if self.0.length() != Some(total) {
            self.0.set_length(total);
            self.layout(template);
        }
        self.0.set_position(done);
    }

    fn layout(&self, template: &str) {
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.0.set_style(style.progress_chars("=> ").tick_chars("-\\|/ "));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
