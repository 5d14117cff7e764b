//! The limits of control groups, on mock trees of `/proc` and `/sys`.

use std::fs;

use tempfile::TempDir;

use super::cgroup::tightest;

/// How the first version says that there is no limit.
const ENDLESS: u64 = 9_223_372_036_854_771_712;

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
