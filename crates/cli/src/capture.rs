//! What a command says and shows, kept for a caller on another thread, who can also stop it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{io, mem, panic};

use indicatif::TermLike;

/// All that a command has said so far.
#[derive(Debug, Default)]
pub struct Said {
    /// What it found, without the lines about its files and the next command.
    pub text: String,
    /// Its result as JSON, if it has one besides its files.
    pub json: Option<String>,
    /// Its notes and warnings in order, each with whether it is a warning.
    pub remarks: Vec<(bool, String)>,
    /// The progress bar as it stands. It is empty between steps.
    pub bar: String,
    /// The next one, while it is drawn.
    drawn: String,
}

/// Takes the place of the two output streams.
#[derive(Debug, Default)]
pub struct Capture {
    said: Mutex<Said>,
    is_stopped: AtomicBool,
}

impl Capture {
    /// The command waits while this is held.
    pub fn said(&self) -> MutexGuard<'_, Said> {
        self.said.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the command when it next reports progress. What it then returns means nothing.
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// A report of progress cannot fail, so the work is left by unwinding, which rayon carries across its threads.
    pub(crate) fn leave_if_stopped(&self) {
        if self.is_stopped.load(Ordering::Relaxed) {
            panic::resume_unwind(Box::new(()));
        }
    }
}

/// A terminal of one line, on which a bar is drawn anew each time.
#[derive(Debug)]
pub(crate) struct Line(pub Arc<Capture>);

impl TermLike for Line {
    fn width(&self) -> u16 {
        79
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.said().drawn.push_str(text);
        Ok(())
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.write_str(text)
    }

    fn flush(&self) -> io::Result<()> {
        let mut said = self.0.said();
        said.bar = mem::take(&mut said.drawn).trim().into();
        Ok(())
    }

    fn clear_line(&self) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_up(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_down(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_left(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_right(&self, _: usize) -> io::Result<()> {
        Ok(())
    }
}
