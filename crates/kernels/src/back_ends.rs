//! Runs a test on each implementation of the lanes that this CPU has, and says which those are.

use std::any::TypeId;
use std::io::{Write, stderr};
use std::process::Command;
use std::sync::{Mutex, Once};

use ark_bls12_381::Fr;
use veridl_core::defence::without;

use super::portable::Portable;
use super::{Lanes, WithLanes, dispatch};

const PORTABLE: &str = "portable";
const IFMA: &str = "AVX-512 IFMA";

fn dispatch_is_portable() -> bool {
    struct Which;
    impl WithLanes for Which {
        type Output = TypeId;
        fn call<L: Lanes>(self) -> TypeId {
            TypeId::of::<L>()
        }
    }
    dispatch(Which) == TypeId::of::<Portable<Fr>>()
}

/// Calls `test` once for each back end, with its name, while [`dispatch`] picks it.
pub fn on_each_back_end(test: impl Fn(&str) + Sync) {
    let report = if dispatch_is_portable() {
        test(PORTABLE);
        format!("ran {PORTABLE}; SKIPPED {IFMA}, which this CPU lacks")
    } else {
        test(IFMA);
        without(&["vector kernels"], || test(PORTABLE));
        format!("ran {PORTABLE} and {IFMA}; skipped none")
    };
    static REPORTED: Once = Once::new();
    // The harness hides what a passing test prints with `eprintln!`, but not what it writes to the stream.
    REPORTED.call_once(|| stderr().write_all(format!("\nkernel back ends: {report}\n").as_bytes()).unwrap());
}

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
