//! The files that the page was given. They stay with the browser, and only what is needed of each is read.

use std::path::Path;

use serde::Deserialize;

use crate::answer::Event;
use crate::known::Known;
use crate::refusal::Refusal;

/// WebAssembly cannot hold more in one piece.
const MOST_BYTES: u64 = i32::MAX as u64;

/// What the browser knows of a file without reading it.
#[derive(Clone, Debug, Deserialize)]
pub struct Given {
    /// Anything at all. In a folder, it is the path from that folder on.
    pub name: String,
    /// In bytes.
    pub size: u64,
    /// Files that came together have the same number, and later ones a higher.
    pub drop: u32,
    /// How it came.
    pub origin: Origin,
    /// What the last answer said to remember of it.
    pub known: Option<Known>,
}

/// How a file came, or what came in place of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// A file that was chosen or dropped.
    File,
    /// A file in a folder that was dropped.
    InFolder,
    /// A folder without a file.
    EmptyFolder,
    /// A folder with more entries than the page looks through.
    LargeFolder,
    /// A folder that the browser could not list.
    ClosedFolder,
    /// An address.
    Link,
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

impl<'a> File<'a> {
    pub fn name(self) -> &'a str {
        &self.given.name
    }

    pub fn path(self) -> &'a Path {
        Path::new(self.name())
    }

    /// At most the first `length` bytes.
    pub fn head(self, length: usize) -> Option<Vec<u8>> {
        let mut head = vec![0; usize::try_from(self.given.size).map_or(length, |size| size.min(length))];
        self.host.read(self.index, &mut head).then_some(head)
    }

    /// The file, but no more than one byte past `limit`, as the command reads it.
    pub fn read(self, limit: u64) -> Result<Vec<u8>, Refusal<'a>> {
        if self.given.size > MOST_BYTES {
            return Err(Refusal::TooLarge(self.name()));
        }
        let length = self.given.size.min(limit.saturating_add(1)) as usize;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length).map_err(|_| Refusal::TooLarge(self.name()))?;
        bytes.resize(length, 0);
        self.host.read(self.index, &mut bytes).then_some(bytes).ok_or(Refusal::Unreadable(self.name()))
    }
}
