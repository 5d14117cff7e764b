//! Progress bars with the time left. Where none can be drawn, as in a log file, a line is written now and then.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::capture::Capture;

const WAITING: &str = "{prefix} {spinner} {elapsed}";
const ADVANCING: &str = "{prefix} [{wide_bar}] {percent:>3}%, {eta} left";
const TRAINING: &str = "{prefix} [{bar:10}] {pos}/{len}, at most {eta} left, {wide_msg}";

/// Shows on standard error how far a long step has come.
pub struct Progress {
    bar: ProgressBar,
    log: Option<Log>,
    capture: Option<Arc<Capture>>,
}

impl Progress {
    /// A bar on a terminal or in a capture, and lines anywhere else, unless it is to be `quiet`.
    pub(crate) fn new(activity: &'static str, quiet: bool, capture: Option<Arc<Capture>>) -> Self {
        let is_drawn = !quiet && (capture.is_some() || io::stderr().is_terminal());
        let target = match &capture {
            _ if !is_drawn => ProgressDrawTarget::hidden(),
            Some(capture) => ProgressDrawTarget::term_like_with_hz(Box::new(capture.screen.clone()), 20),
            None => ProgressDrawTarget::stderr(),
        };
        let bar = ProgressBar::with_draw_target(None, target).with_prefix(activity);
        let progress = Self { bar, log: (!quiet && !is_drawn).then(Log::new), capture };
        progress.layout(WAITING);
        if is_drawn {
            progress.bar.enable_steady_tick(Duration::from_millis(200));
        }
        progress
    }

    /// Shows that `done` parts of a stage's `total` are done. Each stage has its own time left.
    pub fn stage(&self, stage: &'static str, done: usize, total: usize) {
        if self.bar.prefix() != stage {
            self.bar.set_prefix(stage);
            self.bar.reset();
            self.bar.unset_length();
            self.layout(WAITING);
        }
        if total > 1 {
            self.show(done as u64, total as u64, ADVANCING);
        }
        self.tick();
    }

    /// Shows an epoch. Training mostly stops before `max_epochs`, so the time left is an upper bound.
    pub fn epoch(&self, epoch: usize, max_epochs: usize, losses: String) {
        self.bar.set_message(losses);
        self.show(epoch as u64, max_epochs as u64, TRAINING);
        self.tick();
    }

    /// Follows a reader, whose length is unknown if it is a pipe.
    pub fn follow(&self, reader: impl Read, length: Option<u64>) -> impl Read {
        match length {
            Some(length) => self.show(0, length, ADVANCING),
            None => self.layout("{prefix} {spinner} {decimal_bytes}"),
        }
        Followed(self.bar.wrap_read(reader), self)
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

    /// Ends the work if its caller has stopped it, and writes a line to standard error if one is due.
    fn tick(&self) {
        self.capture.iter().for_each(|capture| capture.leave_if_stopped());
        if let Some(line) = self.log.as_ref().and_then(|log| log.line(&self.bar, log.start.elapsed())) {
            // There is nowhere left to report a failure of standard error.
            let _ = io::stderr().write_all(line.as_bytes());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

struct Followed<'a, R>(R, &'a Progress);

impl<R: Read> Read for Followed<'_, R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.1.tick();
        self.0.read(bytes)
    }
}

/// Work that takes less says nothing.
const LEAST_GAP: Duration = Duration::from_secs(5);
/// The lines of long work thin out, down to one in this time.
const MOST_GAP: Duration = Duration::from_secs(300);

/// Spells out a hidden bar.
struct Log {
    start: Instant,
    /// The time since `start` at which the next line is due.
    due: Mutex<Duration>,
}

impl Log {
    fn new() -> Self {
        Self { start: Instant::now(), due: LEAST_GAP.into() }
    }

    fn line(&self, bar: &ProgressBar, elapsed: Duration) -> Option<String> {
        let mut due = self.due.lock().unwrap_or_else(PoisonError::into_inner);
        if elapsed < *due {
            return None;
        }
        *due = elapsed + (elapsed / 4).clamp(LEAST_GAP, MOST_GAP);
        let share = bar.length().and_then(|total| (100 * bar.position()).checked_div(total));
        let facts = [Some(bar.prefix()), share.map(|share| format!("{share}%")), Some(bar.message())];
        let facts: Vec<_> = facts.into_iter().flatten().filter(|fact| !fact.is_empty()).collect();
        Some(format!("progress: {}, after {}\n", facts.join(", "), HumanDuration(elapsed)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_work_says_nothing_and_long_work_says_less_and_less() {
        let (log, bar) = (Log::new(), ProgressBar::hidden().with_prefix("proving"));
        let line_at = |seconds| log.line(&bar, Duration::from_secs(seconds));
        assert_eq!([line_at(4), line_at(5)], [None, Some("progress: proving, after 5 seconds\n".into())]);
        bar.set_length(8);
        bar.set_position(2);
        assert_eq!(
            [line_at(9), line_at(10)],
            [None, Some("progress: proving, 25%, after 10 seconds\n".into())]
        );
        let times: Vec<_> = (11..=7200).filter(|&seconds| line_at(seconds).is_some()).collect();
        assert_eq!(times[..3], [15, 20, 25]);
        assert!(times.len() < 50 && times.windows(2).all(|pair| pair[1] - pair[0] <= 300), "{times:?}");
    }
}
