//! The file systems that this process sees. Only Linux tells; elsewhere there are none.

use std::fs;
use std::path::{self, Path, PathBuf};

use procfs_core::process::MountInfo;

pub(crate) struct Mounts(Vec<MountInfo>);

impl Mounts {
    /// `root` is the folder that holds `proc`.
    pub(crate) fn read(root: &Path) -> Self {
        let table = fs::read(root.join("proc/self/mountinfo")).unwrap_or_default();
        // Line by line, so that one odd mount does not hide the others.
        let mount = |line| {
            let mount = MountInfo::from_line(line).ok()?;
            let mount_point = PathBuf::from(unescaped(mount.mount_point.to_str()?));
            Some(MountInfo { root: unescaped(&mount.root), mount_point, ..mount })
        };
        Self(String::from_utf8_lossy(&table).lines().filter_map(mount).collect())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &MountInfo> {
        self.0.iter()
    }

    /// Whether what is written to `path` stays in memory.
    pub(crate) fn is_in_memory(&self, path: &Path) -> bool {
        self.of(path)
            .is_some_and(|mount| matches!(&*mount.fs_type, "tmpfs" | "devtmpfs" | "ramfs" | "rootfs"))
    }

    /// Whether other hosts can write to `path` without seeing this one's locks. NFS's `nolock` shows as `all`.
    pub(crate) fn hides_locks(&self, path: &Path) -> bool {
        self.of(path).is_some_and(|MountInfo { super_options: options, .. }| {
            let nfs = options.get("local_lock").and_then(Option::as_deref);
            matches!(nfs, Some("all" | "flock")) || options.contains_key("localflock")
        })
    }

    /// The mount that holds `path`, or will. Going by the device sees through links and stacked mounts.
    fn of(&self, path: &Path) -> Option<&MountInfo> {
        let device = path::absolute(path).ok()?.ancestors().find_map(device)?;
        self.iter().find(|mount| mount.majmin == device)
    }
}

/// The kernel spells four characters in octal.
fn unescaped(path: &str) -> String {
    path.replace(r"\040", " ").replace(r"\011", "\t").replace(r"\012", "\n").replace(r"\134", r"\")
}

/// A file's device, as the table spells it.
#[cfg(target_os = "linux")]
pub(crate) fn device(path: &Path) -> Option<String> {
    let device = std::os::unix::fs::MetadataExt::dev(&path.metadata().ok()?);
    Some(format!("{}:{}", rustix::fs::major(device), rustix::fs::minor(device)))
}

#[cfg(not(target_os = "linux"))]
fn device(_: &Path) -> Option<String> {
    None
}
