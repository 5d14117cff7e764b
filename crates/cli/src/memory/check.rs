//! What some work and its files take, against what the machine, its control groups and a `ulimit` leave.

use std::fs;
use std::path::Path;

use sysinfo::System;

use super::cgroup;
use crate::mounts::Mounts;
use crate::words::{list, name, size};

/// Why some memory cannot be had.
#[derive(Debug)]
pub struct Shortage {
    /// A clause that can follow "it takes so much, and".
    pub cause: String,
    /// The way out, with no full stop.
    pub advice: String,
}

/// Why `bytes` more cannot be had, if they cannot. `files` are the files and folders that the work writes, each
/// with the size that it reaches: on a tmpfs, that is memory too.
pub fn lacking(bytes: u64, files: &[(&Path, u64)]) -> Option<Shortage> {
    let mut system = System::new();
    system.refresh_memory();
    let memory = if system.total_memory() == 0 { u64::MAX } else { system.available_memory() };
    Machine { root: Path::new("/"), memory, swap: system.free_swap() }.lacking(bytes, files).or_else(|| {
        // Untouched address space costs nothing, and is refused only under a limit such as `ulimit -v`.
        let mut probe = Vec::<u8>::new();
        let refused = probe.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX)).is_err();
        std::hint::black_box(probe);
        refused.then(|| Shortage {
            cause: "a limit on this process does not allow that much".into(),
            advice: "Raise it with `ulimit -v` or `ulimit -d`".into(),
        })
    })
}

/// Whether `path` is on a tmpfs, or the like.
pub fn is_in_memory(path: &Path) -> bool {
    Mounts::read(Path::new("/")).is_in_memory(path)
}

/// The folder that holds `proc` and `sys`, and what the machine as a whole has free.
pub(super) struct Machine<'a> {
    pub(super) root: &'a Path,
    pub(super) memory: u64,
    pub(super) swap: u64,
}

impl Machine<'_> {
    pub(super) fn lacking(&self, bytes: u64, files: &[(&Path, u64)]) -> Option<Shortage> {
        let mounts = Mounts::read(self.root);
        let files = files.iter().filter(|(path, _)| mounts.is_in_memory(path));
        let files: Vec<_> = files.map(|&(path, size)| (path, size.saturating_sub(stored(path)))).collect();
        let written = files.iter().map(|file| file.1).fold(0, u64::saturating_add);

        let free = self.memory.saturating_add(self.swap);
        let group = cgroup::tightest(self.root, &mounts, self.swap).filter(|room| room.bytes < free);
        let room = group.as_ref().map_or(free, |room| room.bytes);
        let missing = bytes.saturating_add(written).checked_sub(room).filter(|&missing| missing > 0)?;

        let (mut cause, mut advice) = match &group {
            Some(room) => (
                format!("the control group {} leaves only {}", name(&room.group), size(room.bytes)),
                "Ask for more, as with Slurm's --mem, systemd's MemoryMax or a container's limit".to_owned(),
            ),
            None => {
                (format!("only {} is free", size(free)), "Free some memory or use a larger machine".into())
            }
        };
        // A tmpfs is named only where doing without it would be enough.
        if written >= missing {
            let names = list(files.iter().filter(|file| file.1 > 0).map(|file| name(file.0)));
            cause += &format!(", of which {names} on a tmpfs would take {}", size(written));
            advice += ", or write to a disk";
        } else if let Some(room) = group.filter(|room| room.shared >= missing) {
            cause += &format!(", since files on a tmpfs and shared memory hold {}", size(room.shared));
            advice += ", or move those files to a disk";
        }
        Some(Shortage { cause, advice })
    }
}

/// What an earlier run left in a folder, which is not written twice. A file is replaced only once the new is whole.
fn stored(folder: &Path) -> u64 {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| Some(entry.metadata().ok()?.len())).fold(0, u64::saturating_add)
}
