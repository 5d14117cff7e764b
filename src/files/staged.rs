//! A file that is written beside its place and then renamed into it.

use std::fs::{self, File};
use std::io::{self, Write};
#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

const PREFIX: &str = ".veridl-";
const SUFFIX: &str = ".tmp";

/// Complete and on disk, but under a temporary name. Dropping it removes it.
pub(super) struct Staged {
    file: NamedTempFile,
    place: PathBuf,
}

impl Staged {
    /// A private file is its owner's alone from the moment it is created. Any other is as the umask allows.
    #[cfg_attr(not(unix), expect(unused_variables, reason = "only Unix has modes"))]
    pub(super) fn new(place: &Path, is_private: bool, bytes: &[u8]) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(PREFIX).suffix(SUFFIX);
        #[cfg(unix)]
        builder.permissions(fs::Permissions::from_mode(if is_private { 0o600 } else { 0o666 }));
        let mut file = builder.tempfile_in(parent(place))?;
        // The lock tells `sweep` that the writer is alive. Where there are no locks, nothing is swept.
        let _ = file.as_file().try_lock();
        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_all()?;
        Ok(Self { file, place: place.to_owned() })
    }

    /// Renames the file into place. Without `replace` this fails if another process has got there first.
    pub(super) fn commit(self, replace: bool) -> io::Result<()> {
        if replace { self.file.persist(&self.place) } else { self.file.persist_noclobber(&self.place) }?;
        sync_folder(&self.place);
        Ok(())
    }
}

/// Orders a rename before the next across a power cut. Not every system can sync a folder.
pub(super) fn sync_folder(place: &Path) {
    let _ = File::open(parent(place)).and_then(|folder| folder.sync_all());
}

/// Removes what killed runs left beside `place`, since it may hold rows or a key.
///
/// A live writer holds a lock on its file. Where another host's lock cannot be seen, that writer may lose its temporary
/// file. Its rename then fails with an error, and the old output stays whole.
pub(super) fn sweep(place: &Path) {
    for entry in fs::read_dir(parent(place)).into_iter().flatten().flatten() {
        let ours =
            entry.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        // An empty file may be one that a live writer has yet to lock.
        if ours
            && let Ok(metadata) = entry.metadata()
            && metadata.is_file()
            && metadata.len() > 0
            // Shared, since NFS gives no exclusive lock to a reader.
            && File::open(entry.path()).is_ok_and(|file| file.try_lock_shared().is_ok())
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

pub(super) fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_takes_dead_files_and_spares_live_ones() {
        let folder = tempfile::tempdir().unwrap();
        let (place, dead) = (folder.path().join("job.bin"), folder.path().join(".veridl-dead.tmp"));
        fs::write(&dead, "rows").unwrap();
        let live = Staged::new(&place, true, b"new").unwrap();
        sweep(&place);
        assert!(!dead.exists());
        live.commit(false).unwrap();
        assert_eq!(fs::read(place).unwrap(), b"new");
    }

    #[test]
    fn a_sweep_needs_only_a_readers_lock() {
        let folder = tempfile::tempdir().unwrap();
        let dead = folder.path().join(".veridl-dead.tmp");
        fs::write(&dead, "rows").unwrap();
        let reader = File::open(&dead).unwrap();
        reader.lock_shared().unwrap();
        sweep(&folder.path().join("job.bin"));
        drop(reader);
        assert!(!dead.exists());
    }

    #[test]
    fn a_writer_that_loses_its_temporary_file_leaves_the_old_output() {
        let folder = tempfile::tempdir().unwrap();
        let place = folder.path().join("job.bin");
        fs::write(&place, "old").unwrap();
        let staged = Staged::new(&place, true, b"new").unwrap();
        fs::remove_file(staged.file.path()).unwrap();
        assert!(staged.commit(true).is_err());
        assert_eq!(fs::read(place).unwrap(), b"old");
    }

    #[test]
    fn a_file_that_appears_meanwhile_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let place = folder.path().join("owner.key");
        let staged = Staged::new(&place, true, b"second").unwrap();
        fs::write(&place, "first").unwrap();
        assert_eq!(staged.commit(false).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
        assert_eq!(fs::read(place).unwrap(), b"first");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
