//! Whether this machine has the memory for some work.

mod cgroup;
mod check;
#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests;

pub use check::{Shortage, is_in_memory, lacking};
