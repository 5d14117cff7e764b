//! What Linux's control groups leave to this process, in either of their versions.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// What one group's limit leaves.
pub(super) struct Room {
    pub(super) bytes: u64,
    pub(super) group: PathBuf,
}

/// The least room in this process's group and those above it. `root` is the folder that holds `proc` and `sys`, and
/// `swap` is what the machine has free.
pub(super) fn tightest(root: &Path, swap: u64) -> Option<Room> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    // Each line is `hierarchy:controllers:group`, and that of the second version lists no controller.
    let group_of = |controller: &str| {
        let mut lines = memberships.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        lines.find(|(names, _)| names.split(',').any(|name| name == controller)).map(|(_, group)| group)
    };
    let top = root.join("sys/fs/cgroup");
    // Where both versions are mounted, the second controls only what the first does not.
    let rooms = match group_of("memory") {
        Some(own) => first_version(&lineage(&top.join("memory"), own)?, swap),
        None => second_version(&lineage(&top, group_of("")?)?, swap),
    };
    rooms.into_iter().min_by_key(|room| room.bytes)
}

/// The process's group and then its ancestors, as far as they show under `top`. In a container, `top` is its own group.
fn lineage(top: &Path, own: &str) -> Option<Vec<Group>> {
    let below = Path::new(own).strip_prefix("/").ok()?;
    // A group outside the process's namespace is spelled with `..`, and is not under the limit of `top`.
    if below.components().any(|part| part == Component::ParentDir) {
        return None;
    }
    let groups = below.ancestors().map(|path| Group::read(top.join(path), Path::new("/").join(path)));
    Some(groups.filter(|group| group.folder.is_dir()).collect())
}

fn first_version(groups: &[Group], swap: u64) -> Vec<Room> {
    let swaps = groups.first().is_some_and(|own| own.number("memory.swappiness") != Some(0));
    let room = |group: &Group| {
        // The figures in `memory.stat` take in the ancestors that a container hides.
        let limit = |file, key| group.number(file).into_iter().chain(group.stat(key)).min();
        let held = group.held("total_");
        let memory = limit("memory.limit_in_bytes", "hierarchical_memory_limit")?;
        let with_swap = limit("memory.memsw.limit_in_bytes", "hierarchical_memsw_limit").unwrap_or(u64::MAX);
        let with_swap = with_swap.saturating_sub(group.stat("total_swap").unwrap_or(0));
        let bytes = memory.saturating_add(if swaps { swap } else { 0 }).min(with_swap).saturating_sub(held);
        Some(Room { bytes, group: group.name.clone() })
    };
    // An old kernel lets a group leave its children out of its account.
    let binds =
        |&(height, group): &(usize, &Group)| height == 0 || group.number("memory.use_hierarchy") != Some(0);
    groups.iter().enumerate().take_while(binds).filter_map(|(_, group)| room(group)).collect()
}

/// `memory.high` is left out, since it slows a process and never ends one.
fn second_version(groups: &[Group], swap: u64) -> Vec<Room> {
    let swap_room = |group: &Group| {
        let used = group.number("memory.swap.current").unwrap_or(0);
        Some(group.number("memory.swap.max")?.saturating_sub(used))
    };
    let swap = groups.iter().filter_map(swap_room).fold(swap, u64::min);
    let room = |group: &Group| {
        let bytes = group.number("memory.max")?.saturating_add(swap).saturating_sub(group.held(""));
        Some(Room { bytes, group: group.name.clone() })
    };
    groups.iter().filter_map(room).collect()
}

struct Group {
    folder: PathBuf,
    name: PathBuf,
    stats: String,
}

impl Group {
    fn read(folder: PathBuf, name: PathBuf) -> Self {
        let stats = fs::read_to_string(folder.join("memory.stat")).unwrap_or_default();
        Self { folder, name, stats }
    }

    /// None if the file is missing, or says `max`.
    fn number(&self, file: &str) -> Option<u64> {
        fs::read_to_string(self.folder.join(file)).ok()?.trim().parse().ok()
    }

    fn stat(&self, key: &str) -> Option<u64> {
        self.stats.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(' ')?.parse().ok())
    }

    /// What the kernel cannot drop to make room. A tmpfs's pages are on these lists, and the file cache is not.
    fn held(&self, prefix: &str) -> u64 {
        let lists = ["active_anon", "inactive_anon", "unevictable"];
        lists.iter().filter_map(|list| self.stat(&format!("{prefix}{list}"))).fold(0, u64::saturating_add)
    }
}
