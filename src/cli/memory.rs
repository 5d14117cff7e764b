//! What the machine, its control groups and a `ulimit` leave for some work.

use std::path::Path;

use sysinfo::System;

use super::cgroup;
use super::words::{name, size};

/// Why some memory cannot be had.
pub struct Shortage {
    /// A clause that can follow "it takes so much, and".
    pub cause: String,
    /// The way out, with no full stop.
    pub advice: &'static str,
}

/// Why `bytes` more cannot be had, if they cannot.
pub fn lacking(bytes: u64) -> Option<Shortage> {
    let mut system = System::new();
    system.refresh_memory();
    let memory = if system.total_memory() == 0 { u64::MAX } else { system.available_memory() };
    let free = memory.saturating_add(system.free_swap());
    let group = cgroup::tightest(Path::new("/"), system.free_swap());
    let (cause, advice) = if let Some(room) = group.filter(|room| room.bytes < bytes.min(free)) {
        let cause = format!("the control group {} leaves only {}", name(&room.group), size(room.bytes));
        (cause, "Ask for more, as with Slurm's --mem, systemd's MemoryMax or a container's limit")
    } else if free < bytes {
        (format!("only {} is free", size(free)), "Free some memory or use a larger machine")
    } else if !can_reserve(bytes) {
        (
            "a limit on this process does not allow that much".into(),
            "Raise it with `ulimit -v` or `ulimit -d`",
        )
    } else {
        return None;
    };
    Some(Shortage { cause, advice })
}

/// Untouched address space costs nothing, and is refused only under a limit such as `ulimit -v`.
fn can_reserve(bytes: u64) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX)).is_ok();
    std::hint::black_box(probe);
    is_granted
}
