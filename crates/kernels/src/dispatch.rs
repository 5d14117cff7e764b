//! The choice among the implementations of the lanes.

use ark_bls12_381::Fr;

#[cfg(target_arch = "x86_64")]
use crate::ifma;
use crate::lanes::WithLanes;
use crate::portable::Portable;

#[cfg(any(test, feature = "back-ends"))]
thread_local!(pub(crate) static PORTABLE_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

/// Does `work` with the best implementation for this CPU.
pub fn dispatch<W: WithLanes>(work: W) -> W::Output {
    #[cfg(any(test, feature = "back-ends"))]
    if PORTABLE_ONLY.get() {
        return work.call::<Portable<Fr>>();
    }
    #[cfg(target_arch = "x86_64")]
    let work = match ifma::try_call(work) {
        Ok(output) => return output,
        Err(work) => work,
    };
    work.call::<Portable<Fr>>()
}

/// The time of one 52-bit multiplication on all lanes at the CPU's peak rate, if it has them.
pub fn multiply_seconds() -> Option<f64> {
    #[cfg(target_arch = "x86_64")]
    return ifma::multiply_seconds();
    #[cfg(not(target_arch = "x86_64"))]
    None
}
