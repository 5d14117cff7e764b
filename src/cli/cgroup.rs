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

#[cfg(test)]
mod tests {
    use std::fs;

    use tempfile::TempDir;

    use super::tightest;

    /// How the first version says that there is no limit.
    const ENDLESS: u64 = 9_223_372_036_854_771_712;

    /// A mock tree of `/proc` and `/sys`.
    struct Tree(TempDir);

    impl Tree {
        fn new(memberships: &str) -> Self {
            let tree = Self(tempfile::tempdir().unwrap());
            tree.write("proc/self", &[("cgroup", memberships)]);
            tree
        }

        fn write(&self, folder: &str, files: &[(&str, &str)]) {
            let folder = self.0.path().join(folder);
            fs::create_dir_all(&folder).unwrap();
            files.iter().for_each(|(name, text)| fs::write(folder.join(name), format!("{text}\n")).unwrap());
        }

        fn group(&self, name: &str, files: &[(&str, &str)]) {
            self.write(&format!("sys/fs/cgroup/{name}"), files);
        }

        fn room(&self, swap: u64) -> Option<u64> {
            tightest(self.0.path(), swap).map(|room| room.bytes)
        }
    }

    #[test]
    fn the_tightest_ancestor_decides() {
        let tree = Tree::new("0::/slurm/job_7/step_0/task_0");
        tree.group("slurm/job_7/step_0/task_0", &[("memory.max", "max"), ("memory.stat", "active_anon 100")]);
        tree.group("slurm/job_7/step_0", &[("memory.max", "800"), ("memory.stat", "active_anon 100")]);
        tree.group("slurm/job_8", &[("memory.max", "1")]);
        assert_eq!(tree.room(0), Some(700));
        // A higher limit, of which another step has taken much.
        tree.group("slurm/job_7", &[("memory.max", "900"), ("memory.stat", "active_anon 500")]);
        tree.group("slurm", &[("memory.high", "1")]);
        let room = tightest(tree.0.path(), 0).unwrap();
        assert_eq!((room.bytes, room.group), (400, "/slurm/job_7".into()));
    }

    #[test]
    fn the_file_cache_is_free_and_a_tmpfs_is_not() {
        let tree = Tree::new("0::/job");
        let cache = "file 900\nshmem 0\ninactive_anon 60\nactive_anon 40\ninactive_file 400\nactive_file 500";
        tree.group("job", &[("memory.max", "1000"), ("memory.current", "1000"), ("memory.stat", cache)]);
        assert_eq!(tree.room(0), Some(900));
        let tmpfs = "file 900\nshmem 600\ninactive_anon 660\nactive_anon 40\nactive_file 250\nunevictable 50";
        tree.group("job", &[("memory.stat", tmpfs)]);
        assert_eq!(tree.room(0), Some(250));
    }

    #[test]
    fn swap_counts_as_far_as_every_ancestor_allows_it() {
        let tree = Tree::new("0::/job/step");
        tree.group("job/step", &[("memory.max", "1000"), ("memory.swap.max", "max")]);
        assert_eq!(tree.room(500), Some(1500));
        tree.group("job", &[("memory.swap.max", "300"), ("memory.swap.current", "100")]);
        assert_eq!([tree.room(500), tree.room(0)], [Some(1200), Some(1000)]);
    }

    #[test]
    fn the_first_version_is_read_beside_an_idle_second() {
        let tree = Tree::new("5:cpu:/other\n4:memory:/slurm/job_7/step_0\n0::/");
        let stats = "active_anon 0\ntotal_swap 50\ntotal_inactive_anon 200\ntotal_active_anon 100";
        tree.group("memory/slurm/job_7/step_0", &[("memory.limit_in_bytes", &ENDLESS.to_string())]);
        tree.group("memory/slurm/job_7", &[("memory.limit_in_bytes", "1000"), ("memory.stat", stats)]);
        assert_eq!([tree.room(0), tree.room(500)], [Some(700), Some(1200)]);
        tree.group("memory/slurm/job_7", &[("memory.memsw.limit_in_bytes", "1250")]);
        assert_eq!(tree.room(500), Some(900));
        tree.group("memory/slurm/job_7/step_0", &[("memory.swappiness", "0")]);
        assert_eq!(tree.room(500), Some(700));
        tree.group("memory/slurm/job_7", &[("memory.use_hierarchy", "0")]);
        assert_eq!(tree.room(0), Some(ENDLESS));
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_top() {
        let tree = Tree::new("4:memory:/docker/abc");
        tree.group(
            "memory",
            &[("memory.limit_in_bytes", "900"), ("memory.stat", "hierarchical_memory_limit 800")],
        );
        assert_eq!(tree.room(0), Some(800));
        for (membership, room) in [("0::/", Some(700)), ("0::/hidden", Some(700)), ("0::/../outside", None)] {
            let tree = Tree::new(membership);
            tree.group("", &[("memory.max", "700")]);
            assert_eq!(tree.room(0), room);
        }
    }

    #[test]
    fn what_cannot_be_read_limits_nothing() {
        assert_eq!([Tree(tempfile::tempdir().unwrap()).room(0), Tree::new("nonsense").room(0)], [None; 2]);
        let tree = Tree::new("0::/job");
        tree.group("job", &[("memory.max", "-1")]);
        assert_eq!(tree.room(0), None);
        tree.group("job", &[("memory.max", "700"), ("memory.stat", "active_anon many")]);
        assert_eq!(tree.room(0), Some(700));
    }
}
