//! The defaults of a training whose every step is proved, where they differ from the others.

use crate::architecture::Architecture;
use crate::course::nearest_power_of_two;

/// M.
pub const MOMENTUM: f64 = 0.875;
/// θ. It asks nothing: a server without a choice cannot be blamed for the gap.
pub const THRESHOLD: f64 = 1.0;

/// Rows per step.
pub fn batch_size(rows: usize) -> usize {
    nearest_power_of_two(rows / 10).clamp(16, 64)
}

/// Enough for 2,000 steps, and at least five.
pub fn epochs(rows: usize, batch_size: usize) -> usize {
    2000usize.div_ceil(rows.div_ceil(batch_size.max(1)).max(1)).max(5)
}

/// The peak of the rate.
pub fn learning_rate(_architecture: &Architecture) -> f64 {
    0.1
}
