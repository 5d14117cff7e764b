//! Keeping a second run out of a file.

use std::fs::{File, TryLockError};
use std::path::Path;

use super::refusal::unwritable;
use crate::failure::{Failure, Result};

/// Opens or makes a private file, and locks it. Over NFS only a file that is open for writing can be locked so.
pub(super) fn open_locked(path: &Path) -> Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let opened = options.read(true).write(true).create(true).truncate(false).open(path);
    let file = opened.map_err(|error| unwritable(path, &error))?;
    lock(&file, path).map(|()| file)
}

/// Fails if another run has the file. Where the file system has no locks, it cannot tell.
fn lock(file: &File, path: &Path) -> Result<()> {
    // A run that ended since the file was opened has renamed or removed it, and the lock would guard nothing.
    if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || has_moved(file, path) {
        return Err(Failure::of(path, "is in use by another run").way_out("Wait for that run to end."));
    }
    Ok(())
}

#[cfg(unix)]
fn has_moved(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().map(|open| open.ino()).ok() != path.metadata().map(|named| named.ino()).ok()
}

#[cfg(not(unix))]
fn has_moved(_: &File, path: &Path) -> bool {
    !path.exists()
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_file_that_another_run_has_just_finished_is_not_taken() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("trail.bin.partial");
        let late = File::create(&path).unwrap();
        fs::rename(&path, folder.path().join("trail.bin")).unwrap();
        assert!(lock(&late, &path).unwrap_err().to_string().contains("another run"));
        let _third = open_locked(&path).unwrap();
        assert!(lock(&late, &path).is_err());
    }
}
