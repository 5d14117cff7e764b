//! Whether this machine has the memory for some work.

use sysinfo::System;

/// Why `bytes` more cannot be had, if they cannot.
pub fn lacking(bytes: u64) -> Option<String> {
    if let Some(free) = free().filter(|&free| free < bytes) {
        return Some(format!("only {} is free", indicatif::DecimalBytes(free)));
    }
    // Untouched address space costs nothing, and is refused only under a limit such as `ulimit -v`.
    let mut probe = Vec::<u8>::new();
    let refused = probe.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX)).is_err();
    std::hint::black_box(probe);
    refused.then(|| "a limit on this process does not allow that much".into())
}

/// The least of what the machine and its container leave, where the system tells.
fn free() -> Option<u64> {
    let mut system = System::new();
    system.refresh_memory();
    if system.total_memory() == 0 {
        return None;
    }
    // A container's own count of free memory leaves out the file cache, which the kernel would give up.
    let container = system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let machine = system.available_memory() + system.free_swap();
    Some(machine.min(container.unwrap_or(u64::MAX)))
}
