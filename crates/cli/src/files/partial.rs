//! An output that grows under another name, where a second run finds it, until it is whole.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::lock::open_locked;
use super::refusal::unwritable;
use super::staged::sync_folder;
use veridl_messages::Result;

/// A private file that this process alone writes. Dropping it keeps it, unless it is empty.
pub struct Partial {
    file: File,
    path: PathBuf,
    place: PathBuf,
    force: bool,
}

impl Partial {
    pub(super) fn open(path: PathBuf, place: PathBuf, force: bool) -> Result<Self> {
        let file = open_locked(&path)?;
        let prepare = || {
            #[cfg(unix)]
            file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600)).ok();
            if force { file.set_len(0) } else { Ok(()) }
        };
        prepare().map_err(|error| unwritable(&path, &error))?;
        Ok(Self { file, path, place, force })
    }

    /// The open file.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Its name while it grows.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Cuts the file at its position, and renames it into place.
    pub fn finish(self) -> Result<()> {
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

impl Drop for Partial {
    fn drop(&mut self) {
        if self.file.metadata().is_ok_and(|metadata| metadata.len() == 0) {
            let _ = fs::remove_file(&self.path);
        }
    }
}
