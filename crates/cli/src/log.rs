//! Progress where no bar can be drawn, as in a log file: a line now and then.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar};

/// Work that takes less says nothing.
const LEAST_GAP: Duration = Duration::from_secs(5);
/// The lines of long work thin out, down to one in this time.
const MOST_GAP: Duration = Duration::from_secs(300);

/// Spells out a hidden bar.
pub(crate) struct Log {
    start: Instant,
    /// The time since `start` at which the next line is due.
    due: Mutex<Duration>,
}

impl Log {
    pub(crate) fn new() -> Self {
        Self { start: Instant::now(), due: LEAST_GAP.into() }
    }

    /// Writes a line to standard error, if one is due.
    pub(crate) fn tick(&self, bar: &ProgressBar) {
        if let Some(line) = self.line(bar, self.start.elapsed()) {
            // There is nowhere left to report a failure of standard error.
            let _ = io::stderr().write_all(line.as_bytes());
        }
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
