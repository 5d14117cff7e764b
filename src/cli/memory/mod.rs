//! Whether this machine has the memory for some work.

mod cgroup;
mod check;
#[cfg(test)]
mod tests;

pub use check::{Shortage, lacking};
