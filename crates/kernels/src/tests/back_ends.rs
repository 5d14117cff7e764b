//! The tests run on the back ends that they say they do.

use std::process::Command;
use std::sync::Mutex;

use crate::back_ends::{IFMA, PORTABLE, dispatch_is_portable, on_each_back_end};

/// Asks the CPU, not the code under test.
fn has_ifma() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

#[test]
fn each_runs_once_under_its_own_name() {
    let runs = Mutex::new(Vec::new());
    on_each_back_end(|name| {
        assert_eq!(dispatch_is_portable(), name == PORTABLE);
        runs.lock().unwrap().push(name.to_owned());
    });
    let expected: &[&str] = if has_ifma() { &[IFMA, PORTABLE] } else { &[PORTABLE] };
    assert_eq!(runs.into_inner().unwrap(), expected);
}

#[test]
fn a_passing_run_shows_which_ran_and_which_were_skipped() {
    let mut harness = Command::new(std::env::current_exe().unwrap());
    let run = harness.arg("lanes_move_as_named").env_remove("RUST_TEST_NOCAPTURE").output().unwrap();
    let expected = match has_ifma() {
        true => "kernel back ends: ran portable and AVX-512 IFMA; skipped none",
        false => "kernel back ends: ran portable; SKIPPED AVX-512 IFMA, which this CPU lacks",
    };
    assert!(run.status.success());
    assert_eq!(String::from_utf8_lossy(&run.stderr).trim(), expected);
}
