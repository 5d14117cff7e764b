//! The check, on mock trees of `/proc` and `/sys`.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::check::Machine;
use crate::mounts::device;

const FREE: u64 = 1_000_000;
const SECOND: &str = "30 25 0:999 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";
const BOTH: &str = "30 25 0:997 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw
31 25 0:998 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu
32 25 0:999 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n";
/// How the first version says that there is no limit.
const ENDLESS: &str = "9223372036854771712";

struct Tree(TempDir);

impl Tree {
    fn new(mounts: &str, memberships: &str) -> Self {
        let tree = Self(tempfile::tempdir().unwrap());
        tree.write("proc/self", &[("mountinfo", mounts), ("cgroup", memberships)]);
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

    /// Checks that `room` bytes fit and one more does not, and gives the words of that refusal.
    #[track_caller]
    fn leaves_beside(&self, room: u64, swap: u64, files: &[(&Path, u64)]) -> String {
        let machine = Machine { root: self.0.path(), memory: FREE, swap };
        assert_eq!(machine.lacking(room, files).map(|shortage| shortage.cause), None);
        let shortage = machine.lacking(room + 1, files).unwrap();
        format!("{}. {}", shortage.cause, shortage.advice)
    }

    #[track_caller]
    fn leaves(&self, room: u64) -> String {
        self.leaves_beside(room, 0, &[])
    }
}

#[test]
fn the_tightest_ancestor_decides() {
    let tree = Tree::new(SECOND, "0::/slurm/job_7/step_0/task_0");
    tree.group("slurm/job_7/step_0/task_0", &[("memory.max", "max"), ("memory.stat", "active_anon 100")]);
    tree.group("slurm/job_7/step_0", &[("memory.max", "800"), ("memory.stat", "active_anon 100")]);
    tree.group("slurm/job_8", &[("memory.max", "1")]);
    assert!(tree.leaves(700).contains("group /slurm/job_7/step_0 leaves only 700 B. Ask for more"));
    // A higher limit, of which another step has taken much.
    tree.group("slurm/job_7", &[("memory.max", "900"), ("memory.stat", "active_anon 500")]);
    assert!(tree.leaves(400).contains("group /slurm/job_7 leaves"));
    tree.group("slurm", &[("memory.high", "1")]);
    tree.leaves(400);
}

#[test]
fn the_file_cache_is_free_and_a_tmpfs_is_not() {
    let tree = Tree::new(SECOND, "0::/job");
    let cache =
        "anon 100\nfile 900\nshmem 0\ninactive_anon 60\nactive_anon 40\ninactive_file 400\nactive_file 500";
    tree.group("job", &[("memory.max", "1000"), ("memory.current", "1000"), ("memory.stat", cache)]);
    assert!(!tree.leaves(900).contains("tmpfs"));
    let tmpfs =
        "anon 100\nfile 900\nshmem 600\ninactive_anon 660\nactive_anon 40\nactive_file 250\nunevictable 50";
    tree.group("job", &[("memory.stat", tmpfs)]);
    assert!(tree.leaves(250).contains("files on a tmpfs and shared memory hold 600 B"));
}

#[test]
fn swap_counts_as_far_as_every_ancestor_allows_it() {
    let tree = Tree::new(SECOND, "0::/job/step");
    tree.group("job/step", &[("memory.max", "1000"), ("memory.swap.max", "max")]);
    tree.leaves_beside(1500, 500, &[]);
    tree.group("job", &[("memory.swap.max", "300"), ("memory.swap.current", "100")]);
    tree.leaves_beside(1200, 500, &[]);
    tree.leaves_beside(1000, 0, &[]);
}

#[test]
fn the_first_version_is_read_beside_an_idle_second() {
    let tree = Tree::new(BOTH, "5:cpu:/other\n4:memory:/slurm/job_7/step_0\n0::/");
    let stats = "active_anon 0\ntotal_cache 700\ntotal_rss 100\ntotal_shmem 200\ntotal_swap 50
total_inactive_anon 200\ntotal_active_anon 100\ntotal_inactive_file 500";
    tree.group("memory", &[("memory.limit_in_bytes", ENDLESS)]);
    tree.group("memory/slurm/job_7/step_0", &[("memory.limit_in_bytes", ENDLESS)]);
    assert!(tree.leaves(FREE).contains("only 1.00 MB is free"));
    tree.group("memory/slurm/job_7", &[("memory.limit_in_bytes", "1000"), ("memory.stat", stats)]);
    assert!(tree.leaves(700).contains("group /slurm/job_7 leaves only 700 B, since files on a tmpfs"));

    tree.leaves_beside(1200, 500, &[]);
    tree.group("memory/slurm/job_7", &[("memory.memsw.limit_in_bytes", "1250")]);
    tree.leaves_beside(900, 500, &[]);
    tree.group("memory/slurm/job_7/step_0", &[("memory.swappiness", "0")]);
    tree.leaves_beside(700, 500, &[]);
    tree.group("memory/slurm/job_7", &[("memory.use_hierarchy", "0")]);
    tree.leaves(FREE);
}

#[test]
fn a_container_sees_a_part_of_the_hierarchy() {
    let mount = r"32 25 0:999 /lxc/a\134x2db /sys/fs/cgroup/my\040memory ro - cgroup cgroup rw,memory";
    let tree = Tree::new(mount, r"4:memory:/lxc/a\x2db/job");
    tree.group("my memory/job", &[("memory.limit_in_bytes", "900")]);
    tree.leaves(900);
    tree.group(
        "my memory",
        &[("memory.limit_in_bytes", ENDLESS), ("memory.stat", "hierarchical_memory_limit 800")],
    );
    tree.leaves(800);

    for (membership, room) in [("0::/", 700), ("0::/hidden", 700), ("0::/../outside", FREE)] {
        let tree = Tree::new(SECOND, membership);
        tree.group("", &[("memory.max", "700")]);
        tree.leaves(room);
    }
}

#[test]
fn what_cannot_be_read_refuses_nothing() {
    Tree(tempfile::tempdir().unwrap()).leaves_beside(FREE + 5, 5, &[]);
    Tree::new(SECOND, "nonsense").leaves(FREE);
    let tree = Tree::new(&format!("nonsense\n{SECOND}"), "0::/job");
    tree.group("job", &[("memory.max", "-1")]);
    tree.leaves(FREE);
    tree.group("job", &[("memory.max", "700"), ("memory.stat", "active_anon many")]);
    tree.leaves(700);
}

#[test]
fn what_is_yet_to_be_written_to_a_tmpfs_counts() {
    let tree = Tree::new("", "0::/job");
    tree.group("job", &[("memory.max", "1000")]);
    let mount = |kind| {
        let line = format!("40 25 {} / /scratch rw - {kind} none rw", device(tree.0.path()).unwrap());
        tree.write("proc/self", &[("mountinfo", &format!("{SECOND}{line}"))]);
    };
    let [proof, checkpoint] = ["proof.bin", "shards"].map(|name| tree.0.path().join(name));
    let files = [(&*proof, 100), (&*checkpoint, 300)];
    mount("ext4");
    assert!(!tree.leaves_beside(1000, 0, &files).contains("tmpfs"));
    mount("tmpfs");
    let words = tree.leaves_beside(600, 0, &files);
    assert!(
        words.contains("shards on a tmpfs would take 400 B") && words.ends_with("write to a disk"),
        "{words}"
    );
    // The finished shards are taken up, while the old proof stays beside the new.
    tree.write("shards", &[("commit-0", &"x".repeat(199))]);
    tree.write("", &[("proof.bin", "old")]);
    tree.leaves_beside(800, 0, &files);
}
