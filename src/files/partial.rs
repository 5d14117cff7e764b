//! An output that grows under another name, where a second run finds it, until it is whole.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::folder::{Folder, Held};
use super::lock::open_locked;
use super::refusal::unwritable;
use super::role::Role;
use super::staged::sync_folder;
use crate::failure::Result;

/// A trail that is being written.
#[allow(missing_docs, reason = "a trail in memory has its bytes here until it takes its name in the folder")]
pub enum Partial<'a> {
    Disk(Growing),
    Memory { folder: &'a Folder, name: PathBuf, bytes: Cursor<Vec<u8>> },
}

/// What a trainer does with its trail.
pub trait Stream: Read + Write + Seek {}
impl<T: Read + Write + Seek> Stream for T {}

impl Partial<'_> {
    /// The open file, and its name while it grows.
    pub fn file(&mut self) -> (&mut dyn Stream, &Path) {
        match self {
            Self::Disk(growing) => (&mut growing.file, &growing.path),
            Self::Memory { name, bytes, .. } => (bytes, name),
        }
    }

    /// Gives the file its own name.
    pub fn finish(self) -> Result<()> {
        match self {
            Self::Disk(growing) => growing.finish()?,
            Self::Memory { folder, name, bytes } => {
                folder.hold(&name, Held::new(Role::Trail, bytes.into_inner()))
            }
        }
        Ok(())
    }
}

/// A private file that this process alone writes. Dropping it keeps it, unless it is empty.
pub struct Growing {
    file: File,
    path: PathBuf,
    place: PathBuf,
    force: bool,
}

impl Growing {
    pub(super) fn open(path: PathBuf, place: PathBuf, force: bool) -> Result<Self> {
        let file = open_locked(&path)?;
        #[cfg(unix)]
        file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600)).ok();
        if force {
            file.set_len(0).map_err(|error| unwritable(&path, &error))?;
        }
        Ok(Self { file, path, place, force })
    }

    /// Cuts the file at its position, and renames it into place.
    fn finish(self) -> Result<()> {
        let rename = || -> io::Result<()> {
            self.file.set_len((&self.file).stream_position()?)?;
            self.file.sync_all()?;
            let mut path = TempPath::try_from_path(&self.path)?;
            path.disable_cleanup(true);
            if self.force { path.persist(&self.place) } else { path.persist_noclobber(&self.place) }?;
            sync_folder(&self.place);
            Ok(())
        };
        rename().map_err(|error| unwritable(&self.place, &error))
    }
}

impl Drop for Growing {
    fn drop(&mut self) {
        if self.file.metadata().is_ok_and(|metadata| metadata.len() == 0) {
            let _ = fs::remove_file(&self.path);
        }
    }
}
