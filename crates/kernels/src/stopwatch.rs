//! Timing for the benchmarks of the kernels.

use std::time::Instant;

/// The least of several timings, since noise only ever adds.
pub fn fastest(mut work: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..7).map(timed).fold(f64::INFINITY, f64::min)
}
