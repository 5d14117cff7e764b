//! How long work reports its progress.

use std::sync::{Mutex, PoisonError};

/// Called with `(stage, done, total)`, from any thread. A stage's name is a phrase such as `signing the rows`.
pub type Progress<'a> = &'a (dyn Fn(&'static str, usize, usize) + Sync);

/// Reports nothing.
pub const SILENT: Progress<'static> = &|_, _, _| ();

/// Counts one stage's work from many threads, and reports it in rising order.
pub struct Stage<'a> {
    progress: Progress<'a>,
    name: &'static str,
    total: usize,
    done: Mutex<usize>,
}

impl<'a> Stage<'a> {
    /// Reports that none of `total` is done.
    pub fn start(progress: Progress<'a>, name: &'static str, total: usize) -> Self {
        progress(name, 0, total);
        Self { progress, name, total, done: Mutex::new(0) }
    }

    /// Counts `work` more as done.
    pub fn advance(&self, work: usize) {
        // A caller stops the work by unwinding out of `progress`. It must be asked again, to stop the other threads.
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        *done += work;
        (self.progress)(self.name, *done, self.total);
    }
}
