//! Runs a test on each implementation of the lanes that this CPU has, and says which those are.

use std::any::TypeId;
use std::io::{Write, stderr};
use std::sync::Once;

use ark_bls12_381::Fr;

use crate::dispatch::{PORTABLE_ONLY, dispatch};
use crate::lanes::{Lanes, WithLanes};
use crate::portable::Portable;

pub(crate) const PORTABLE: &str = "portable";
pub(crate) const IFMA: &str = "AVX-512 IFMA";

pub(crate) fn dispatch_is_portable() -> bool {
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
        // Threads of its own, so that other tests keep their back end.
        let pool = rayon::ThreadPoolBuilder::new().start_handler(|_| PORTABLE_ONLY.set(true));
        pool.build().unwrap().install(|| test(PORTABLE));
        format!("ran {PORTABLE} and {IFMA}; skipped none")
    };
    static REPORTED: Once = Once::new();
    // The harness hides what a passing test prints with `eprintln!`, but not what it writes to the stream.
    REPORTED.call_once(|| stderr().write_all(format!("\nkernel back ends: {report}\n").as_bytes()).unwrap());
}
