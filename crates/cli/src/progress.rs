//! Progress bars with the time left.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::capture::{Capture, Line};

const WAITING: &str = "{prefix} {spinner} {elapsed}";

/// One line on standard error that shows how far a long step has come.
pub struct Progress {
    bar: ProgressBar,
    capture: Option<Arc<Capture>>,
}

impl Progress {
    /// One that is never drawn.
    pub fn hidden() -> Self {
        Self::new("", false, None)
    }

    pub(crate) fn new(activity: &'static str, visible: bool, capture: Option<Arc<Capture>>) -> Self {
        let target = match &capture {
            _ if !visible => ProgressDrawTarget::hidden(),
            Some(capture) => ProgressDrawTarget::term_like_with_hz(Box::new(Line(capture.clone())), 20),
            None => ProgressDrawTarget::stderr(),
        };
        let progress =
            Self { bar: ProgressBar::with_draw_target(None, target).with_prefix(activity), capture };
        progress.layout(WAITING);
        if visible {
            progress.bar.enable_steady_tick(Duration::from_millis(200));
        }
        progress
    }

    /// Shows that `done` parts of a stage's `total` are done. Each stage has its own time left.
    pub fn stage(&self, stage: &'static str, done: usize, total: usize) {
        leave_if_stopped(&self.capture);
        if self.bar.prefix() != stage {
            self.bar.set_prefix(stage);
            self.bar.reset();
            self.bar.unset_length();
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
        leave_if_stopped(&self.capture);
        self.bar.set_message(losses);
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
        Stoppable(self.bar.wrap_read(reader), self.capture.clone())
    }

    fn show(&self, done: u64, total: u64, template: &str) {
        if self.bar.length() != Some(total) {
            self.bar.set_length(total);
            self.layout(template);
        }
        self.bar.set_position(done);
    }

    fn layout(&self, template: &str) {
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.bar.set_style(style.progress_chars("=> ").tick_chars("-\\|/ "));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn leave_if_stopped(capture: &Option<Arc<Capture>>) {
    capture.iter().for_each(|capture| capture.leave_if_stopped());
}

struct Stoppable<R>(R, Option<Arc<Capture>>);

impl<R: Read> Read for Stoppable<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        leave_if_stopped(&self.1);
        self.0.read(bytes)
    }
}
