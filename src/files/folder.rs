//! Where a command's files are: on disk, or in the memory of a caller such as Python.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use veridl_data::Frame;
use veridl_verify::Terms;
use zeroize::Zeroizing;

use super::role::Role;

/// A file in memory. It is wiped when the last of its clones is dropped.
#[derive(Clone)]
pub struct Held {
    /// What it is for.
    pub role: Role,
    bytes: Arc<Zeroizing<Vec<u8>>>,
    /// If it is a model that `train` made in this process, the terms of its job. No file can say that of itself.
    pub trained_under: Option<Arc<Terms>>,
    /// If it is a DataFrame, its columns. It then has no bytes.
    pub frame: Option<Frame>,
}

impl Held {
    /// It may hold any bytes at all.
    pub fn new(role: Role, bytes: Vec<u8>) -> Self {
        Self { role, bytes: Arc::new(bytes.into()), trained_under: None, frame: None }
    }

    /// A table that is no file.
    pub fn of_frame(frame: Frame) -> Self {
        Self { frame: Some(frame), ..Self::new(Role::Rows, Vec::new()) }
    }
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// What the names of files stand for.
pub struct Folder {
    /// The names that are paths, unless all are.
    paths: Option<Vec<PathBuf>>,
    /// The other inputs, and the other outputs once they are written.
    held: Mutex<BTreeMap<PathBuf, Held>>,
}

/// The folder in which each name is a path.
pub static DISK: Folder = Folder { paths: None, held: Mutex::new(BTreeMap::new()) };

impl Folder {
    /// One with these files in memory. Only these names are paths, so a command neither finds nor leaves a file that its
    /// caller did not name.
    pub fn memory(held: impl IntoIterator<Item = (PathBuf, Held)>, paths: Vec<PathBuf>) -> Self {
        Self { paths: Some(paths), held: Mutex::new(held.into_iter().collect()) }
    }

    /// Whether this name is a path.
    pub fn is_on_disk(&self, name: &Path) -> bool {
        self.paths.as_ref().is_none_or(|paths| paths.iter().any(|path| path == name))
    }

    /// The file in memory that has this name.
    pub fn held(&self, name: &Path) -> Option<Held> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner).get(name).cloned()
    }

    pub(super) fn hold(&self, name: &Path, file: Held) {
        self.held.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned(), file);
    }

    /// Records that the model in memory of this name was just trained under these terms.
    pub fn vouch_for(&self, model: &Path, terms: &Terms) {
        if let Some(file) = self.held(model) {
            self.hold(model, Held { trained_under: Some(terms.clone().into()), ..file });
        }
    }

    /// Whether a plain file has this name.
    pub fn has_file(&self, name: &Path) -> bool {
        if self.is_on_disk(name) { name.is_file() } else { self.held(name).is_some() }
    }

    /// Whether anything has this name, if only a broken link.
    pub fn has(&self, name: &Path) -> bool {
        if self.is_on_disk(name) { name.symlink_metadata().is_ok() } else { self.held(name).is_some() }
    }
}
