//! A command on threads of its own, so that the caller's is free to show its progress and to take a Ctrl-C.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{mem, thread};

use pyo3::prelude::*;
use veridl::cli::{Capture, Console, isolated, value};
use veridl::error::{Exit, Failure};
use veridl::files::Folder;

use crate::error::{as_keyword, raised};
use crate::file::File;
use crate::keywords::{Keywords, by, switch};
use crate::steps;

/// A command that has been started.
#[pyclass(frozen, module = "veridl._native")]
pub(crate) struct Run {
    folder: Arc<Folder>,
    capture: Arc<Capture>,
    outcome: Mutex<Receiver<Result<Exit, Failure>>>,
}

#[pymethods]
impl Run {
    #[new]
    fn start(
        step: &str,
        given: &Keywords,
        held: HashMap<PathBuf, PyRef<File>>,
        paths: Vec<PathBuf>,
    ) -> PyResult<Self> {
        let step = steps::step(step, given)?;
        let threads = by(value::threads)(given, "threads")?;
        let capture = Arc::new(Capture::new(as_keyword));
        let console = Console::new(switch(given, "quiet")?, Some(capture.clone()));
        let held = held.into_iter().map(|(name, file)| (name, file.0.clone()));
        let folder = Arc::new(Folder::memory(held, paths));
        let (sender, outcome) = mpsc::channel();
        let started = Self { folder: folder.clone(), capture, outcome: outcome.into() };
        thread::Builder::new()
            .spawn(move || sender.send(isolated(threads, || step(&folder, &console))).is_ok())?;
        Ok(started)
    }

    /// Waits a moment without the GIL. Gives whether the command has ended, or raises its error.
    fn wait(&self, python: Python) -> PyResult<bool> {
        let moment = Duration::from_millis(100);
        match python
            .detach(|| self.outcome.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(moment))
        {
            Ok(outcome) => outcome.map(|_| true).map_err(raised),
            Err(RecvTimeoutError::Timeout) => Ok(false),
            Err(RecvTimeoutError::Disconnected) => Err(raised(Failure::new("the command has ended"))),
        }
    }

    fn stop(&self) {
        self.capture.stop();
    }

    fn take_remarks(&self) -> Vec<(bool, String)> {
        mem::take(&mut self.capture.said().remarks)
    }

    fn bar(&self) -> String {
        self.capture.screen.contents().trim().into()
    }

    fn text(&self) -> String {
        self.capture.said().text.trim_end().into()
    }

    fn take_json(&self) -> Option<String> {
        self.capture.said().json.take()
    }

    fn file(&self, name: PathBuf) -> Option<File> {
        self.folder.held(&name).map(File)
    }
}
