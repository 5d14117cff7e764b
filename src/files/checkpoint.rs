//! The folder in which a prover keeps its secret and its finished shards.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use veridl_prove::Checkpoint;
use veridl_verify::Kind;

use super::folder::DISK;
use super::input::read_veridl;
use super::lock::open_locked;
use super::refusal::unwritable;
use crate::failure::{Failure, Result};

const SECRET: &str = "secret";
/// An empty file. NFS shows other hosts the lock on a file, but not that on a folder.
const LOCK: &str = "lock";
const OTHER: &str = "Name a new folder with --checkpoint.";

/// A private folder that this process alone uses. Dropping it keeps it, unless it is empty.
pub struct CheckpointFolder {
    path: PathBuf,
    lock: Option<File>,
    /// The shards' entries that an earlier run left, for as long as they are not cleared.
    found: Cell<usize>,
}

impl CheckpointFolder {
    /// Makes the folder, or takes up the one that an earlier run left. `force` empties it.
    pub fn open(path: &Path, force: bool) -> Result<Self> {
        let failed = |error: io::Error| unwritable(path, &error);
        #[cfg_attr(not(unix), expect(unused_mut, reason = "only Unix has modes"))]
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        match builder.create(path) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(failed(error)),
            _ if !path.symlink_metadata().map_err(failed)?.is_dir() => {
                return Err(Failure::of(path, "is not a plain folder").way_out(OTHER));
            }
            _ => {}
        }
        let left = names(path).map_err(failed)?;
        if !left.iter().all(|name| is_entry(name) && has_header(&path.join(name))) {
            return Err(Failure::of(path, "holds files that are not a checkpoint's").way_out(OTHER));
        }
        // Whoever could read or plant the secret could take the rows out of the proof.
        if !make_private(path, force || left.is_empty()).map_err(failed)? {
            return Err(Failure::of(path, "is open to other users, or belongs to one").way_out(OTHER));
        }
        // Only now is the folder known to be one in which a file may be made.
        let lock = Some(open_locked(&path.join(LOCK))?);
        let found = left.iter().filter(|name| *name != SECRET).count().into();
        let folder = Self { path: path.into(), lock, found };
        if force { folder.clear().map(|()| folder).map_err(failed) } else { Ok(folder) }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// How many finished steps an earlier run left, unless they have been found to be another proof's.
    pub fn found(&self) -> usize {
        self.found.get()
    }
}

impl Checkpoint for CheckpointFolder {
    fn load(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.path.join(name)).ok()
    }

    fn save(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let (path, mut options) = (self.path.join(name), File::options());
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let written = options.write(true).create(true).truncate(true).open(&path)?.write_all(bytes);
        written.inspect_err(|_| drop(fs::remove_file(&path)))
    }

    fn clear(&self) -> io::Result<()> {
        self.found.set(0);
        let mut names = names(&self.path)?;
        names.sort_by_key(|name| name != SECRET);
        names.iter().filter(|name| is_entry(name)).try_for_each(|name| fs::remove_file(self.path.join(name)))
    }
}

impl Drop for CheckpointFolder {
    fn drop(&mut self) {
        // Removed while it is held, then closed: until then NFS keeps it in the folder under another name.
        let _ = fs::remove_file(self.path.join(LOCK));
        self.lock = None;
        let _ = fs::remove_dir(&self.path);
    }
}

/// All that is in the folder, but the lock.
fn names(folder: &Path) -> io::Result<Vec<String>> {
    let is_lock = |entry: &fs::DirEntry| {
        entry.file_name() == LOCK && entry.metadata().is_ok_and(|file| file.is_file() && file.len() == 0)
    };
    let entries = fs::read_dir(folder)?.filter(|entry| !entry.as_ref().is_ok_and(is_lock));
    entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into())).collect()
}

fn is_entry(name: &str) -> bool {
    let shard = name.strip_prefix("commit-").or(name.strip_prefix("answer-"));
    name == SECRET || shard.is_some_and(|shard| shard.parse::<usize>().is_ok())
}

/// A kill or a power cut may have left an entry empty, or filled with zeros.
fn has_header(entry: &Path) -> bool {
    let is_ours =
        |head: Vec<u8>| Kind::of(&head) == Ok(Kind::Checkpoint) || head.iter().all(|&byte| byte == 0);
    entry.is_file() && read_veridl(&DISK, entry, 0, "").is_ok_and(is_ours)
}

/// Whether the folder is this user's alone. One with nothing to take up is made so, as far as modes can.
#[cfg(unix)]
fn make_private(folder: &Path, is_fresh: bool) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    let metadata = folder.symlink_metadata()?;
    let is_own = metadata.uid() == tempfile::tempfile_in(folder)?.metadata()?.uid();
    if is_own && is_fresh {
        let _ = fs::set_permissions(folder, fs::Permissions::from_mode(0o700));
    }
    Ok(is_own && (is_fresh || metadata.mode() & 0o077 == 0))
}

#[cfg(not(unix))]
fn make_private(_: &Path, _: bool) -> io::Result<bool> {
    Ok(true)
}
