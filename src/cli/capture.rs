//! What a command says and shows, kept for a caller on another thread, who can also stop it.

use std::panic;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::InMemoryTerm;
use veridl_data::Setting;

/// All that a command has said so far.
#[derive(Debug, Default)]
pub struct Said {
    /// What it found, without the lines about its files and the next command.
    pub text: String,
    /// Its result as JSON, if it has one besides its files.
    pub json: Option<String>,
    /// Its notes and warnings in order, each with whether it is a warning.
    pub remarks: Vec<(bool, String)>,
}

/// Takes the place of the two output streams.
#[derive(Debug)]
pub struct Capture {
    /// How the caller writes an option that a message names.
    pub(super) spell: fn(&Setting) -> String,
    /// Where the progress bar is drawn. It is empty between steps.
    pub screen: InMemoryTerm,
    said: Mutex<Said>,
    is_stopped: AtomicBool,
}

impl Capture {
    pub fn new(spell: fn(&Setting) -> String) -> Self {
        Self { spell, screen: InMemoryTerm::new(2, 79), said: Mutex::default(), is_stopped: false.into() }
    }

    /// The command waits while this is held.
    pub fn said(&self) -> MutexGuard<'_, Said> {
        self.said.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the command when it next reports progress. What it then returns means nothing.
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// A report of progress cannot fail, so the work is left by unwinding, which rayon carries across its threads.
    pub(super) fn leave_if_stopped(&self) {
        if self.is_stopped.load(Ordering::Relaxed) {
            panic::resume_unwind(Box::new(()));
        }
    }
}
