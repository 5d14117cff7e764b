//! Progress bars with the time left.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::capture::{Capture, Line};
use crate::log::Log;

const WAITING: &str = "{prefix} {spinner} {elapsed}";

/// Where progress goes.
pub(crate) enum Shown {
    Nowhere,
    /// On a terminal, or in a capture.
    AsBar,
    AsLines,
}

/// Shows on standard error how far a long step has come.
pub struct Progress(Arc<Watch>);

/// What is told of each advance, also by a reader that is followed.
struct Watch {
    bar: ProgressBar,
    log: Option<Log>,
    capture: Option<Arc<Capture>>,
}

impl Watch {
    fn tick(&self) {
        self.capture.iter().for_each(|capture| capture.leave_if_stopped());
        self.log.iter().for_each(|log| log.tick(&self.bar));
    }
}

impl Progress {
    /// One that is never drawn.
    pub fn hidden() -> Self {
        Self::new("", Shown::Nowhere, None)
    }

    pub(crate) fn new(activity: &'static str, shown: Shown, capture: Option<Arc<Capture>>) -> Self {
        let visible = matches!(shown, Shown::AsBar);
        let target = match &capture {
            _ if !visible => ProgressDrawTarget::hidden(),
            Some(capture) => ProgressDrawTarget::term_like_with_hz(Box::new(Line(capture.clone())), 20),
            None => ProgressDrawTarget::stderr(),
        };
        let bar = ProgressBar::with_draw_target(None, target).with_prefix(activity);
        let progress =
            Self(Watch { bar, log: matches!(shown, Shown::AsLines).then(Log::new), capture }.into());
        progress.layout(WAITING);
        if visible {
            progress.0.bar.enable_steady_tick(Duration::from_millis(200));
        }
        progress
    }

    /// Shows that `done` parts of a stage's `total` are done. Each stage has its own time left.
    pub fn stage(&self, stage: &'static str, done: usize, total: usize) {
        if self.0.bar.prefix() != stage {
            self.0.bar.set_prefix(stage);
            self.0.bar.reset();
            self.0.bar.unset_length();
            self.layout(WAITING);
        }
        if total > 1 {
            self.advance(done as u64, total as u64);
        }
        self.0.tick();
    }

    fn advance(&self, done: u64, total: u64) {
        self.show(done, total, "{prefix} [{wide_bar}] {percent:>3}%, {eta} left");
    }

    /// Shows an epoch. Training mostly stops before `max_epochs`, so the time left is an upper bound.
    pub fn epoch(&self, epoch: usize, max_epochs: usize, losses: String) {
        self.0.bar.set_message(losses);
        self.show(
            epoch as u64,
            max_epochs as u64,
            "{prefix} [{bar:10}] {pos}/{len}, at most {eta} left, {wide_msg}",
        );
        self.0.tick();
    }

    /// Follows a reader, whose length is unknown if it is a pipe.
    pub fn follow<R: Read>(&self, reader: R, length: Option<u64>) -> impl Read + use<R> {
        match length {
            Some(length) => self.advance(0, length),
            None => self.layout("{prefix} {spinner} {decimal_bytes}"),
        }
        Watched(self.0.bar.wrap_read(reader), self.0.clone())
    }

    fn show(&self, done: u64, total: u64, template: &str) {
        if self.0.bar.length() != Some(total) {
            self.0.bar.set_length(total);
            self.layout(template);
        }
        self.0.bar.set_position(done);
    }

    fn layout(&self, template: &str) {
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.0.bar.set_style(style.progress_chars("=> ").tick_chars("-\\|/ "));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.bar.finish_and_clear();
    }
}

struct Watched<R>(R, Arc<Watch>);

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.1.tick();
        self.0.read(bytes)
    }
}
