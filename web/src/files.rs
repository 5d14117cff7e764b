//! The files that the page was given. They stay with the browser, and only what is needed of each is read.

use std::path::Path;

use serde::Deserialize;
use veridl_messages::{Failure, Result};

use crate::answer::Event;

/// WebAssembly cannot hold more in one piece.
const MOST_BYTES: u64 = i32::MAX as u64;

/// What the browser knows of a file without reading it.
#[derive(Clone, Debug, Deserialize)]
pub struct Given {
    /// Anything at all.
    pub name: String,
    /// In bytes.
    pub size: u64,
    /// Files that came together have the same number, and later ones a higher.
    pub drop: u32,
}

/// The browser.
pub trait Host: Sync {
    /// Fills `bytes` from the start of the request's file at this index, and says whether it could.
    fn read(&self, file: usize, bytes: &mut [u8]) -> bool;

    /// Passes an event on to the page.
    fn tell(&self, event: &Event);
}

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub index: usize,
    pub given: &'a Given,
    pub host: &'a dyn Host,
}

pub const UNREADABLE: &str = "it cannot be read: it is a folder, or has changed since it was chosen";

impl<'a> File<'a> {
    pub fn path(self) -> &'a Path {
        Path::new(&self.given.name)
    }

    /// At most the first `length` bytes.
    pub fn head(self, length: usize) -> Option<Vec<u8>> {
        let mut head = vec![0; usize::try_from(self.given.size).map_or(length, |size| size.min(length))];
        self.host.read(self.index, &mut head).then_some(head)
    }

    /// The file, but no more than one byte past `limit`, as the command reads it.
    pub fn read(self, limit: u64) -> Result<Vec<u8>> {
        let too_large = || {
            Failure::of(self.path(), "it is too large for this browser's memory")
                .way_out("Check it with the command `veridl-verifier verify`.")
        };
        if self.given.size > MOST_BYTES {
            return Err(too_large());
        }
        let length = self.given.size.min(limit.saturating_add(1)) as usize;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length).map_err(|_| too_large())?;
        bytes.resize(length, 0);
        match self.host.read(self.index, &mut bytes) {
            true => Ok(bytes),
            false => Err(Failure::of(self.path(), UNREADABLE).way_out("Choose it again.")),
        }
    }
}
