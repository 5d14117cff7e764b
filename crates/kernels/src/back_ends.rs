//! Runs a test on each implementation of the lanes that this CPU has, and says which those are.

use std::io::{Write, stderr};
use std::sync::Once;

use crate::dispatch::{BackEnd, FORCED};

/// Runs a test on threads of its own, so that other tests keep their back end.
fn on_threads(start: impl Fn() + Send + Sync + 'static, test: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().start_handler(move |_| start()).build().unwrap().install(test);
}

/// Calls `test` once for each back end, with its name, while [`dispatch`](crate::dispatch) picks it.
///
/// This crate's own tests also get the IFMA kernels over plain instructions, as `ifma's stand-in`.
pub fn on_each_back_end(test: impl Fn(&str) + Sync) {
    let supported = BackEnd::supported();
    for &back_end in &supported {
        on_threads(move || FORCED.set(Some(back_end)), || test(back_end.name()));
    }
    #[cfg(test)]
    on_threads(|| crate::dispatch::STAND_IN.set(true), || test("ifma's stand-in"));

    let outcome = |back_end: BackEnd| {
        format!("{} {}", if supported.contains(&back_end) { "ran" } else { "SKIPPED" }, back_end.name())
    };
    let report = format!("\nkernel back ends: {}\n", BackEnd::ALL.map(outcome).join(", "));
    static REPORTED: Once = Once::new();
    // The harness hides what a passing test prints with `eprintln!`, but not what it writes to the stream.
    REPORTED.call_once(|| stderr().write_all(report.as_bytes()).unwrap());
}
